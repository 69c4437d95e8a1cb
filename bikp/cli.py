"""The `bikp` command."""

import argparse
import sys

from bikp.errors import InputError


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="bikp")
    run = parser.add_subparsers(dest="command", required=True).add_parser("run", help="run a notebook of the studies")
    run.add_argument("notebook", help="a notebook's name, or a path to one")
    run.add_argument("-p", "--parameter", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"))
    run.add_argument("--stage", help="the section of params.yaml to use; by default the notebook's name")
    options = parser.parse_args(arguments)
    from bikp.study.runner import NotebookFailed, run_notebook

    try:
        print(f"Wrote {run_notebook(options.notebook, dict(options.parameter), options.stage)}")
    except (InputError, NotebookFailed) as error:
        sys.exit(f"bikp: {error}")
