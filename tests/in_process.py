"""Notebooks and printed commands, without the seconds that each new Python and kernel takes to start."""

import os
import re
import shlex
import subprocess
import sys
from itertools import groupby
from pathlib import Path
from unittest.mock import patch

import joblib
import matplotlib
import nbformat
from IPython.display import display
from matplotlib.figure import Figure
from nbformat.v4 import new_markdown_cell, new_notebook

from bikp import cli
from bikp.study import runner


def _draw_only(figure, *_, **__):
    """Whatever would fail in drawing still does. Layout and pixels, which take most of the time, are left to nbval."""
    figure.set_layout_engine("none")
    figure.draw_without_rendering()


def execute(source, parameters, root=None, draws=True):
    """What papermill does, in the working directory."""
    names = {"__name__": "__main__", "display": display}
    saving = patch.object(Figure, "savefig", _draw_only if draws else lambda *_, **__: None)
    with matplotlib.rc_context(), joblib.parallel_config("sequential"), saving:
        for cell in nbformat.read(source, 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
            if "parameters" in cell.metadata.get("tags", []):
                names |= parameters
    return new_notebook(cells=[new_markdown_cell(source.stem)])


def _is_plain_bikp(line):
    unquoted = re.sub(r"""'[^']*'|"[^"$`]*"|#.*""", "", line)
    return line.startswith("bikp ") and not re.search(r"[][|&;<>()$`*?{}~]", unquoted)


def run_commands(script):
    """Plain `bikp` lines run here, and those between them in a shell each, so they must share only files."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for plain, lines in groupby(script.replace("\\\n", "").splitlines(), _is_plain_bikp):
        if plain:
            with patch.object(runner, "_execute", execute), patch.object(sys, "path", list(sys.path)):
                for line in lines:
                    cli.main(shlex.split(line, comments=True)[1:])
        else:
            subprocess.run(["bash", "-e", "-o", "pipefail", "-c", "\n".join(lines)], env=environment, check=True)
