# A stage that draws or judges depends on all of bikp/. One that measures names the code that its rows rest on, and
# records a digest of that in origin.json. docs/pipeline.md has the rules, and tests/test_layout.py checks them.
stages:
  # A first example
  your_files:
    cmd: bikp run your_files
    deps: [notebooks/your_files.ipynb, data/examples, bikp]
    params: [your_files]
    outs: [figures/examples/your_files: &uncached {cache: false}, notebooks/executed/your_files.ipynb: *uncached,
      data/results/examples/your_files.json: *uncached]

  # Cores
  cores_examples:
    cmd: bikp run cores_examples
    deps: [notebooks/cores_examples.ipynb, data/published/cores.csv, data/published/cores_claims.yaml,
      bikp]
    params: [cores_examples]
    outs: [data/results/cores/cores_examples: *uncached, figures/cores/cores_examples: *uncached,
      notebooks/executed/cores_examples.ipynb: *uncached, data/results/cores/cores_examples.json: *uncached]

  cores_original_run:
    cmd: bikp run cores_run --stage cores_original_run
    deps: &cores [notebooks/cores_run.ipynb, notebooks/cores_beyond_run.ipynb, notebooks/cores_claims_run.ipynb,
      notebooks/cores_growth_run.ipynb, bikp/support, bikp/exact, bikp/knapsack.py, bikp/rules.py,
      bikp/study/experiment.py, bikp/solve.py, bikp/front.py, bikp/own_method.py, bikp/relaxation.py, bikp/cores,
      bikp/study/cores/measure.py, bikp/study/cores/probes.py, bikp/study/cores/beyond.py,
      bikp/study/cores/growth_fit.py]
    params: [cores_original_run]
    outs: [data/results/cores/original: *uncached, notebooks/executed/cores_original_run.ipynb: *uncached]

  cores_run:
    cmd: bikp run cores_run
    deps: *cores
    params: [cores_run]
    outs: [data/results/cores/sizes: *uncached, notebooks/executed/cores_run.ipynb: *uncached]

  cores_report:
    cmd: bikp run cores_report
    deps: [notebooks/cores_report.ipynb, data/published/cores.csv, data/published/cores_claims.yaml,
      data/results/cores/original, data/results/cores/sizes,
      data/results/cores/rounding, data/results/cores/stepping, data/results/cores/margins,
      data/results/cores/capacities, data/results/cores/one_criterion, data/results/cores/propositions, bikp]
    params: [cores_report]
    outs: [data/results/cores/cores_report: *uncached, figures/cores/cores_report: *uncached,
      notebooks/executed/cores_report.ipynb: *uncached, data/results/cores/cores_report.json: *uncached,
      metrics/cores.csv: *uncached]
    metrics: [metrics/cores.json: *uncached]

  cores_beyond_run:
    cmd: bikp run cores_beyond_run
    deps: *cores
    params: [cores_beyond_run]
    outs: [data/results/cores/approximation: *uncached, data/results/cores/large: *uncached,
      data/results/cores/replicates: *uncached, data/results/cores/stepping: *uncached,
      notebooks/executed/cores_beyond_run.ipynb: *uncached]

  cores_beyond_report:
    cmd: bikp run cores_beyond_report
    deps: [notebooks/cores_beyond_report.ipynb, data/published/cores.csv, data/published/cores_claims.yaml,
      data/results/cores/sizes,
      data/results/cores/approximation, data/results/cores/large, data/results/cores/replicates, bikp]
    params: [cores_beyond_report]
    outs: [data/results/cores/cores_beyond_report: *uncached, figures/cores/cores_beyond_report: *uncached,
      notebooks/executed/cores_beyond_report.ipynb: *uncached,
      data/results/cores/cores_beyond_report.json: *uncached]

  # This one both measures and draws.
  cores_criteria:
    cmd: bikp run cores_criteria
    deps: [notebooks/cores_criteria.ipynb, bikp/support, bikp/exact, bikp/knapsack.py, bikp/rules.py,
      bikp/study/experiment.py, bikp/solve.py, bikp/front.py, bikp/own_method.py, bikp/relaxation.py, bikp/cores,
      bikp/drawing, bikp/study/cores, bikp/study/verdicts, bikp/study/report.py, bikp/study/beside.py,
      bikp/study/findings.py, bikp/study/latex.py, bikp/study/statistics.py, bikp/study/tables.py]
    params: [cores_criteria]
    outs: [data/results/cores/criteria: *uncached, data/results/cores/cores_criteria: *uncached,
      figures/cores/cores_criteria: *uncached, notebooks/executed/cores_criteria.ipynb: *uncached,
      data/results/cores/cores_criteria.json: *uncached]

  cores_claims_run:
    cmd: bikp run cores_claims_run
    deps: *cores
    params: [cores_claims_run]
    outs: [data/results/cores/rounding: *uncached, data/results/cores/margins: *uncached,
      data/results/cores/capacities: *uncached,
      data/results/cores/one_criterion: *uncached, data/results/cores/propositions: *uncached,
      notebooks/executed/cores_claims_run.ipynb: *uncached]

  cores_growth_run:
    cmd: bikp run cores_growth_run
    deps: *cores
    params: [cores_growth_run]
    outs: [data/results/cores/growth: *uncached, data/results/cores/growth_rule: *uncached,
      notebooks/executed/cores_growth_run.ipynb: *uncached]

  cores_growth_report:
    cmd: bikp run cores_growth_report
    deps: [notebooks/cores_growth_report.ipynb, data/results/cores/growth, data/results/cores/growth_rule,
      data/results/cores/sizes, data/results/cores/large, bikp]
    params: [cores_growth_report]
    outs: [data/results/cores/cores_growth_report: *uncached, figures/cores/cores_growth_report: *uncached,
      notebooks/executed/cores_growth_report.ipynb: *uncached,
      data/results/cores/cores_growth_report.json: *uncached]

  # Scatter search
  scatter_examples:
    cmd: bikp run scatter_examples
    deps: [notebooks/scatter_examples.ipynb, data/published/scatter.csv, data/published/scatter_claims.yaml,
      bikp]
    params: [scatter_examples]
    outs: [data/results/scatter/scatter_examples: *uncached, figures/scatter/scatter_examples: *uncached,
      notebooks/executed/scatter_examples.ipynb: *uncached,
      data/results/scatter/scatter_examples.json: *uncached]

  scatter_recipe_run:
    cmd: bikp run scatter_comparison_run --stage scatter_recipe_run
    deps: &scatter [notebooks/scatter_comparison_run.ipynb, notebooks/scatter_large_run.ipynb,
      notebooks/scatter_readings_run.ipynb, notebooks/scatter_rivals_run.ipynb, notebooks/scatter_probes_run.ipynb,
      notebooks/scatter_gap_run.ipynb, bikp/support, bikp/exact, bikp/knapsack.py, bikp/rules.py,
      bikp/study/experiment.py, bikp/solve.py, bikp/front.py, bikp/own_method.py, bikp/relaxation.py, bikp/scatter,
      bikp/study/scatter/inputs.py, bikp/study/scatter/tasks.py, bikp/study/scatter/contest.py,
      bikp/study/scatter/measure.py, bikp/study/scatter/readings.py, bikp/study/scatter/probes.py,
      bikp/study/scatter/gap.py, bikp/study/scatter/gap_bounds.py]
    params: [scatter_recipe_run]
    outs: [data/results/scatter/recipe_exact: *uncached, data/results/scatter/recipe_runs: *uncached,
      data/results/scatter/recipe_counts: *uncached, notebooks/executed/scatter_recipe_run.ipynb: *uncached]

  scatter_recipe_report:
    cmd: bikp run scatter_comparison_report --stage scatter_recipe_report
    deps: [notebooks/scatter_comparison_report.ipynb, data/published/scatter.csv, data/results/scatter/recipe_exact,
      data/results/scatter/recipe_runs, data/results/scatter/recipe_counts, bikp]
    params: [scatter_recipe_report]
    outs: [data/results/scatter/scatter_recipe_report: *uncached,
      figures/scatter/scatter_recipe_report: *uncached,
      notebooks/executed/scatter_recipe_report.ipynb: *uncached,
      data/results/scatter/scatter_recipe_report.json: *uncached]

  scatter_original_run:
    cmd: bikp run scatter_comparison_run --stage scatter_original_run
    frozen: true
    deps: *scatter
    params: [scatter_original_run]
    outs: [data/results/scatter/original_exact: *uncached, data/results/scatter/original_runs: *uncached,
      data/results/scatter/original_counts: *uncached,
      notebooks/executed/scatter_original_run.ipynb: *uncached]

  scatter_original_report:
    cmd: bikp run scatter_comparison_report --stage scatter_original_report
    deps: [notebooks/scatter_comparison_report.ipynb, data/published/scatter.csv, data/results/scatter/original_exact,
      data/results/scatter/original_runs, data/results/scatter/original_counts, bikp]
    params: [scatter_original_report]
    outs: [data/results/scatter/scatter_original_report: *uncached,
      figures/scatter/scatter_original_report: *uncached,
      notebooks/executed/scatter_original_report.ipynb: *uncached,
      data/results/scatter/scatter_original_report.json: *uncached]

  scatter_large_run:
    cmd: bikp run scatter_large_run
    deps: *scatter
    params: [scatter_large_run]
    outs: [data/results/scatter/large: *uncached, data/results/scatter/large_uniform: *uncached,
      data/results/scatter/large_readings: *uncached, notebooks/executed/scatter_large_run.ipynb: *uncached]

  scatter_original_large_run:
    cmd: bikp run scatter_large_run --stage scatter_original_large_run
    deps: *scatter
    params: [scatter_original_large_run]
    outs: [data/results/scatter/original_large: *uncached, notebooks/executed/scatter_original_large_run.ipynb: *uncached]

  scatter_readings_run:
    cmd: bikp run scatter_readings_run
    deps: *scatter
    params: [scatter_readings_run]
    outs: [data/results/scatter/rival_readings: *uncached, notebooks/executed/scatter_readings_run.ipynb: *uncached]

  scatter_large_report:
    cmd: bikp run scatter_large_report
    deps: [notebooks/scatter_large_report.ipynb, data/published/scatter.csv, data/published/scatter_claims.yaml,
      data/results/scatter/original_large, data/results/scatter/large,
      data/results/scatter/large_uniform, data/results/scatter/large_readings, bikp]
    params: [scatter_large_report]
    outs: [data/results/scatter/scatter_large_report: *uncached, figures/scatter/scatter_large_report: *uncached,
      notebooks/executed/scatter_large_report.ipynb: *uncached,
      data/results/scatter/scatter_large_report.json: *uncached, metrics/scatter.csv: *uncached]
    metrics: [metrics/scatter.json: *uncached]

  scatter_original_rivals_run:
    cmd: bikp run scatter_rivals_run --stage scatter_original_rivals_run
    frozen: true
    deps: *scatter
    params: [scatter_original_rivals_run]
    outs: [data/results/scatter/original_rivals: *uncached, data/results/scatter/original_closeness: *uncached,
      notebooks/executed/scatter_original_rivals_run.ipynb: *uncached]

  scatter_probes_run:
    cmd: bikp run scatter_probes_run
    deps: *scatter
    params: [scatter_probes_run]
    outs: [data/results/scatter/repairs: *uncached, data/results/scatter/causes: *uncached,
      notebooks/executed/scatter_probes_run.ipynb: *uncached]

  scatter_probes_report:
    cmd: bikp run scatter_probes_report
    deps: [notebooks/scatter_probes_report.ipynb, data/published/scatter.csv, data/published/scatter_claims.yaml,
      data/results/scatter/repairs,
      data/results/scatter/causes, bikp]
    params: [scatter_probes_report]
    outs: [data/results/scatter/scatter_probes_report: *uncached,
      data/results/scatter/scatter_probes_report.json: *uncached,
      figures/scatter/scatter_probes_report: *uncached,
      notebooks/executed/scatter_probes_report.ipynb: *uncached]

  scatter_gap_run:
    cmd: bikp run scatter_gap_run
    deps: *scatter
    params: [scatter_gap_run]
    outs: [data/results/scatter/gap: *uncached, notebooks/executed/scatter_gap_run.ipynb: *uncached]

  scatter_gap_report:
    cmd: bikp run scatter_gap_report
    deps: [notebooks/scatter_gap_report.ipynb, data/results/scatter/gap, bikp]
    params: [scatter_gap_report]
    outs: [data/results/scatter/scatter_gap_report: *uncached, figures/scatter/scatter_gap_report: *uncached,
      notebooks/executed/scatter_gap_report.ipynb: *uncached,
      data/results/scatter/scatter_gap_report.json: *uncached]

  scatter_experiments:
    cmd: bikp run scatter_experiments
    deps: [notebooks/scatter_experiments.ipynb, data/published/scatter.csv, data/published/scatter_claims.yaml,
      data/results/scatter/original_exact,
      data/results/scatter/original_runs, data/results/scatter/original_rivals, data/results/scatter/original_closeness,
      data/results/scatter/original_large, data/results/scatter/rival_readings, data/results/scatter/causes,
      data/results/scatter/scatter_probes_report, bikp]
    params: [scatter_experiments]
    outs: [data/results/scatter/scatter_experiments: *uncached, data/results/scatter/scatter_experiments.json: *uncached,
      figures/scatter/scatter_experiments: *uncached, notebooks/executed/scatter_experiments.ipynb: *uncached]

  # Grouped items
  grouped_guarantees:
    cmd: bikp run grouped_guarantees
    deps: [notebooks/grouped_guarantees.ipynb, data/published/grouped.csv, data/published/grouped_claims.yaml,
      bikp]
    params: [grouped_guarantees]
    outs: [data/results/grouped/grouped_guarantees: *uncached, figures/grouped/grouped_guarantees: *uncached,
      notebooks/executed/grouped_guarantees.ipynb: *uncached,
      data/results/grouped/grouped_guarantees.json: *uncached]

  # The optima do not depend on the paper's heuristics, so a change to those reuses them.
  grouped_R0_optima_run:
    cmd: bikp run grouped_optima_run --stage grouped_R0_optima_run
    deps: &optima [notebooks/grouped_optima_run.ipynb, bikp/support, bikp/exact, bikp/knapsack.py, bikp/rules.py,
      bikp/study/experiment.py, bikp/grouped/exact, bikp/grouped/assignment_model.py, bikp/grouped/cuts.py,
      bikp/grouped/linear.py, bikp/grouped/optimum.py, bikp/grouped/packing.py, bikp/grouped/problem.py,
      bikp/grouped/selection.py, bikp/grouped/walk.py, bikp/grouped/paper/design.py, bikp/grouped/paper/instances.py,
      bikp/study/grouped/inputs.py, bikp/study/grouped/optima.py]
    params: [grouped_R0_optima_run]
    outs: [data/results/grouped/R0_optima: *uncached, notebooks/executed/grouped_R0_optima_run.ipynb: *uncached]

  grouped_R0_run:
    cmd: bikp run grouped_run --stage grouped_R0_run
    deps: [notebooks/grouped_run.ipynb, data/results/grouped/R0_optima, bikp/support, bikp/exact, bikp/knapsack.py,
      bikp/rules.py, bikp/study/experiment.py, bikp/assign.py, bikp/grouped, bikp/study/grouped/inputs.py,
      bikp/study/grouped/optima.py, bikp/study/grouped/measure.py]
    params: [grouped_R0_run]
    outs: [data/results/grouped/R0: *uncached, data/results/grouped/R0_example: *uncached,
      data/results/grouped/R0_model: *uncached, notebooks/executed/grouped_R0_run.ipynb: *uncached]

  grouped_ties_run:
    cmd: bikp run grouped_ties_run
    frozen: true
    deps: &grouped [notebooks/grouped_ties_run.ipynb, notebooks/grouped_tradeoff_run.ipynb, bikp/support, bikp/exact,
      bikp/knapsack.py, bikp/rules.py, bikp/study/experiment.py, bikp/assign.py, bikp/grouped,
      bikp/study/grouped/inputs.py, bikp/study/grouped/optima.py, bikp/study/grouped/measure.py,
      bikp/study/grouped/ties.py, bikp/study/grouped/tradeoff.py]
    params: [grouped_ties_run]
    outs: [data/results/grouped/R0_ties: *uncached, notebooks/executed/grouped_ties_run.ipynb: *uncached]

  grouped_R0_report:
    cmd: bikp run grouped_report --stage grouped_R0_report
    deps: [notebooks/grouped_report.ipynb, data/published/grouped.csv, data/results/grouped/R0,
      data/results/grouped/R0_example, data/results/grouped/R0_model, bikp]
    params: [grouped_R0_report]
    outs: [data/results/grouped/grouped_R0_report: *uncached,
      notebooks/executed/grouped_R0_report.ipynb: *uncached,
      data/results/grouped/grouped_R0_report.json: *uncached, metrics/grouped.csv: *uncached]
    metrics: [metrics/grouped.json: *uncached]

  grouped_R1_optima_run:
    cmd: bikp run grouped_optima_run --stage grouped_R1_optima_run
    deps: *optima
    params: [grouped_R1_optima_run]
    outs: [data/results/grouped/R1_optima: *uncached, notebooks/executed/grouped_R1_optima_run.ipynb: *uncached]

  grouped_R1_run:
    cmd: bikp run grouped_run --stage grouped_R1_run
    deps: [notebooks/grouped_run.ipynb, data/results/grouped/R1_optima, bikp/support, bikp/exact, bikp/knapsack.py,
      bikp/rules.py, bikp/study/experiment.py, bikp/assign.py, bikp/grouped, bikp/study/grouped/inputs.py,
      bikp/study/grouped/optima.py, bikp/study/grouped/measure.py]
    params: [grouped_R1_run]
    outs: [data/results/grouped/R1: *uncached, data/results/grouped/R1_example: *uncached,
      data/results/grouped/R1_model: *uncached, notebooks/executed/grouped_R1_run.ipynb: *uncached]

  grouped_R1_report:
    cmd: bikp run grouped_report --stage grouped_R1_report
    deps: [notebooks/grouped_report.ipynb, data/published/grouped.csv, data/results/grouped/R1,
      data/results/grouped/R1_example, data/results/grouped/R1_model, bikp]
    params: [grouped_R1_report]
    outs: [data/results/grouped/grouped_R1_report: *uncached, figures/grouped/grouped_R1_report: *uncached,
      notebooks/executed/grouped_R1_report.ipynb: *uncached,
      data/results/grouped/grouped_R1_report.json: *uncached]

  grouped_R2_optima_run:
    cmd: bikp run grouped_optima_run --stage grouped_R2_optima_run
    deps: *optima
    params: [grouped_R2_optima_run]
    outs: [data/results/grouped/R2_optima: *uncached, notebooks/executed/grouped_R2_optima_run.ipynb: *uncached]

  grouped_R2_run:
    cmd: bikp run grouped_run --stage grouped_R2_run
    deps: [notebooks/grouped_run.ipynb, data/results/grouped/R2_optima, bikp/support, bikp/exact, bikp/knapsack.py,
      bikp/rules.py, bikp/study/experiment.py, bikp/assign.py, bikp/grouped, bikp/study/grouped/inputs.py,
      bikp/study/grouped/optima.py, bikp/study/grouped/measure.py]
    params: [grouped_R2_run]
    outs: [data/results/grouped/R2: *uncached, data/results/grouped/R2_example: *uncached,
      data/results/grouped/R2_model: *uncached, notebooks/executed/grouped_R2_run.ipynb: *uncached]

  grouped_R2_report:
    cmd: bikp run grouped_report --stage grouped_R2_report
    deps: [notebooks/grouped_report.ipynb, data/published/grouped.csv, data/results/grouped/R2,
      data/results/grouped/R2_example, data/results/grouped/R2_model, bikp]
    params: [grouped_R2_report]
    outs: [data/results/grouped/grouped_R2_report: *uncached, figures/grouped/grouped_R2_report: *uncached,
      notebooks/executed/grouped_R2_report.ipynb: *uncached,
      data/results/grouped/grouped_R2_report.json: *uncached]

  grouped_R3_optima_run:
    cmd: bikp run grouped_optima_run --stage grouped_R3_optima_run
    deps: *optima
    params: [grouped_R3_optima_run]
    outs: [data/results/grouped/R3_optima: *uncached, notebooks/executed/grouped_R3_optima_run.ipynb: *uncached]

  grouped_R3_run:
    cmd: bikp run grouped_run --stage grouped_R3_run
    deps: [notebooks/grouped_run.ipynb, data/results/grouped/R3_optima, bikp/support, bikp/exact, bikp/knapsack.py,
      bikp/rules.py, bikp/study/experiment.py, bikp/assign.py, bikp/grouped, bikp/study/grouped/inputs.py,
      bikp/study/grouped/optima.py, bikp/study/grouped/measure.py]
    params: [grouped_R3_run]
    outs: [data/results/grouped/R3: *uncached, data/results/grouped/R3_example: *uncached,
      data/results/grouped/R3_model: *uncached, notebooks/executed/grouped_R3_run.ipynb: *uncached]

  grouped_R3_report:
    cmd: bikp run grouped_report --stage grouped_R3_report
    deps: [notebooks/grouped_report.ipynb, data/published/grouped.csv, data/results/grouped/R3,
      data/results/grouped/R3_example, data/results/grouped/R3_model, bikp]
    params: [grouped_R3_report]
    outs: [data/results/grouped/grouped_R3_report: *uncached, figures/grouped/grouped_R3_report: *uncached,
      notebooks/executed/grouped_R3_report.ipynb: *uncached,
      data/results/grouped/grouped_R3_report.json: *uncached]

  grouped_unequal_optima_run:
    cmd: bikp run grouped_optima_run --stage grouped_unequal_optima_run
    deps: *optima
    params: [grouped_unequal_optima_run]
    outs: [data/results/grouped/unequal_optima: *uncached, notebooks/executed/grouped_unequal_optima_run.ipynb: *uncached]

  grouped_unequal_run:
    cmd: bikp run grouped_run --stage grouped_unequal_run
    deps: [notebooks/grouped_run.ipynb, data/results/grouped/unequal_optima, bikp/support, bikp/exact, bikp/knapsack.py,
      bikp/rules.py, bikp/study/experiment.py, bikp/assign.py, bikp/grouped, bikp/study/grouped/inputs.py,
      bikp/study/grouped/optima.py, bikp/study/grouped/measure.py]
    params: [grouped_unequal_run]
    outs: [data/results/grouped/unequal: *uncached, data/results/grouped/unequal_example: *uncached,
      data/results/grouped/unequal_model: *uncached, notebooks/executed/grouped_unequal_run.ipynb: *uncached]

  grouped_unequal_report:
    cmd: bikp run grouped_report --stage grouped_unequal_report
    deps: [notebooks/grouped_report.ipynb, data/published/grouped.csv, data/results/grouped/unequal,
      data/results/grouped/unequal_example, data/results/grouped/unequal_model, bikp]
    params: [grouped_unequal_report]
    outs: [data/results/grouped/grouped_unequal_report: *uncached,
      figures/grouped/grouped_unequal_report: *uncached,
      notebooks/executed/grouped_unequal_report.ipynb: *uncached,
      data/results/grouped/grouped_unequal_report.json: *uncached]

  grouped_instances:
    cmd: bikp run grouped_instances
    deps: [notebooks/grouped_instances.ipynb, data/published/grouped.csv, data/results/grouped/R0,
      data/results/grouped/R1, data/results/grouped/R2, data/results/grouped/R3, data/results/grouped/unequal,
      bikp]
    params: [grouped_instances]
    outs: [data/results/grouped/grouped_instances: *uncached, figures/grouped/grouped_instances: *uncached,
      notebooks/executed/grouped_instances.ipynb: *uncached,
      data/results/grouped/grouped_instances.json: *uncached]

  grouped_tradeoff_run:
    cmd: bikp run grouped_tradeoff_run
    deps: *grouped
    params: [grouped_tradeoff_run]
    outs: [data/results/grouped/tradeoff: *uncached, notebooks/executed/grouped_tradeoff_run.ipynb: *uncached]

  grouped_tradeoff_report:
    cmd: bikp run grouped_tradeoff_report
    deps: [notebooks/grouped_tradeoff_report.ipynb, data/results/grouped/tradeoff, bikp]
    params: [grouped_tradeoff_report]
    outs: [data/results/grouped/grouped_tradeoff_report: *uncached,
      figures/grouped/grouped_tradeoff_report: *uncached,
      notebooks/executed/grouped_tradeoff_report.ipynb: *uncached,
      data/results/grouped/grouped_tradeoff_report.json: *uncached]

  grouped_experiments:
    cmd: bikp run grouped_experiments
    deps: [notebooks/grouped_experiments.ipynb, data/published/grouped.csv, data/published/grouped_claims.yaml,
      data/results/grouped/R0,
      data/results/grouped/R0_example, data/results/grouped/R0_model, data/results/grouped/R0_ties,
      data/results/grouped/grouped_variants, bikp]
    params: [grouped_experiments]
    outs: [data/results/grouped/grouped_experiments: *uncached, figures/grouped/grouped_experiments: *uncached,
      notebooks/executed/grouped_experiments.ipynb: *uncached,
      data/results/grouped/grouped_experiments.json: *uncached]

  grouped_variants:
    cmd: bikp run grouped_variants
    deps: [notebooks/grouped_variants.ipynb, data/published/grouped.csv, data/published/grouped_claims.yaml,
      data/results/grouped/R0,
      data/results/grouped/R1, data/results/grouped/R2, data/results/grouped/R3, data/results/grouped/unequal,
      bikp]
    params: [grouped_variants]
    outs: [data/results/grouped/grouped_variants: *uncached, figures/grouped/grouped_variants: *uncached,
      notebooks/executed/grouped_variants.ipynb: *uncached,
      data/results/grouped/grouped_variants.json: *uncached]

  grouped_idea:
    cmd: bikp run grouped_idea
    deps: [notebooks/grouped_idea.ipynb, data/published/grouped.csv, bikp]
    params: [grouped_idea]
    outs: [data/results/grouped/grouped_idea: *uncached, figures/grouped/grouped_idea: *uncached,
      notebooks/executed/grouped_idea.ipynb: *uncached, data/results/grouped/grouped_idea.json: *uncached]

  # Chapters across the papers
  new_results:
    cmd: bikp run new_results
    deps: [notebooks/new_results.ipynb, data/results/cores/growth, data/results/cores/growth_rule,
      data/results/scatter/gap, data/results/grouped/tradeoff, bikp]
    params: [new_results]
    outs: [figures/examples/new_results: *uncached, notebooks/executed/new_results.ipynb: *uncached,
      data/results/examples/new_results.json: *uncached]

  all_findings:
    cmd: bikp run all_findings
    deps: [notebooks/all_findings.ipynb, data/published, data/results/cores, data/results/scatter, data/results/grouped,
      bikp]
    params: [all_findings]
    outs: [data/results/report/all_findings: *uncached, data/results/report/all_findings.json: *uncached,
      notebooks/executed/all_findings.ipynb: *uncached]

  origins:
    cmd: bikp run origins
    deps: [notebooks/origins.ipynb, params.yaml, data/results/cores, data/results/scatter, data/results/grouped,
      data/results/benchmark, bikp]
    params: [origins]
    outs: [data/results/report/origins: *uncached, data/results/report/origins.json: *uncached,
      notebooks/executed/origins.ipynb: *uncached]

  exact_method:
    cmd: bikp run exact_method
    deps: [notebooks/exact_method.ipynb, bikp]
    params: [exact_method]
    outs: [figures/examples/exact_method: *uncached, notebooks/executed/exact_method.ipynb: *uncached,
      data/results/examples/exact_method.json: *uncached]

  # Benchmarks
  benchmark:
    cmd: bikp run benchmark
    frozen: true
    deps: [notebooks/benchmark.ipynb, bikp/support, bikp/exact, bikp/knapsack.py, bikp/rules.py,
      bikp/study/experiment.py, bikp/solve.py, bikp/front.py, bikp/own_method.py, bikp/relaxation.py, bikp/assign.py,
      bikp/cores, bikp/scatter, bikp/grouped, bikp/io, bikp/cli, bikp/explain.py, bikp/explaining,
      bikp/study/benchmarks]
    params: [benchmark]
    outs: [data/results/benchmark/machine: *uncached, data/results/benchmark/fronts: *uncached,
      data/results/benchmark/reach: *uncached, data/results/benchmark/approximations: *uncached,
      data/results/benchmark/plans: *uncached, data/results/benchmark/startup: *uncached,
      data/results/benchmark/families: *uncached, data/results/benchmark/gaps: *uncached,
      data/results/benchmark/evolution: *uncached, data/results/benchmark/writing: *uncached,
      data/results/benchmark/reading: *uncached, notebooks/executed/benchmark.ipynb: *uncached]

  benchmark_report:
    cmd: bikp run benchmark_report
    deps: [notebooks/benchmark_report.ipynb, data/results/benchmark/machine, data/results/benchmark/fronts,
      data/results/benchmark/reach, data/results/benchmark/approximations, data/results/benchmark/plans,
      data/results/benchmark/startup, data/results/benchmark/reading, data/results/benchmark/families,
      data/results/benchmark/gaps, data/results/benchmark/evolution, data/results/benchmark/writing,
      data/results/grouped/R0, bikp]
    params: [benchmark_report]
    outs: [data/results/benchmark/benchmark_report: *uncached, figures/benchmark/benchmark_report: *uncached,
      notebooks/executed/benchmark_report.ipynb: *uncached,
      data/results/benchmark/benchmark_report.json: *uncached]

  benchmark_assign:
    cmd: bikp run benchmark_assign
    frozen: true
    deps: [notebooks/benchmark_assign.ipynb, bikp/support, bikp/exact, bikp/knapsack.py, bikp/rules.py,
      bikp/study/experiment.py, bikp/solve.py, bikp/front.py, bikp/own_method.py, bikp/relaxation.py, bikp/assign.py,
      bikp/grouped, bikp/study/benchmarks]
    params: [benchmark_assign]
    outs: [data/results/benchmark/assignments: *uncached, data/results/benchmark/benchmark_assign: *uncached,
      figures/benchmark/benchmark_assign: *uncached, notebooks/executed/benchmark_assign.ipynb: *uncached,
      data/results/benchmark/benchmark_assign.json: *uncached]

  benchmark_everyday:
    cmd: bikp run benchmark_everyday
    frozen: true
    deps: [notebooks/benchmark_everyday.ipynb, bikp/support, bikp/exact, bikp/knapsack.py, bikp/rules.py,
      bikp/study/experiment.py, bikp/solve.py, bikp/front.py, bikp/own_method.py, bikp/relaxation.py, bikp/explain.py,
      bikp/explaining, bikp/study/benchmarks]
    params: [benchmark_everyday]
    outs: [data/results/benchmark/everyday_unit: *uncached, data/results/benchmark/everyday_optima: *uncached,
      data/results/benchmark/everyday_fronts: *uncached, data/results/benchmark/everyday_proofs: *uncached,
      data/results/benchmark/everyday_linked: *uncached, data/results/benchmark/everyday_large: *uncached,
      data/results/benchmark/everyday_merges: *uncached, data/results/benchmark/everyday_quantities: *uncached,
      data/results/benchmark/everyday_circles: *uncached, data/results/benchmark/everyday_covers: *uncached,
      data/results/benchmark/explanations: *uncached, data/results/benchmark/benchmark_everyday: *uncached,
      figures/benchmark/benchmark_everyday: *uncached, notebooks/executed/benchmark_everyday.ipynb: *uncached,
      data/results/benchmark/benchmark_everyday.json: *uncached]

  # The first page of the book
  replication:
    cmd: bikp run replication
    deps: [notebooks/replication.ipynb, data/published, data/results/cores, data/results/scatter, data/results/grouped,
      bikp]
    params: [replication]
    outs: [figures/report/replication: *uncached, data/results/report/replication.json: *uncached,
      notebooks/executed/replication.ipynb: *uncached]

  # The outputs of these two are not in git, so they run on every fresh clone.
  site:
    cmd: python -m bikp.study.site
    deps: [notebooks/executed, notebooks/README.md, docs, data/examples, figures/examples/exact_method, bikp]
    outs: [site: *uncached]

  verify:
    cmd: python -m bikp.study.verify
    deps: [data/results/cores, data/results/scatter, data/results/grouped, data/results/benchmark, bikp, pyproject.toml]
    outs: [scratch/verified.txt: *uncached]

plots:
  - metrics/cores.csv:
      {template: .dvc/plots/curves.json, title: Cores, x: items, y: core_percent, y_label: mean core (% of the items)}
  - metrics/scatter.csv:
      {template: .dvc/plots/curves.json, title: Scatter search, x: constraints, y: gap_percent, y_label: mean gap (%)}
  - metrics/grouped.csv:
      {template: .dvc/plots/curves.json, title: Grouped items, x: percentile, y: reward_ratio,
      y_label: share of the best reward}
