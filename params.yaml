# One section for each stage of dvc.yaml, at the papers' scale. `output: .` writes the committed results.

your_files:
  output: .

cores_examples:
  seed: 0
  formats: [png]
  output: .

cores_original_run:
  source: original
  instances:
    type_1: {'100': 30, '300': 30, '500': 10}
    type_2: {'100': 30, '300': 30, '500': 10}
    type_3: {'100': 30, '300': 30, '500': 10}
    type_4: {'60': 30, '70': 30, '80': 30}
  output: .

cores_run:
  instances:
    type_1: {'100': 300, '300': 300, '500': 100}
    type_2: {'100': 300, '300': 300, '500': 100}
    type_3: {'100': 300, '300': 300, '500': 100}
    type_4: {'60': 300, '70': 300, '80': 300}
    type_5: {'40': 300, '50': 150, '60': 100}
  seed: 0
  files: []
  capacity_ratio: 0.5
  output: .

cores_report:
  formats: [png]
  output: .

cores_beyond_run:
  kinds: [1, 2, 3]
  size: 300
  count: 5
  core_sizes: [5, 10, 15, 20, 30, 45, 60]
  weighted_sums: [5, 15, 50]
  large:
    type_1: {'1000': 10, '2000': 10}
  replicates:
    type_1: {'100': 30, '300': 30, '500': 10}
    type_2: {'100': 30, '300': 30, '500': 10}
    type_3: {'100': 30, '300': 30, '500': 10}
    type_4: {'60': 30, '70': 30, '80': 30}
    type_5: {'40': 15, '50': 15, '60': 10}
  stepping:
    type_3: {'100': 30, '300': 30, '500': 10}
  steps: [1.0e-06, 0.0001, 0.001]
  seed: 0
  capacity_ratio: 0.5
  output: .

cores_beyond_report:
  formats: [png]
  output: .

cores_criteria:
  criteria: [2, 3, 4]
  sizes: [25, 50, 75, 100]
  count: 10
  steps: 40
  sample: 300
  seed: 0
  capacity_ratio: 0.5
  formats: [png]
  output: .

scatter_examples:
  seed: 0
  formats: [png]
  output: .

scatter_recipe_run:
  source: recipe
  sizes: [250, 500, 750]
  runs: 5
  efforts:
    BCSS: [0, 1, 3, 10, 30]
    SPEA: [10, 50, 150, 500]
    SPEA, no write-back: [500]
    MOGLS: [1, 5, 15, 50]
    MOGLS, one-point: [50]
    MOGLS hybrid: [1, 10, 50, 150, 500]
    MOGLS linear: [1, 10, 50, 150, 500]
  reading_iterations: [1, 30]
  orders: 1
  seed: 0
  capacity_ratio: 0.5
  files: []
  methods: {}
  output: .

scatter_recipe_report:
  source: recipe
  formats: [png]
  output: .

scatter_original_run:
  source: original
  sizes: [100, 250, 500, 750]
  runs: 10
  efforts:
    BCSS: [0, 1, 3, 10, 30]
    SPEA: [10, 50, 150, 500]
    SPEA, no write-back: [500]
    MOGLS: [1, 5, 15, 50]
    MOGLS, one-point: [50]
    MOGLS hybrid: [1, 10, 50, 150, 500]
    MOGLS linear: [1, 10, 50, 150, 500]
  reading_iterations: [1, 2, 3, 5, 10, 30]
  orders: 8
  seed: 0
  output: .

scatter_original_report:
  source: original
  formats: [png]
  output: .

scatter_original_large_run:
  source: original
  sizes:
    '1000': [10, 20, 30, 50, 100]
    '2000': [10, 20, 30, 50, 100]
    '3000': [10]
  count: 15
  iterations: 30
  reference_size: 30
  multiplier_iterations: 50
  norm: m times 2-norm squared
  output: .

scatter_readings_run:
  readings: []  # all of them
  chosen_on: [1000, 10]
  orders: 5
  followed_up:  # those that the first row cannot tell from the settled one
    - 'step: over ‖g‖₂², multiplying u'
    - 'reference set: equal groups'
    - 'reference set: from the best z₁'
  followed_on: [3000, 10]
  count: 15
  output: .

scatter_large_run:
  source: fresh
  sizes:
    '1000': [10, 20, 30, 50, 100]
    '2000': [10, 20, 30, 50, 100]
    '3000': [10]
  count: 15
  reading_count: 2
  iterations: 30
  reference_size: 30
  multiplier_iterations: 50
  norm: m times 2-norm squared
  seed: 0
  capacity_ratio: 0.5
  files: []
  output: .

scatter_large_report:
  formats: [png]
  output: .

grouped_guarantees:
  instances: 300
  formats: [png]
  output: .

grouped_R0_optima_run:
  variant: R0
  count: 3000
  max_nodes: 2000
  max_gap: 0.0
  seed: 0
  files: []
  capacities: []
  output: .

