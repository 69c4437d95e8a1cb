import os
import signal
import subprocess
import sys
import time

import pytest

from bikp.study.cores.measure import measure_cores
from bikp.study.parallel import TasksFailed, parallel_map


@pytest.mark.slow
def test_results_do_not_depend_on_the_workers(tmp_path):
    tasks = [{"kind": 1, "size": 30, "index": index, "seed": 0} for index in range(6)]
    alone, together = (parallel_map(measure_cores, tasks, tmp_path / str(workers), workers) for workers in (1, 2))
    assert alone == together
    assert alone[0] != alone[1]


def test_a_failure_is_named_and_only_missing_work_is_repeated(tmp_path):
    calls, broken = [], {2}

    def square(seed):
        calls.append(seed)
        return seed**2 // (seed not in broken)

    tasks = [{"seed": seed} for seed in range(4)]
    with pytest.raises(TasksFailed, match=r"\{'seed': 2\}: ZeroDivisionError"):
        parallel_map(square, tasks, tmp_path, 1)
    assert calls == [0, 1, 2, 3]
    broken.clear()
    truncated = next(tmp_path.iterdir())
    truncated.write_bytes(truncated.read_bytes()[:-2])
    assert parallel_map(square, tasks, tmp_path, 1) == [0, 1, 4, 9]
    assert len(calls) == 6


@pytest.mark.skipif(os.name != "posix", reason="kills a process group")
@pytest.mark.slow
def test_a_killed_run_resumes(tmp_path):
    script = """
import pathlib, time
from bikp.study.parallel import parallel_map
def work(index):
    while index >= 3 and not pathlib.Path("second").exists():
        time.sleep(0.05)
    return "second" if pathlib.Path("second").exists() else "first"
print(*parallel_map(work, [{"index": index} for index in range(5)], pathlib.Path("saved"), 2))
"""
    run = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, start_new_session=True)
    while run.poll() is None and len(list(tmp_path.glob("saved/[!.]*"))) < 3:
        time.sleep(0.05)
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()
    (tmp_path / "second").touch()
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert output.split() == ["first"] * 3 + ["second"] * 2
