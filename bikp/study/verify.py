"""The `verify` stage: solve a sample of every experiment again, and compare with the committed results."""

import hashlib
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from io import StringIO
from pathlib import Path

import pandas as pd
import yaml

from bikp.io.atomic import replacing
from bikp.study.cores import beyond, measure, probes
from bikp.study.experiment import Experiment, csv_text
from bikp.study.grouped import measure as grouped
from bikp.study.grouped import tradeoff
from bikp.study.paths import SCRATCH, own_files, project_root
from bikp.study.scatter import contest, gap, readings
from bikp.study.scatter import measure as large
from bikp.study.scatter import probes as reasons

STUDIES = {
    "cores": measure.EXPERIMENTS + probes.EXPERIMENTS + beyond.EXPERIMENTS,
    "scatter": [own for part in (contest, large, readings, reasons, gap) for own in part.EXPERIMENTS],
    "grouped": grouped.EXPERIMENTS + tradeoff.EXPERIMENTS,
}


def recompute(experiment: Experiment, folder: Path) -> tuple[int, list[str]]:
    """How many instances were solved again, and a line for each that disagrees with its saved rows."""
    summary = pd.read_csv(folder / "summary.csv")
    keys = [key for key in experiment.keys if key in summary]  # A setting at its default need not be saved.
    tasks = experiment.sample(summary)[keys].drop_duplicates().to_dict("records")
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


def altered_results(root: Path) -> Iterator[str]:
    """A line for each result that is not what the pipeline wrote, which covers the rows outside the sample."""
    for stage in yaml.safe_load((root / "dvc.lock").read_text(encoding="utf-8"))["stages"].values():
        for output in stage.get("outs", []):
            if output["path"].startswith("data/results/") and _dvc_hash(root / output["path"]) != output["md5"]:
                yield f"{output['path']} is not what dvc.lock records"


def _dvc_hash(path: Path) -> str:
    if path.is_file():
        return hashlib.md5(path.read_bytes()).hexdigest()
    files = sorted((file.relative_to(path).as_posix(), file) for file in own_files(path, "**/*"))
    listing = ", ".join(f'{{"md5": "{_dvc_hash(file)}", "relpath": "{name}"}}' for name, file in files)
    return hashlib.md5(f"[{listing}]".encode()).hexdigest() + ".dir"


def main() -> None:
    root = project_root()
    problems = list(altered_results(root))
    counts = []
    for study, experiments in STUDIES.items():
        for experiment in experiments:
            count, disagreements = recompute(experiment, root / "data" / "results" / study / experiment.name)
            print(f"{study}/{experiment.name}: {count} instances solved again, {len(disagreements)} disagreements")
            counts.append(count)
            problems += disagreements
    if problems:
        sys.exit("\n".join(["Verification failed:", *problems]))
    message = (
        f"Checked: {sum(counts):,} instances from {len(counts)} experiments were solved again, and agree with the "
        "committed results.\nEvery file of results has the checksum that dvc.lock records."
    )
    with replacing(root / SCRATCH / "verified.txt") as temporary:
        temporary.write_bytes(message.encode() + b"\n")
    print(message)


if __name__ == "__main__":
    main()