grouped_R0_run:
  variant: R0
  count: 3000
  max_nodes: 2000
  max_gap: 0.0
  example: 0
  max_excess: 50
  model_sample: 30
  model_seconds: 10
  seed: 0
  files: []
  capacities: []
  methods: {}
  output: .

grouped_ties_run:
  solver: gurobi
  count: 1000
  max_nodes: 2000
  seed: 0
  output: .

grouped_R0_report: {variant: R0, draw_figures: false, formats: [png], output: .}

grouped_R1_optima_run:
  variant: R1
  count: 3000
  max_nodes: 3000
  max_gap: 0.0
  seed: 0
  files: []
  capacities: []
  output: .

grouped_R1_run:
  variant: R1
  count: 3000
  max_nodes: 3000
  max_gap: 0.0
  example: 0
  max_excess: 0
  model_sample: 10
  model_seconds: 10
  seed: 0
  files: []
  capacities: []
  methods: {}
  output: .

grouped_R1_report:
  variant: R1
  formats: [png]
  output: .

grouped_R2_optima_run:
  variant: R2
  count: 3000
  max_nodes: 3000
  max_gap: 0.01
  seed: 0
  files: []
  capacities: []
  output: .

grouped_R2_run:
  variant: R2
  count: 3000
  max_nodes: 3000
  max_gap: 0.01
  example: 0
  max_excess: 0
  model_sample: 10
  model_seconds: 10
  seed: 0
  files: []
  capacities: []
  methods: {}
  output: .

grouped_R2_report:
  variant: R2
  formats: [png]
  output: .

grouped_R3_optima_run:
  variant: R3
  count: 3000
  max_nodes: 3000
  max_gap: 0.01
  seed: 0
  files: []
  capacities: []
  output: .

grouped_R3_run:
  variant: R3
  count: 3000
  max_nodes: 3000
  max_gap: 0.01
  example: 0
  max_excess: 0
  model_sample: 10
  model_seconds: 10
  seed: 0
  files: []
  capacities: []
  methods: {}
  output: .

grouped_R3_report:
  variant: R3
  formats: [png]
  output: .

grouped_unequal_optima_run:
  variant: unequal
  count: 3000
  max_nodes: 3000
  max_gap: 0.01
  seed: 0
  files: []
  capacities: []
  output: .

grouped_unequal_run:
  variant: unequal
  count: 3000
  max_nodes: 3000
  max_gap: 0.01
  example: 0
  max_excess: 0
  model_sample: 10
  model_seconds: 10
  seed: 0
  files: []
  capacities: []
  methods: {}
  output: .

grouped_unequal_report:
  variant: unequal
  formats: [png]
  output: .

grouped_instances:
  formats: [png]
  output: .

exact_method:
  output: .

benchmark:
  fronts:  # case: how many ε-constraint steps to sample
    mobkp/random/100_1.in: 10
    mobkp/random/300_1.in: 10
    mobkp/random/500_1.in: 10
    mobkp/random/750_1.in: 20
    mobkp/negative/200_1_-0.800000.in: 20
    type 1, 100: 10
    type 1, 750: 10
    type 1, 3000: 6
    type 1, 10000: 4
    type 2, 500: 8
    type 4, 500: 6
    type 5, 500: 6
    zitzler-thiele/knapsack.100.2: 10
    zitzler-thiele/knapsack.250.2: 10
    zitzler-thiele/knapsack.750.2: 12
    500x2: 6
    100x5: 10
  families:
    2 criteria, 750: 10
    options, 1000: 5
    options, 10000: 2
    count, 500: 5
    links, 500: 5
    quantities, 200: 5
    floor, 500: 5
    squad, 600: 5
    score, 1000: 5
    risk, 1000: 5
    carbon, 1000: 4
    few, 1000: 4
    staff, 200: 6
    spend, 32: 0
    spend, 40: 0
    spend, 200: 0
  singles:
    mobkp/random/750_2.in: 10
    set-packing/2spp101_300A.dat: 8
    set-packing/2mis100_300A.dat: 6
    set-packing/2spp100_500A.dat: 6
    mobkp-many/3D/100_1.in: 10
    mobkp-many/3D/150_1.in: 10
    3 criteria, 500: 4
    mobkp-many/4D/75_1.in: 10
    mobkp-many/5D/50_1.in: 10
    mobkp-many/6D/30_6.in: 20
    mobkp-many/6D/50_1.in: 10
  gaps: {"2 criteria, 100000": 0.001, "6 criteria, 200": 0.02}
  limited: [1000x10]
  evolution: {"3 criteria, 150": 500, "4 criteria, 75": 500}
  written: ["type 1, 3000", "type 1, 10000"]
  seeds: [1, 2, 3]
  reach: ["type 4, 2000", "type 5, 1000", 1000x2, 2000x2, 250x3, 500x3, 250x5, 50x10, 100x10]
  reach_limit: 30  # seconds
  approximations:  # case: generations of NSGA-II, or 0
    zitzler-thiele/knapsack.250.2: 500
    zitzler-thiele/knapsack.500.2: 500
    zitzler-thiele/knapsack.750.2: 500
    1000x10: 0
    1000x100: 0
    2000x10: 0
    2000x100: 0
  plans: 12
  plan_methods: [exact, IP on HiGHS, IP on CP-SAT]
  plan_limits: [0.1, 1, 10]
  commands: [solve, rules, explain, assign]
  rows: [10000, 100000]
  seed: 1
  output: .

