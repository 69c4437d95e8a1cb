"""Derives the code that each stage of dvc.yaml depends on. `python -m bikp.study.pipeline` writes it there."""

import json
import re
import textwrap
from pathlib import Path

import yaml

from bikp.imports import PACKAGE, file_of, imported_by, reached_from, source_of
from bikp.io.atomic import replacing
from bikp.solve import METHODS
from bikp.study.paths import own_files, project_root

# These are imported inside the methods that need them, so only a notebook that calls one depends on them.
ON_DEMAND = {"drawing.py": ".plot(", "page.py": ".to_html("}


def code_of(command: str, root: Path) -> set[Path]:
    """The files that a stage's notebook or module imports, directly or not, and the methods that they name."""
    *program, name = command.split()[:3]
    if program == ["python", "-m"]:
        code = f"from {name} import main"
    else:
        cells = json.loads((root / "notebooks" / f"{name}.ipynb").read_bytes())["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")

    def imports(path: Path) -> set[Path]:
        at_top, every = imported_by(source_of(path), deferred=False), imported_by(source_of(path))
        return at_top | {other for other in every if ON_DEMAND.get(other.name, "") in code}

    files = reached_from(imported_by(code), imports)
    if PACKAGE / "solve.py" in files:
        callers = code + "".join(source_of(path) for path in files if PACKAGE / "study" in path.parents)
        named = [place for method, place in METHODS.items() if method == "exact" or f'"{method}"' in callers]
        files |= reached_from(filter(None, (file_of(place.partition(":")[0]) for place in named)), imports)
    return files


def _in_brief(files: set[Path], folder: Path = PACKAGE) -> list[Path]:
    """A folder stands for its files when all of them that hold code are needed."""
    if {path for path in own_files(folder, "**/*.py") if "import " in source_of(path)} <= files:
        return [folder]
    inner = [path.parent for path in own_files(folder, "*/__init__.py")]
    own = [path for path in files if path.parent == folder and "import " in source_of(path)]
    return sorted(own) + [p for f in inner for p in _in_brief(files, f)]


def with_derived_deps(text: str, root: Path) -> str:
    """The text of dvc.yaml, with the deps under bikp/ of each stage replaced by the derived ones."""
    for name, stage in yaml.safe_load(text)["stages"].items():
        code = [path.relative_to(PACKAGE.parent).as_posix() for path in _in_brief(code_of(stage["cmd"], root))]
        deps = ", ".join([*(path for path in stage["deps"] if Path(path).parts[0] != "bikp"), *code])
        listed = "\n      ".join(textwrap.wrap(f"[{deps}]", 104))
        # A stage that repeats another's deps by an alias has no list of its own.
        text = re.sub(rf"(\n  {name}:\n(?:    .*\n)*?    deps: (?:&\w+ )?)\[[^]]*\]", rf"\1{listed}", text)
    return text


def main() -> None:
    path = project_root() / "dvc.yaml"
    text = with_derived_deps(path.read_text(encoding="utf-8"), path.parent)
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode())


if __name__ == "__main__":
    main()
