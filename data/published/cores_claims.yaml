# The claims of Gomes da Silva, Clímaco and Figueira (2008), in our words. `paper` is the paper's value.
# `main` puts a finding on the book's first page.

cores-small:
  source: Tables 7–10
  claim: >-
    A solution's core, the stretch of ranked items where it departs from greedy filling, is small in four of five kinds
    of random instance (types 1 to 4).
  paper: on average 1.4 to 9.5% of the items
  main: true
cores-small-fresh:
  source: Tables 7–10
  claim: Cores are that small in general, and not only on the authors' instances.
  paper: on average 1.4 to 9.5% of the items
  main: true
cores-type-5:
  source: Table 11
  claim: In the fifth kind (type 5), where the two criteria are opposed, the mean core is under a third of the items.
  paper: 25.8 to 30.6%
  main: true
cores-spread:
  source: Tables 7–10
  claim: The other statistics of the cores, which are their medians, third quartiles and ranges, and the means by kind of solution.
  paper: 168 values, from 0 to 65% of the items
cores-supported-smaller:
  source: Section 3
  claim: In all five types, solutions that maximise a weighted sum of the criteria (supported ones) have smaller cores than the others.
  main: true
cores-growth:
  source: Sections 3 and 5
  claim: As instances grow, the core's share of the items falls.
  main: true
cores-few-changed:
  source: Table 12, Section 5
  claim: Even in the widest cores, few items differ from greedy filling.
  paper: 2 of 56, 40 of 149, 7 of 198
  main: true

cores-counts:
  source: Tables 2–5
  claim: An instance has hundreds or thousands of efficient solutions in types 1 to 3, and about a dozen in type 4.
  paper: on average 10.2 to 5,894.4
cores-counts-fresh:
  source: Tables 2–5
  claim: Fresh instances have as many efficient solutions.
  paper: on average 10.2 to 5,894.4
cores-counts-5:
  source: Table 6
  claim: An instance of type 5 has up to about sixteen thousand efficient solutions.
  paper: on average 3,183.7 to 16,163.6
cores-supported-share:
  source: Tables 2–5
  claim: Few efficient solutions are supported in types 1 to 3, and over half in type 4.
  paper: 3.3 to 15.2%, and 58.1 to 59.2%
cores-outnumber:
  source: Section 3
  claim: In types 1 to 3, supported solutions outnumber the others.
cores-dantzig:
  source: Tables 2, 3 and 5
  claim: In types 1, 2 and 4, few efficient solutions are greedy (rounded Dantzig solutions).
  paper: on average 0.6 to 4.3 supported ones, and 0.4 to 4.1 others
cores-dantzig-3:
  source: Table 4
  claim: In type 3, dozens or hundreds of supported solutions are greedy.
  paper: on average 34.0, 98.2 and 189.3
cores-dantzig-5:
  source: Table 6
  claim: In type 5, about six supported solutions of an instance are greedy.
  paper: on average 5.5 to 7.3
cores-type-3:
  source: Section 3, Table 9
  claim: With equal weights (type 3) every supported solution is greedy, and no other.
cores-type-order:
  source: Section 3
  claim: >-
    Type 5 has the largest cores and type 3 the smallest. Type 5 has the most efficient solutions and type 4 the fewest.
    Type 3 has the most greedy ones.
cores-shape:
  source: Section 3, Figures 3–6
  claim: Core sizes are skewed, more compact for supported solutions, and at their largest far above the mean.
cores-capacity:
  source: Section 3, citing others
  claim: A capacity of half the total weight generally gives the most efficient solutions.
cores-one-criterion:
  source: Sections 3 and 5
  claim: Cores with two criteria are much like those with one.
cores-approximation:
  source: Section 4
  claim: Searching only small cores should give a set very close to the exact one.
cores-propositions:
  source: Propositions 1–3, Corollary 1
  claim: >-
    Orders match intervals of λ, a linear program tells whether a core is empty, and Dantzig solutions match the
    relaxation's extreme efficient solutions.
  kind: theorem

cores-example-1:
  source: Example 1
  claim: The efficient solutions of a small instance, and the values of λ at which the order of its items changes.
  paper: 7 solutions, 13 breakpoints
  kind: worked example
cores-table-1:
  source: Table 1
  claim: The core size of each of those solutions in each order.
  paper: 98 sizes
  kind: worked example
cores-ranges:
  source: Example 1
  claim: The ranges of λ in which each solution has its smallest core.
  paper: a list for each of 7 solutions
  kind: worked example
cores-example-2:
  source: Example 2
  claim: For two solutions, the widest margin between chosen and other items, its λ, and the order there.
  paper: margins of 0.177 and −0.200
  kind: worked example
cores-example-3:
  source: Example 3
  claim: The break item of each Dantzig solution.
  paper: items 1, 1, 5, 6 and 2
  kind: worked example
