"""The `verify` stage: solve the exact replications and a sample of the rest again, and compare with what is saved."""

import sys
import tempfile
from dataclasses import replace
from io import StringIO
from pathlib import Path

import pandas as pd

from bikp.io.atomic import replacing
from bikp.study.checksums import altered_results
from bikp.study.cores import beyond, measure, probes
from bikp.study.experiment import Experiment, csv_text
from bikp.study.grouped import measure as grouped
from bikp.study.grouped import tradeoff
from bikp.study.paths import SCRATCH, project_root
from bikp.study.scatter import contest, gap, readings
from bikp.study.scatter import measure as large
from bikp.study.scatter import probes as reasons

STUDIES = {
    "cores": measure.EXPERIMENTS + probes.EXPERIMENTS + beyond.EXPERIMENTS,
    "scatter": [own for part in (contest, large, readings, reasons, gap) for own in part.EXPERIMENTS],
    "grouped": grouped.EXPERIMENTS + tradeoff.EXPERIMENTS,
}
# The cores tables and Table II of scatter search, on the authors' own instances.
IN_FULL = [measure.ORIGINAL, large.ORIGINAL]


def recompute(experiment: Experiment, folder: Path) -> tuple[int, list[str]]:
    """How many instances were solved again, and a line for each that disagrees with its saved rows."""
    summary = pd.read_csv(folder / "summary.csv")
    keys = [key for key in experiment.keys if key in summary]  # A setting at its default need not be saved.
    chosen = summary if experiment in IN_FULL else experiment.sample(summary)
    tasks = chosen[keys].drop_duplicates().to_dict("records")
    with tempfile.TemporaryDirectory() as checkpoints:
        tables = replace(experiment, local=True).run(tasks, Path(checkpoints))
    disagreements = []
    for table in sorted(tables.keys() - {"timings"}):
        fresh = _rows_by_task(csv_text(tables[table]), keys, list(tables[table]))
        # A column that a reader added in the notebook is not the package's to check.
        saved = _rows_by_task((folder / f"{table}.csv").read_text(encoding="utf-8"), keys, list(tables[table]))
        for task, rows in fresh.items():
            if rows != saved.get(task):
                disagreements.append(f"{experiment.name}/{table}.csv differs for {dict(zip(keys, task, strict=True))}")
    return len(tasks), disagreements


def _rows_by_task(text: str, keys: list[str], columns: list[str]) -> dict[tuple[str, ...], list[dict[str, str]]]:
    rows: dict[tuple[str, ...], list[dict[str, str]]] = {}
    for row in pd.read_csv(StringIO(text), dtype=str, keep_default_na=False).to_dict("records"):
        rows.setdefault(tuple(row[key] for key in keys), []).append({name: row.get(name, "") for name in columns})
    return rows


def main() -> None:
    root = project_root()
    problems = list(altered_results(root))
    counts: dict[bool, list[int]] = {True: [], False: []}
    for study, experiments in STUDIES.items():
        for experiment in experiments:
            count, disagreements = recompute(experiment, root / "data" / "results" / study / experiment.name)
            print(f"{study}/{experiment.name}: {count} instances solved again, {len(disagreements)} disagreements")
            counts[experiment in IN_FULL].append(count)
            problems += disagreements
    if problems:
        sys.exit("\n".join(["Verification failed:", *problems]))
    message = (
        f"Checked: all {sum(counts[True]):,} of the authors' instances behind the cores tables and Table II, and "
        f"{sum(counts[False]):,} from {len(counts[False])} other experiments, were solved again and agree with the "
        "saved results.\nEvery file of results has its recorded checksum."
    )
    with replacing(root / SCRATCH / "verified.txt") as temporary:
        temporary.write_bytes(message.encode() + b"\n")
    print(message)


if __name__ == "__main__":
    main()
