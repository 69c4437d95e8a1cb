"""`origin.json`: which code, settings and machine a folder of measurements came from."""

import hashlib
import json
import os
import platform
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import yaml

from bikp.io.atomic import replacing
from bikp.study.paths import PACKAGE, own_files, shipped

NAME = "origin.json"
LIBRARIES = ("bikp", "numpy", "numba", "scipy", "pandas", "highspy", "moocore", "ortools", "pymoo", "gurobipy")


def code_of(study: str, experiment: str) -> dict[str, Any]:
    """What the stage that measures this experiment depends on, and its digest. Without a stage, the whole package."""
    stage = _stage_of(f"{study}/{experiment}")
    paths = [path for path in (_stages()[stage]["deps"] if stage else ["bikp"]) if not path.startswith("data/")]
    return {"digest": _digest_as_loaded(tuple(paths)), "paths": paths}


@cache
def _digest_as_loaded(paths: tuple[str, ...]) -> str:
    """An edit during a long notebook must not lend its digest to the later experiments."""
    return digest_of_code(paths)


def measurements() -> Iterator[tuple[str, Path]]:
    """Each committed folder of measurements, with its stage. A report's own folder bears its stage's name."""
    for name, stage in _stages().items():
        for folder in map(shipped, _outputs(stage)):
            if (folder / "summary.csv").exists() and folder.name != name:
                yield name, folder


def _stage_of(folder: str) -> str | None:
    return next((name for name, stage in _stages().items() if f"data/results/{folder}" in _outputs(stage)), None)


def _section(stage: str) -> Any:
    """The stage's part of params.yaml, which only a checkout has."""
    path = shipped("params.yaml")
    section = yaml.safe_load(path.read_text(encoding="utf-8")).get(stage) if path.exists() else None
    return json.loads(json.dumps(section))  # as it reads back from an origin


@cache
def _stages() -> dict[str, Any]:
    path = shipped("dvc.yaml")
    return yaml.safe_load(path.read_text(encoding="utf-8"))["stages"] if path.exists() else {}


def _outputs(stage: dict[str, Any]) -> list[str]:
    return [path for output in stage.get("outs", []) for path in (output if isinstance(output, dict) else [output])]


def digest_of_code(paths: Sequence[str]) -> str:
    """Of the Python files under these paths, and of the code cells of these notebooks."""
    texts = []
    for path in paths:
        if path.endswith(".ipynb") and shipped(path).exists():
            cells = json.loads(shipped(path).read_text(encoding="utf-8"))["cells"]
            texts += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        else:
            place = PACKAGE.parent / path
            files = [place] if place.is_file() else own_files(place, "**/*.py")
            texts += [file.read_text(encoding="utf-8") for file in files]
    return _digest("\0".join(texts).encode())


def write_origin(folder: Path, code: dict[str, Any], tasks: Sequence[dict[str, Any]], is_local: bool) -> None:
    """For the tables that a run has just saved there."""
    on_cluster = os.environ.get("BIKP_SCHEDULER") and not is_local
    name = f"{folder.parent.name}/{folder.name}"
    # Elsewhere a run may have overridden params.yaml.
    stage = _stage_of(name) if folder.resolve() == shipped(f"data/results/{name}").resolve() else None
    origin = {
        "stage": stage and {"name": stage, "params": _section(stage)},
        "code": code,
        "parameters": _settings(tasks),
        "instances": len(tasks),
        "date": datetime.now(UTC).date().isoformat(),
        "versions": {"python": platform.python_version()} | dict(_versions()),
        "processor": "those of a cluster" if on_cluster else processor(),
        "tables": _checksums(folder),
    }
    with replacing(folder / NAME) as temporary:
        temporary.write_bytes(json.dumps(origin, indent=1, ensure_ascii=False, default=str).encode() + b"\n")


def read_origin(folder: Path) -> dict[str, Any] | None:
    """None for the results of a release that wrote none."""
    return json.loads((folder / NAME).read_text(encoding="utf-8")) if (folder / NAME).exists() else None


def is_current(origin: dict[str, Any] | None) -> bool:
    """Whether it ran with today's code and, if it is a stage's, with today's params.yaml."""
    if origin is None:
        return False
    has_params = not (stage := origin.get("stage")) or _section(stage["name"]) in (None, stage["params"])
    return has_params and origin["code"]["digest"] == digest_of_code(origin["code"]["paths"])


def altered_tables(folder: Path, origin: dict[str, Any]) -> list[str]:
    """The tables that were edited, added or removed after the run."""
    then, now = origin["tables"], _checksums(folder)
    return sorted(name for name in then | now if then.get(name) != now.get(name))


def processor() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text(encoding="utf-8")) if info.exists() else None
    return named[1] if named else platform.processor() or platform.machine()


def _settings(tasks: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """For each argument of the measurement, its one value or all its values."""
    settings: dict[str, Any] = {}
    for name in dict.fromkeys(name for task in tasks for name in task):
        values = list({repr(task[name]): task[name] for task in tasks if name in task}.values())
        if len(values) > 3 and type(values[0]) is int and values == list(range(values[0], values[0] + len(values))):
            settings[name] = f"{values[0]} to {values[-1]}"
        else:
            settings[name] = values if len(values) > 1 else values[0]
    return settings


def _versions() -> Iterator[tuple[str, str]]:
    for library in LIBRARIES:
        try:
            yield library, version(library)
        except PackageNotFoundError:
            continue


def _checksums(folder: Path) -> dict[str, str]:
    return {path.name: _digest(path.read_bytes()) for path in own_files(folder, "*.csv")}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
