"""Whether the saved results are still what their runs wrote."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

import yaml

from bikp.study.origin import NAME, altered_tables, read_origin
from bikp.study.paths import own_files


def altered_results(root: Path, frozen_only: bool = False) -> Iterator[str]:
    """A line for each. Measurements are held to their origin, which DVC cannot write, and all results to dvc.lock.

    `frozen_only` holds to dvc.lock only what DVC would not compute again.
    """
    frozen = {name for name, stage in _stages(root / "dvc.yaml").items() if stage.get("frozen")}
    for name, stage in _stages(root / "dvc.lock").items():
        for output in stage.get("outs", []):
            path = output["path"]
            is_locked = name in frozen or (path.startswith("data/results/") and not frozen_only)
            if unlike_the_run := _against_origin(root, path):
                yield from unlike_the_run
            elif is_locked and _dvc_hash(root / path) != output["md5"]:
                yield f"{path} is not what dvc.lock records"


def _against_origin(root: Path, path: str) -> list[str]:
    try:
        origin = read_origin(root / path)
        tables = [] if origin is None else altered_tables(root / path, origin)
    except (ValueError, KeyError, TypeError):
        return [f"{path}/{NAME} is damaged"]
    return [f"{path}/{table} is not what its run wrote" for table in tables]


def _stages(path: Path) -> dict[str, dict]:
    return yaml.safe_load(path.read_text(encoding="utf-8"))["stages"] if path.exists() else {}


def _dvc_hash(path: Path) -> str:
    if path.is_file():
        return hashlib.md5(path.read_bytes()).hexdigest()
    files = sorted((file.relative_to(path).as_posix(), file) for file in own_files(path, "**/*"))
    listing = ", ".join(f'{{"md5": "{_dvc_hash(file)}", "relpath": "{name}"}}' for name, file in files)
    return hashlib.md5(f"[{listing}]".encode()).hexdigest() + ".dir"
