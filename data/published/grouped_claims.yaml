# The claims of Castillo-Zunino and Keskinocak (2021), in our words. `paper` is the paper's value.
# `main` puts a finding on the book's first page.

grouped-guarantees:
  source: Table 2; Theorems 1–4, 6 and 7
  claim: The algorithms earn at least the optimum, and overload no knapsack by more than a fixed multiple of the largest capacity.
  paper: 2, 1, 1/2 and 1/3
  kind: theorem
  main: true
grouped-exact-cases:
  source: Table 2; Corollaries 1 and 3, Theorem 5
  claim: >-
    Three algorithms are exact in special cases: equal capacities with heavy items, and sizes that are powers of one
    integer, with equal or any capacities.
  kind: theorem
grouped-tight:
  source: Figures 7–11
  claim: "Each guarantee is tight: an example's excess follows a formula that approaches it."
  kind: worked example
grouped-relaxation:
  source: Proposition 2, Corollary 4
  claim: A greedy pass solves the linear relaxation, and takes at most one group in part.
  kind: theorem
grouped-extreme-point:
  source: Proposition 1
  claim: An optimal extreme point of the relaxation can take more than one group in part.
  paper: 2 groups
  kind: worked example
grouped-first-cut:
  source: Section 6
  claim: 2mKP's cut refuses a group that KP takes.
  paper: 3 heavy items for 2 knapsacks
  kind: worked example
grouped-cuts:
  source: Proposition 3, Corollary 5
  claim: The cuts at whole fractions of the capacities imply all others, and even all of them together do not improve the guarantee.
  paper: 1/2
  kind: theorem

grouped-excess-order:
  source: Figures 1, 2, 14–16 and 27
  claim: Each stronger algorithm overloads the knapsacks less, and the two strongest do best whatever the rewards and capacities.
  main: true
grouped-swaps:
  source: Figures 1 and 2
  claim: Moving and swapping items afterwards lowers the excess considerably.
grouped-excess-tail:
  source: Figure 2; Sections 9.2 and 10
  claim: The recommended algorithm (3mKP with swaps) seldom overloads a knapsack of 100 by much.
  paper: at most 16 on 99% of the instances
  main: true
grouped-100mkp:
  source: Figure 2
  claim: 100mKP has slightly less excess than 3mKP in most instances.
grouped-100mkp-variants:
  source: Figures 14–16 and 27
  claim: 100mKP has less excess than 3mKP with other rewards and capacities too.
grouped-reward-ratio:
  source: Figure 4; Sections 9.3 and 10
  claim: Plans that overload no knapsack (Heuristic 1) earn most of the optimum, even on unlucky instances.
  paper: five percentiles; the 5th is 0.79 with 2mKP, and 0.83 with the best of five algorithms
  main: true
grouped-mostly-near:
  source: Figure 4
  claim: On most instances Heuristic 1 with 2mKP misses the optimum, and on most it comes within a fifth of it.
grouped-no-gain:
  source: Figures 4, 20–22 and 29
  claim: Constraints beyond those of 2mKP do not noticeably improve Heuristic 1, whatever the rewards and capacities.
grouped-dominated:
  source: Figure 6
  claim: Few of Heuristic 2's plans are dominated by another for the same instance.
  paper: 11.3%
grouped-line:
  source: Figures 6, 26 and 31
  claim: Most non-dominated plans of Heuristic 2 lie above the line on which reward grows in proportion to excess.
grouped-light-groups:
  source: Figures 14, 15 and 20–22
  claim: Rewards that favour light groups (R1) give less excess than those that favour heavy ones (R2), and suit Heuristic 1 best.
grouped-noise:
  source: Figures 16 and 22
  claim: Random noise on the rewards (R3 against R0) leaves the excess similar, and hardly affects Heuristic 1.
grouped-other-rewards:
  source: Figures 20–22
  claim: >-
    With three other kinds of reward, the best heuristic's share of the optimum drops on unlucky instances. The authors
    suspect their own unproved bounds.
  paper: a 5th percentile that goes from 0.83 to 0.79, 0.73 and 0.74
  main: true
grouped-unequal:
  source: Figures 27 and 29
  claim: Unequal capacities lower the excess and improve every heuristic.
  paper: 3mKP's 5th percentile rises to 0.85
