"""A kernel is interpreted until that has taken too long, and nothing but time shows when it was compiled."""

import importlib
import itertools
import os
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import numpy as np
import pytest

from bikp.support import first_call, interpreter
from bikp.support.helper import start_helper
from bikp.support.kernel import clock

KERNELS = """
import math
from bikp.support.kernel import is_raised, kernel, next_random
@kernel
def count(totals, turns, flag):
    for _ in range(turns):
        totals[0] += 1
    return totals[0], is_raised(flag) > 0
@kernel
def wild(a, b, state):
    return a * a, a // b, a / b, a / 3, float(a) / float(b), int(a / 7) * a, next_random(state, 10**9)
@kernel
def logarithm(value):
    return math.log(value)
"""
FOR_HOURS = 10**11


@pytest.fixture
def toys(tmp_path, monkeypatch):
    """Kernels that are in no cache. The allowances are for one process, whose helpers do not start."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    monkeypatch.setattr(first_call, "allowances", [100.0, 100.0])
    monkeypatch.setattr(first_call, "kernels", {})
    monkeypatch.setattr(first_call, "_spent", defaultdict(float))
    monkeypatch.setattr(first_call, "start_helper", Mock())
    monkeypatch.setattr(first_call, "usable_cores", lambda: 2)
    monkeypatch.setattr(interpreter, "thread_time", itertools.count().__next__)  # A second passes at each look.
    (tmp_path / "toy_kernels.py").write_text(KERNELS)
    yield importlib.import_module("toy_kernels")
    del sys.modules["toy_kernels"]


def count(toys, turns, flag=None):
    return toys.count(np.array([5]), turns, np.zeros(1, np.uint8) if flag is None else flag)


def test_a_short_call_is_interpreted_and_a_long_one_starts_again_compiled(toys):
    assert count(toys, 10) == (15, False) and not toys.count.signatures
    assert count(toys, FOR_HOURS) == (FOR_HOURS + 5, False) and toys.count.signatures


def test_a_kernel_in_the_cache_is_loaded(toys):
    count(toys, FOR_HOURS)
    assert count(importlib.reload(toys), 1) == (6, False) and toys.count.stats.cache_hits


def test_starting_again_does_not_undo_a_stop(toys, monkeypatch):
    flag, looks = np.zeros(1, np.uint8), itertools.count()

    def stop_at_the_fifth_look():
        flag[0] |= (look := next(looks)) == 5
        return look

    monkeypatch.setattr(interpreter, "thread_time", stop_at_the_fifth_look)
    assert count(toys, FOR_HOURS, flag) == (FOR_HOURS + 5, True)


def test_threads_share_one_switch(toys):
    turns = [10, FOR_HOURS, 20, FOR_HOURS] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda own: count(toys, own)[0] - 5, turns)) == turns
    assert len(first_call.allowances) == 1


def test_the_clock_stands_still_while_a_kernel_is_interpreted(toys, monkeypatch):
    readings = []
    monkeypatch.setattr(interpreter, "thread_time", lambda: readings.append(clock()) or 0)
    count(toys, 10_000)
    assert len(readings) > 10 and len(set(readings)) == 1


@pytest.mark.filterwarnings("error")
def test_numbers_wrap_and_divide_as_in_compiled_code(toys):
    def results():
        cases = [(2**62 + 1, 0), (2**53 + 1, 3), (-7, 2)]
        return repr([toys.wild(a, b, np.full(1, 2**63 + 1, np.uint64)) for a, b in cases])

    interpreted = results()
    assert not toys.wild.signatures
    first_call.never_interpret()
    assert results() == interpreted and toys.wild.signatures


def test_what_python_refuses_is_compiled(toys):
    assert toys.logarithm(0.0) == -np.inf and toys.logarithm.signatures


@pytest.mark.slow
def test_a_helper_compiles_the_others_into_the_cache(toys):
    toys.logarithm(1.0)
    count(toys, FOR_HOURS)
    (jobs,) = first_call.start_helper.call_args.args
    started = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("atexit.register", lambda _, process: started.append(process))
        patch.delenv("NUMBA_CACHE_DIR", raising=False)
        start_helper(jobs)
    with started[0] as helper:
        helper.wait()
    assert toys.logarithm(1.0) == 0 and toys.logarithm.stats.cache_hits


@pytest.mark.skipif(os.name != "posix", reason="the helper inherits a pipe")
@pytest.mark.parametrize("ending", ["sys.exit()", "os.kill(os.getpid(), 9)"])
def test_a_helper_ends_with_its_parent(ending):
    code = f"""
import functools, os, subprocess, sys, time
from bikp.support.helper import start_helper
subprocess.Popen = functools.partial(subprocess.Popen, pass_fds=[os.dup(1)])
start_helper([functools.partial(time.sleep, 100)])
print(os.waitpid(-1, os.WNOHANG), flush=True)
{ending}"""
    # The output ends only when the helper has let go of it too.
    assert subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, timeout=60).stdout == b"(0, 0)\n"
