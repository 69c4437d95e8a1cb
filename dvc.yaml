# Each stage names only the modules it uses, so that a change to a plot or to another study recomputes nothing.
# Outputs are `cache: false` and committed to git: they can be read without running anything.
stages:
  your_files:
    cmd: bikp run your_files
    deps:
      - notebooks/your_files.ipynb
      - bikp/archive.py
      - bikp/assign.py
      - bikp/errors.py
      - bikp/exact
      - bikp/front.py
      - bikp/grouped
      - bikp/highs.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/relaxation.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/io
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/examples
    params: [your_files]
    outs:
      - figures/examples/your_files: {cache: false}
      - notebooks/executed/your_files.ipynb: {cache: false}
    metrics:
      - data/results/examples/your_files.json: {cache: false}

  cores_examples:
    cmd: bikp run cores_examples
    deps:
      - notebooks/cores_examples.ipynb
      - bikp/archive.py
      - bikp/errors.py
      - bikp/front.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/relaxation.py
      - bikp/exact
      - bikp/cores
      - bikp/highs.py
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/cores.csv
    params: [cores_examples]
    outs:
      - data/results/cores/cores_examples: {cache: false}
      - figures/cores/cores_examples: {cache: false}
      - notebooks/executed/cores_examples.ipynb: {cache: false}
    metrics:
      - data/results/cores/cores_examples.json: {cache: false}

  cores_run:
    cmd: bikp run cores_run
    deps:
      - notebooks/cores_run.ipynb
      - bikp/archive.py
      - bikp/errors.py
      - bikp/front.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/relaxation.py
      - bikp/exact
      - bikp/cores
      - bikp/study/experiment.py
      - bikp/study/cores.py
    params: [cores_run]
    outs:
      - data/results/cores/sizes: {cache: false}
      - notebooks/executed/cores_run.ipynb: {cache: false}

  cores_report:
    cmd: bikp run cores_report
    deps:
      - notebooks/cores_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - bikp/study/cores.py
      - data/published/cores.csv
      - data/results/cores/sizes
    params: [cores_report]
    outs:
      - data/results/cores/cores_report: {cache: false}
      - figures/cores/cores_report: {cache: false}
      - notebooks/executed/cores_report.ipynb: {cache: false}
    metrics:
      - data/results/cores/cores_report.json: {cache: false}

  cores_beyond_run:
    cmd: bikp run cores_beyond_run
    deps:
      - notebooks/cores_beyond_run.ipynb
      - bikp/archive.py
      - bikp/errors.py
      - bikp/front.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/relaxation.py
      - bikp/exact
      - bikp/cores
      - bikp/study/experiment.py
      - bikp/study/cores.py
    params: [cores_beyond_run]
    outs:
      - data/results/cores/approximation: {cache: false}
      - data/results/cores/large: {cache: false}
      - data/results/cores/replicates: {cache: false}
      - notebooks/executed/cores_beyond_run.ipynb: {cache: false}

  cores_beyond_report:
    cmd: bikp run cores_beyond_report
    deps:
      - notebooks/cores_beyond_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/cores.csv
      - data/results/cores/sizes
      - data/results/cores/approximation
      - data/results/cores/large
      - data/results/cores/replicates
    params: [cores_beyond_report]
    outs:
      - data/results/cores/cores_beyond_report: {cache: false}
      - figures/cores/cores_beyond_report: {cache: false}
      - notebooks/executed/cores_beyond_report.ipynb: {cache: false}
    metrics:
      - data/results/cores/cores_beyond_report.json: {cache: false}

  scatter_examples:
    cmd: bikp run scatter_examples
    deps:
      - notebooks/scatter_examples.ipynb
      - bikp/archive.py
      - bikp/errors.py
      - bikp/front.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/relaxation.py
      - bikp/scatter
      - bikp/exact
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/scatter.csv
    params: [scatter_examples]
    outs:
      - data/results/scatter/scatter_examples: {cache: false}
      - figures/scatter/scatter_examples: {cache: false}
      - notebooks/executed/scatter_examples.ipynb: {cache: false}
    metrics:
      - data/results/scatter/scatter_examples.json: {cache: false}

  scatter_recipe_run:
    cmd: bikp run scatter_comparison_run --stage scatter_recipe_run
    deps:
      - notebooks/scatter_comparison_run.ipynb
      - bikp/archive.py
      - bikp/errors.py
      - bikp/front.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/relaxation.py
      - bikp/scatter
      - bikp/exact
      - bikp/study/experiment.py
      - bikp/study/scatter.py
    params: [scatter_recipe_run]
    outs:
      - data/results/scatter/recipe_exact: {cache: false}
      - data/results/scatter/recipe_runs: {cache: false}
      - notebooks/executed/scatter_recipe_run.ipynb: {cache: false}

  scatter_recipe_report:
    cmd: bikp run scatter_comparison_report --stage scatter_recipe_report
    deps:
      - notebooks/scatter_comparison_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/scatter.csv
      - data/results/scatter/recipe_exact
      - data/results/scatter/recipe_runs
    params: [scatter_recipe_report]
    outs:
      - data/results/scatter/scatter_recipe_report: {cache: false}
      - figures/scatter/scatter_recipe_report: {cache: false}
      - notebooks/executed/scatter_recipe_report.ipynb: {cache: false}
    metrics:
      - data/results/scatter/scatter_recipe_report.json: {cache: false}

  scatter_original_run:
    cmd: bikp run scatter_comparison_run --stage scatter_original_run
    frozen: true
    deps:
      - notebooks/scatter_comparison_run.ipynb
      - bikp/archive.py
      - bikp/errors.py
      - bikp/front.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/relaxation.py
      - bikp/scatter
      - bikp/exact
      - bikp/study/experiment.py
      - bikp/study/scatter.py
    params: [scatter_original_run]
    outs:
      - data/results/scatter/original_exact: {cache: false}
      - data/results/scatter/original_runs: {cache: false}
      - notebooks/executed/scatter_original_run.ipynb: {cache: false}

  scatter_original_report:
    cmd: bikp run scatter_comparison_report --stage scatter_original_report
    deps:
      - notebooks/scatter_comparison_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/scatter.csv
      - data/results/scatter/original_exact
      - data/results/scatter/original_runs
    params: [scatter_original_report]
    outs:
      - data/results/scatter/scatter_original_report: {cache: false}
      - figures/scatter/scatter_original_report: {cache: false}
      - notebooks/executed/scatter_original_report.ipynb: {cache: false}
    metrics:
      - data/results/scatter/scatter_original_report.json: {cache: false}

  scatter_large_run:
    cmd: bikp run scatter_large_run
    deps:
      - notebooks/scatter_large_run.ipynb
      - bikp/archive.py
      - bikp/errors.py
      - bikp/front.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/relaxation.py
      - bikp/scatter
      - bikp/study/experiment.py
      - bikp/study/scatter.py
    params: [scatter_large_run]
    outs:
      - data/results/scatter/large: {cache: false}
      - data/results/scatter/large_uniform: {cache: false}
      - notebooks/executed/scatter_large_run.ipynb: {cache: false}

  scatter_large_report:
    cmd: bikp run scatter_large_report
    deps:
      - notebooks/scatter_large_report.ipynb
      - bikp/archive.py
      - bikp/errors.py
      - bikp/front.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/solve.py
      - bikp/relaxation.py
      - bikp/scatter
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/scatter.csv
      - data/results/scatter/large
      - data/results/scatter/large_uniform
    params: [scatter_large_report]
    outs:
      - data/results/scatter/scatter_large_report: {cache: false}
      - figures/scatter/scatter_large_report: {cache: false}
      - notebooks/executed/scatter_large_report.ipynb: {cache: false}
    metrics:
      - data/results/scatter/scatter_large_report.json: {cache: false}

  grouped_guarantees:
    cmd: bikp run grouped_guarantees
    deps:
      - notebooks/grouped_guarantees.ipynb
      - bikp/assign.py
      - bikp/errors.py
      - bikp/highs.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/exact
      - bikp/grouped
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/grouped.csv
    params: [grouped_guarantees]
    outs:
      - data/results/grouped/grouped_guarantees: {cache: false}
      - figures/grouped/grouped_guarantees: {cache: false}
      - notebooks/executed/grouped_guarantees.ipynb: {cache: false}
    metrics:
      - data/results/grouped/grouped_guarantees.json: {cache: false}

  grouped_R0_run:
    cmd: bikp run grouped_run --stage grouped_R0_run
    deps:
      - notebooks/grouped_run.ipynb
      - bikp/assign.py
      - bikp/errors.py
      - bikp/highs.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/exact
      - bikp/grouped
      - bikp/study/experiment.py
      - bikp/study/grouped.py
    params: [grouped_R0_run]
    outs:
      - data/results/grouped/R0: {cache: false}
      - data/results/grouped/R0_example: {cache: false}
      - data/results/grouped/R0_model: {cache: false}
      - notebooks/executed/grouped_R0_run.ipynb: {cache: false}

  grouped_R0_report:
    cmd: bikp run grouped_report --stage grouped_R0_report
    deps:
      - notebooks/grouped_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/grouped.csv
      - data/results/grouped/R0
      - data/results/grouped/R0_example
      - data/results/grouped/R0_model
    params: [grouped_R0_report]
    outs:
      - data/results/grouped/grouped_R0_report: {cache: false}
      - figures/grouped/grouped_R0_report: {cache: false}
      - notebooks/executed/grouped_R0_report.ipynb: {cache: false}
    metrics:
      - data/results/grouped/grouped_R0_report.json: {cache: false}

  grouped_R1_run:
    cmd: bikp run grouped_run --stage grouped_R1_run
    deps:
      - notebooks/grouped_run.ipynb
      - bikp/assign.py
      - bikp/errors.py
      - bikp/highs.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/exact
      - bikp/grouped
      - bikp/study/experiment.py
      - bikp/study/grouped.py
    params: [grouped_R1_run]
    outs:
      - data/results/grouped/R1: {cache: false}
      - data/results/grouped/R1_example: {cache: false}
      - data/results/grouped/R1_model: {cache: false}
      - notebooks/executed/grouped_R1_run.ipynb: {cache: false}

  grouped_R1_report:
    cmd: bikp run grouped_report --stage grouped_R1_report
    deps:
      - notebooks/grouped_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/grouped.csv
      - data/results/grouped/R1
      - data/results/grouped/R1_example
      - data/results/grouped/R1_model
    params: [grouped_R1_report]
    outs:
      - data/results/grouped/grouped_R1_report: {cache: false}
      - figures/grouped/grouped_R1_report: {cache: false}
      - notebooks/executed/grouped_R1_report.ipynb: {cache: false}
    metrics:
      - data/results/grouped/grouped_R1_report.json: {cache: false}

  grouped_R2_run:
    cmd: bikp run grouped_run --stage grouped_R2_run
    deps:
      - notebooks/grouped_run.ipynb
      - bikp/assign.py
      - bikp/errors.py
      - bikp/highs.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/exact
      - bikp/grouped
      - bikp/study/experiment.py
      - bikp/study/grouped.py
    params: [grouped_R2_run]
    outs:
      - data/results/grouped/R2: {cache: false}
      - data/results/grouped/R2_example: {cache: false}
      - data/results/grouped/R2_model: {cache: false}
      - notebooks/executed/grouped_R2_run.ipynb: {cache: false}

  grouped_R2_report:
    cmd: bikp run grouped_report --stage grouped_R2_report
    deps:
      - notebooks/grouped_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/grouped.csv
      - data/results/grouped/R2
      - data/results/grouped/R2_example
      - data/results/grouped/R2_model
    params: [grouped_R2_report]
    outs:
      - data/results/grouped/grouped_R2_report: {cache: false}
      - figures/grouped/grouped_R2_report: {cache: false}
      - notebooks/executed/grouped_R2_report.ipynb: {cache: false}
    metrics:
      - data/results/grouped/grouped_R2_report.json: {cache: false}

  grouped_R3_run:
    cmd: bikp run grouped_run --stage grouped_R3_run
    deps:
      - notebooks/grouped_run.ipynb
      - bikp/assign.py
      - bikp/errors.py
      - bikp/highs.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/exact
      - bikp/grouped
      - bikp/study/experiment.py
      - bikp/study/grouped.py
    params: [grouped_R3_run]
    outs:
      - data/results/grouped/R3: {cache: false}
      - data/results/grouped/R3_example: {cache: false}
      - data/results/grouped/R3_model: {cache: false}
      - notebooks/executed/grouped_R3_run.ipynb: {cache: false}

  grouped_R3_report:
    cmd: bikp run grouped_report --stage grouped_R3_report
    deps:
      - notebooks/grouped_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/grouped.csv
      - data/results/grouped/R3
      - data/results/grouped/R3_example
      - data/results/grouped/R3_model
    params: [grouped_R3_report]
    outs:
      - data/results/grouped/grouped_R3_report: {cache: false}
      - figures/grouped/grouped_R3_report: {cache: false}
      - notebooks/executed/grouped_R3_report.ipynb: {cache: false}
    metrics:
      - data/results/grouped/grouped_R3_report.json: {cache: false}

  grouped_unequal_run:
    cmd: bikp run grouped_run --stage grouped_unequal_run
    deps:
      - notebooks/grouped_run.ipynb
      - bikp/assign.py
      - bikp/errors.py
      - bikp/highs.py
      - bikp/kernel.py
      - bikp/knapsack.py
      - bikp/monitor.py
      - bikp/scaling.py
      - bikp/exact
      - bikp/grouped
      - bikp/study/experiment.py
      - bikp/study/grouped.py
    params: [grouped_unequal_run]
    outs:
      - data/results/grouped/unequal: {cache: false}
      - data/results/grouped/unequal_example: {cache: false}
      - data/results/grouped/unequal_model: {cache: false}
      - notebooks/executed/grouped_unequal_run.ipynb: {cache: false}

  grouped_unequal_report:
    cmd: bikp run grouped_report --stage grouped_unequal_report
    deps:
      - notebooks/grouped_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/grouped.csv
      - data/results/grouped/unequal
      - data/results/grouped/unequal_example
      - data/results/grouped/unequal_model
    params: [grouped_unequal_report]
    outs:
      - data/results/grouped/grouped_unequal_report: {cache: false}
      - figures/grouped/grouped_unequal_report: {cache: false}
      - notebooks/executed/grouped_unequal_report.ipynb: {cache: false}
    metrics:
      - data/results/grouped/grouped_unequal_report.json: {cache: false}

  grouped_instances:
    cmd: bikp run grouped_instances
    deps:
      - notebooks/grouped_instances.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/published/grouped.csv
      - data/results/grouped/R0
      - data/results/grouped/R1
      - data/results/grouped/R2
      - data/results/grouped/R3
      - data/results/grouped/unequal
    params: [grouped_instances]
    outs:
      - data/results/grouped/grouped_instances: {cache: false}
      - figures/grouped/grouped_instances: {cache: false}
      - notebooks/executed/grouped_instances.ipynb: {cache: false}
    metrics:
      - data/results/grouped/grouped_instances.json: {cache: false}

  benchmark:
    cmd: bikp run benchmark
    frozen: true
    deps:
      - notebooks/benchmark.ipynb
      - bikp/study/benchmark.py
      - bikp/study/peers.py
      - bikp/study/startup.py
    params: [benchmark]
    outs:
      - data/results/benchmark/machine: {cache: false}
      - data/results/benchmark/fronts: {cache: false}
      - data/results/benchmark/reach: {cache: false}
      - data/results/benchmark/approximations: {cache: false}
      - data/results/benchmark/plans: {cache: false}
      - data/results/benchmark/startup: {cache: false}
      - data/results/benchmark/reading: {cache: false}
      - notebooks/executed/benchmark.ipynb: {cache: false}

  benchmark_report:
    cmd: bikp run benchmark_report
    deps:
      - notebooks/benchmark_report.ipynb
      - bikp/drawing.py
      - bikp/study/claims.py
      - bikp/study/report.py
      - data/results/benchmark/machine
      - data/results/benchmark/fronts
      - data/results/benchmark/reach
      - data/results/benchmark/approximations
      - data/results/benchmark/plans
      - data/results/benchmark/startup
      - data/results/benchmark/reading
      - data/results/grouped/R0
      - data/results/grouped/R1
      - data/results/grouped/R2
      - data/results/grouped/R3
      - data/results/grouped/unequal
    params: [benchmark_report]
    outs:
      - data/results/benchmark/benchmark_report: {cache: false}
      - figures/benchmark/benchmark_report: {cache: false}
      - notebooks/executed/benchmark_report.ipynb: {cache: false}
    metrics:
      - data/results/benchmark/benchmark_report.json: {cache: false}

  replication:
    cmd: bikp run replication
    deps:
      - notebooks/replication.ipynb
      - bikp/study/claims.py
      - bikp/study/findings.py
      - bikp/study/report.py
      - data/results/cores/cores_examples
      - data/results/cores/cores_report
      - data/results/scatter/scatter_examples
      - data/results/scatter/scatter_recipe_report
      - data/results/scatter/scatter_original_report
      - data/results/scatter/scatter_large_report
      - data/results/grouped/grouped_guarantees
      - data/results/grouped/grouped_R0_report
      - data/results/grouped/grouped_R1_report
      - data/results/grouped/grouped_R2_report
      - data/results/grouped/grouped_R3_report
      - data/results/grouped/grouped_unequal_report
      - data/results/grouped/grouped_instances
      - data/results/cores/cores_beyond_report.json
      - data/results/scatter/scatter_original_report.json
      - data/results/grouped/grouped_R0_report.json
      - data/results/benchmark/benchmark_report.json
    params: [replication]
    outs:
      - data/results/report/replication: {cache: false}
      - notebooks/executed/replication.ipynb: {cache: false}
    metrics:
      - data/results/report/replication.json: {cache: false}

  # The outputs of these two are not in git, so they run on every fresh clone.
  site:
    cmd: python -m bikp.study.site
    deps:
      - bikp/study/site.py
      - notebooks/executed/your_files.ipynb
      - notebooks/executed/cores_examples.ipynb
      - notebooks/executed/cores_run.ipynb
      - notebooks/executed/cores_report.ipynb
      - notebooks/executed/cores_beyond_run.ipynb
      - notebooks/executed/cores_beyond_report.ipynb
      - notebooks/executed/scatter_examples.ipynb
      - notebooks/executed/scatter_recipe_run.ipynb
      - notebooks/executed/scatter_recipe_report.ipynb
      - notebooks/executed/scatter_original_run.ipynb
      - notebooks/executed/scatter_original_report.ipynb
      - notebooks/executed/scatter_large_run.ipynb
      - notebooks/executed/scatter_large_report.ipynb
      - notebooks/executed/grouped_guarantees.ipynb
      - notebooks/executed/grouped_R0_run.ipynb
      - notebooks/executed/grouped_R0_report.ipynb
      - notebooks/executed/grouped_R1_run.ipynb
      - notebooks/executed/grouped_R1_report.ipynb
      - notebooks/executed/grouped_R2_run.ipynb
      - notebooks/executed/grouped_R2_report.ipynb
      - notebooks/executed/grouped_R3_run.ipynb
      - notebooks/executed/grouped_R3_report.ipynb
      - notebooks/executed/grouped_unequal_run.ipynb
      - notebooks/executed/grouped_unequal_report.ipynb
      - notebooks/executed/grouped_instances.ipynb
      - notebooks/executed/benchmark.ipynb
      - notebooks/executed/benchmark_report.ipynb
      - notebooks/executed/replication.ipynb
    outs:
      - site: {cache: false}

  verify:
    cmd: python -m bikp.study.verify
    deps:
      - bikp
      - data/results/cores/sizes
      - data/results/cores/approximation
      - data/results/cores/large
      - data/results/cores/replicates
      - data/results/scatter/recipe_exact
      - data/results/scatter/recipe_runs
      - data/results/scatter/large
      - data/results/scatter/large_uniform
      - data/results/grouped/R0
      - data/results/grouped/R0_example
      - data/results/grouped/R1
      - data/results/grouped/R2
      - data/results/grouped/R3
      - data/results/grouped/unequal
    outs:
      - scratch/verified.txt: {cache: false}
