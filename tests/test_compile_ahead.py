"""`bikp compile` leaves nothing for a later command to compile, or says why not."""

import ast
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from numba.core.registry import CPUDispatcher

from bikp import cli
from bikp.cli import ahead, commands
from bikp.support.first_call import kernels
from bikp.support.kernel_cache import KernelCache


@pytest.fixture(autouse=True)
def alone(monkeypatch):
    monkeypatch.setattr(ahead, "usable_cores", lambda: 1)
    monkeypatch.setattr(ahead, "kernels", {name: own for name, own in kernels.items() if name[0].startswith("bikp.")})


@pytest.mark.slow
def test_every_kernel_that_python_calls_is_reached(monkeypatch, capsys):
    reached, call = set(), CPUDispatcher.__call__
    monkeypatch.setattr(CPUDispatcher, "__call__", lambda own, *values: reached.add(own) or call(own, *values))
    cli.main(["compile"])
    assert "Everything is compiled, and kept under" in capsys.readouterr().out
    missed = set()
    for name, module in list(sys.modules.items()):
        if (
            name.startswith("bikp.")
            and name != "bikp.support.kernel"
            and module.__name__ == name
            and getattr(module, "__file__", None)
        ):
            for node in ast.parse(Path(module.__file__).read_text("utf-8")).body:
                is_kernel = any(ast.unparse(mark).endswith("kernel") for mark in getattr(node, "decorator_list", []))
                if not is_kernel and "kernel(" not in ast.unparse(node):
                    used = (vars(module).get(own.id) for own in ast.walk(node) if isinstance(own, ast.Name))
                    missed |= {own for own in used if isinstance(own, CPUDispatcher)} - reached
    assert not {own.__name__ for own in missed if own.targetoptions.get("inline") != "always"}


def test_no_folder_is_an_error(monkeypatch):
    monkeypatch.setattr(commands, "can_cache", lambda: False)
    with pytest.raises(SystemExit, match="set NUMBA_CACHE_DIR"):
        cli.main(["compile"])


def test_a_failed_write_is_an_error(monkeypatch):
    monkeypatch.setattr(ahead, "JOBS", ahead.JOBS[:1])
    monkeypatch.setattr(KernelCache, "holds", Mock(return_value=False))
    with pytest.raises(SystemExit, match="could not be written under"):
        cli.main(["compile"])
