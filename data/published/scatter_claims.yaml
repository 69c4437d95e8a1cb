# The claims of Gomes da Silva, Clímaco and Figueira (2004), in our words. `paper` is the paper's value.
# `main` puts a finding on the book's first page.

scatter-gaps:
  source: Table II
  claim: On large instances, scatter search (BCSS) ends within a few percent of an upper bound on the front.
  paper: mean gaps of 0.54 to 2.51%, in the ten sizes that test our reading of a garbled formula
  main: true
scatter-points:
  source: Table II
  claim: There it finds one to three thousand trade-off solutions.
  paper: on average 1,033 to 2,650, in the ten sizes that test our reading
  main: true
scatter-spea-dominated:
  source: Section 4.1
  claim: On three public instances, BCSS dominates every point that the genetic algorithm SPEA finds.
  main: true
scatter-mogls-dominated:
  source: Section 4.1
  claim: It also dominates every point of the genetic algorithm MOGLS.
  main: true
scatter-repair:
  source: Section 3.2
  claim: >-
    Repairing a solution in its most violated constraint works better than repair by surrogate weights or by the maximum
    ratio, two of the paper's four rivals.
  main: true

scatter-stagnation:
  source: Section 2
  claim: The search for multipliers frequently stagnates under the older step rule, Rule 1.
scatter-rule-2:
  source: Section 2
  claim: The paper's own step rule, Rule 2, does better than Rule 1.
scatter-upper-frontier:
  source: Section 2
  claim: The surrogate frontier lies above the frontier of the linear relaxation.
  kind: theorem
scatter-no-improvement:
  source: Section 3.5
  claim: Combined solutions are locally the best, and need no improvement.

scatter-bcss-count:
  source: Table I
  claim: BCSS finds some hundreds of points on the instances with 250, 500 and 750 items.
  paper: 153, 295 and 404
scatter-spea-count:
  source: Table I
  claim: SPEA finds a few dozen.
  paper: 60, 37 and 41
scatter-mogls-count:
  source: Table I
  claim: MOGLS finds between one and two hundred.
  paper: 105, 140 and 182
scatter-close:
  source: Section 4.1
  claim: On those instances BCSS's points lie extremely close to the surrogate frontier, and are well dispersed along it.

scatter-regions:
  source: Table II
  claim: The averages of STD-C, which measures how evenly the points fill the front's regions.
  paper: 3.9 to 6.2, in the ten sizes that test our reading
scatter-spacing:
  source: Table II
  claim: The averages of STD-D, which measures how much the distance between neighbouring points varies.
  paper: 29 to 65
scatter-other-gaps:
  source: Table II
  claim: The averages of an instance's largest and smallest gap, and of the standard deviation of its gaps.
  paper: 33 values
scatter-extremes:
  source: Table II
  claim: The maximum, minimum and standard deviation of each column over a size's 15 instances.
  paper: 231 values
scatter-gaps-fresh:
  source: Table II
  claim: The gaps are that small in general, and not only on the authors' instances.
  paper: mean gaps of 0.54 to 2.51%
scatter-points-fresh:
  source: Table II
  claim: Fresh instances give as many points.
  paper: on average 932 to 2,650
scatter-trends:
  source: Section 4.2
  claim: The gap grows with the constraints and shrinks with the items, and more constraints give more points.
scatter-time:
  source: Section 4.2, Figure 10
  claim: Time grows with items and constraints, and the time for each point is almost linear in the constraints.
scatter-loose-surrogate:
  source: Section 4.2
  claim: The gap grows with the number of constraints because the surrogate frontier becomes looser.
scatter-unlike-solutions:
  source: Section 4.2
  claim: More constraints give more points because solutions are less alike, so that combination finds more.
scatter-initial-solutions:
  source: Section 5
  claim: The quality of the initial solutions decides the result.
