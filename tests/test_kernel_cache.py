"""The cache of compiled code never serves stale code, and nothing in its folder can break a run."""

import importlib
import os
import sys
from unittest.mock import Mock

import pytest

HELPER = "from bikp.support.kernel import kernel\nFACTOR = {}\n@kernel\ndef answer(x):\n    return FACTOR * x\n"
CALLER = """from cached_helper import answer
from bikp.support.kernel import kernel
@kernel
def call(x):
    return answer(x)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "cached_helper.py").write_text(HELPER.format(2))
    (tmp_path / "cached_caller.py").write_text(CALLER)
    yield tmp_path
    del sys.modules["cached_helper"], sys.modules["cached_caller"]


def reloaded(argument=1):
    """The answer, and whether it came from the cache."""
    for name in ("cached_helper", "cached_caller"):
        module = importlib.reload(importlib.import_module(name))
    return module.call(argument), bool(module.call.stats.cache_hits)


def test_an_edit_reaches_the_kernels_that_use_it_and_a_comment_does_not(folder):
    assert reloaded() == (2, False)
    (folder / "cached_helper.py").write_text("# A comment.\n" + HELPER.format(2))
    assert reloaded() == (2, True)
    (folder / "cached_helper.py").write_text(HELPER.format(3))
    assert [reloaded(), reloaded()] == [(3, False), (3, True)]
    (folder / "cached_helper.py").write_text(HELPER.format(3).replace("*", "+"))
    assert reloaded() == (4, False)


def test_a_failed_write_never_brings_back_the_old_code(folder, monkeypatch):
    reloaded()
    (folder / "cached_helper.py").write_text(HELPER.format(3))
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", Mock(side_effect=OSError("the disk is full")))
        assert reloaded() == (3, False)
    assert reloaded() == (3, False) and not list(folder.rglob("*.tmp"))


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:200], lambda data: data[:-9] + bytes(9)])
def test_a_damaged_file_is_a_miss_and_is_mended(folder, damage):
    reloaded()
    for path in folder.rglob("*.nbc"):
        path.write_bytes(damage(path.read_bytes()))
    assert [reloaded(), reloaded()] == [(2, False), (2, True)]


def test_two_signatures_never_share_a_file(folder):
    reloaded(1), reloaded(0.25)
    assert [reloaded(1), reloaded(0.25)] == [(2, True), (0.5, True)] and len(list(folder.rglob("*.call.*"))) == 2


def test_the_order_of_a_named_tuples_fields_counts(folder):
    pair = "import typing\nclass Pair(typing.NamedTuple):\n    {}: int\n    {}: int\n"
    code = "from bikp.support.kernel import kernel\n@kernel\ndef answer(x):\n    return x.a\n"
    for fields, expected in (("ab", 1), ("ba", 2)):
        (folder / "cached_helper.py").write_text(pair.format(*fields) + code)
        helper = importlib.reload(importlib.import_module("cached_helper"))
        assert importlib.reload(importlib.import_module("cached_caller")).call(helper.Pair(1, 2)) == expected


@pytest.mark.parametrize(
    "part",
    [
        "numba.core.caching.FunctionCache.__init__",
        "numba.core.caching.CompileResultCacheImpl.check_cachable",
        "numba.core.caching.CompileResultCacheImpl.reduce",
        "numba.core.codegen.CPUCodegen.magic_tuple",
        "bikp.support.kernel_cache._described",
    ],
)
def test_any_error_in_the_private_parts_of_numba_is_a_miss(folder, monkeypatch, part):
    monkeypatch.setattr(part, Mock(side_effect=TypeError("it has changed")))
    assert [reloaded(), reloaded()] == [(2, False), (2, False)]
