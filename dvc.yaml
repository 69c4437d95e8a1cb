# Each stage names only the modules it uses, so that a change to a plot or to another study recomputes nothing.
# Outputs are `cache: false` and committed to git: they can be read without running anything.
stages:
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
    params: [scatter_large_report]
    outs:
      - data/results/scatter/scatter_large_report: {cache: false}
      - figures/scatter/scatter_large_report: {cache: false}
      - notebooks/executed/scatter_large_report.ipynb: {cache: false}
    metrics:
      - data/results/scatter/scatter_large_report.json: {cache: false}

  benchmark:
    cmd: bikp run benchmark
    frozen: true
    deps:
      - notebooks/benchmark.ipynb
      - bikp/study/benchmark.py
    params: [benchmark]
    outs:
      - data/results/benchmark/fronts: {cache: false}
      - data/results/benchmark/approximations: {cache: false}
      - data/results/benchmark/benchmark: {cache: false}
      - notebooks/executed/benchmark.ipynb: {cache: false}
    metrics:
      - data/results/benchmark/benchmark.json: {cache: false}

  # Its output is not in git, so this stage runs on every fresh clone.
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
    outs:
      - scratch/verified.txt: {cache: false}