benchmark_report:
  output: .

benchmark_assign:
  public: multiple-knapsack/*.txt
  public_limits: [5, 60]  # seconds
  fresh:
    - 40 items, 40 groups, 5 knapsacks
    - 60 items, 30 groups, 20 knapsacks
    - 100 items, 100 groups, 30 knapsacks
    - 150 items, 50 groups, 10 knapsacks
    - 300 items, 300 groups, 5 knapsacks
    - 300 items, 150 groups, 30 knapsacks
  fresh_limits: [5]
  seeds: [1, 2, 3]
  methods: [exact, IP on CP-SAT]
  output: .

benchmark_everyday:
  unit_items: 750
  first_seed: 12000  # smaller seeds are for tuning
  families: [everyday, "release, 2000", "river, 250", "cover, 200", "steps, 80"]
  family_count: 5
  everyday_count: 100
  linked: ["roadmap, 280", "river, 250"]
  kits: ["kit, 500"]
  max_states: 100000
  circle_items: 300
  quantities: ["batches, 8", "blend, 30"]
  covers: ["reserve, 2000"]
  slow_count: 3
  cities: ["city, 100"]
  city_count: 1
  large: ["sets, 20000", "chain, 20000"]
  steps: 2
  optimum_limit: 300  # this and the other limits are in units of T
  front_limit: 100
  step_limit: 10
  proof_limit: 20
  large_limit: 200
  formats: [png]
  output: .

cores_claims_run:
  rounding:  # items: number of instances
    type_1: {"100": 30, "300": 30, "500": 10}
    type_2: {"100": 30, "300": 30, "500": 10}
    type_3: {"100": 30, "300": 30, "500": 10}
    type_4: {"60": 30, "70": 30, "80": 30}
  margins:
    type_3: {"100": 30, "300": 30, "500": 10}
  others: 100
  capacities:
    type_1: {"100": 100}
  percents: [10, 20, 30, 40, 50, 60, 70, 80, 90]
  one_criterion:
    type_1: {"100": 30, "300": 30}
    type_2: {"100": 30, "300": 30}
  propositions:
    type_1: {"8": 20}
    type_2: {"8": 20}
    type_3: {"8": 20}
    type_4: {"8": 20}
    type_5: {"8": 20}
  seed: 0
  output: .

scatter_original_rivals_run:
  source: original
  sizes: [250, 500, 750]
  runs: 10
  efforts: {"SPEA, no write-back": 500, "MOGLS, no refill": 500}
  seed: 0
  output: .

scatter_probes_run:
  size: 1000
  repair_constraints: [10, 100]
  cause_constraints: [10, 100]
  count: 10
  seed: 0
  capacity_ratio: 0.5
  output: .

scatter_probes_report:
  formats: [png]
  output: .

scatter_gap_run:
  exact_sizes:  # items: numbers of constraints
    "100": [2, 5]
    "50": [10]
    "30": [30]
  bounded_sizes:
    "1000": [10, 30, 100]
  count: 15
  capacity_ratio: 0.5
  max_nodes: 1000
  seed: 0
  output: .

scatter_gap_report:
  formats: [png]
  output: .

cores_growth_run:
  fitted: {"100": 40, "200": 40, "300": 40, "500": 40, "1000": 30}  # items: number of instances
  held_out: {"2000": 16, "5000": 6, "10000": 4}
  sample: 400
  checked: {"200": 10, "700": 6, "2000": 4}
  weighted_sums: 50
  capacity_ratio: 0.5
  seed: 0
  output: .

cores_growth_report:
  formats: [png]
  output: .

grouped_tradeoff_run:
  variants: [R0, R1]
  count: 80
  max_excess: 25
  max_nodes: 100
  max_gap: 0.01
  seed: 0
  output: .

grouped_tradeoff_report:
  formats: [png]
  output: .

new_results:
  formats: [png]
  output: .

grouped_experiments: {formats: [png], output: .}

grouped_variants: {percentile: 5, formats: [png], output: .}

grouped_idea:
  exercise_groups: {A: [6, 6, 6], B: [8, 7, 4], C: [9, 3], D: [5, 3, 3], E: [5, 3]}
  exercise_rewards: {A: 24, B: 22, C: 14, D: 10, E: 5}
  exercise_capacities: [10, 10]
  formats: [png]
  output: .

origins:
  output: .

all_findings:
  output: .

scatter_experiments:
  picture: [2000, 20]
  seed: 0
  formats: [png]
  output: .

replication:
  output: .
