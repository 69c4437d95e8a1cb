"""Where things are, whichever folder a notebook was started in."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
SCRATCH = "scratch"


def project_root() -> Path:
    """The checkout around the working directory, or that directory itself outside one."""
    here = Path.cwd()
    return next((folder for folder in (here, *here.parents) if (folder / "bikp" / "study").is_dir()), here)


def shipped(relative: str) -> Path:
    """A file of the repository that the wheel carries too."""
    in_wheel = PACKAGE / "shipped"
    return (in_wheel if in_wheel.is_dir() else PACKAGE.parent) / relative


def public_data() -> Path:
    """The folder of other people's instances; docs/benchmarks.md says how to fill it."""
    return project_root() / os.environ.get("BIKP_PUBLIC_DATA", "data/external")
