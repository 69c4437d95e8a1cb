"""A real scheduler and worker processes, on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import pytest
from distributed import Client

import bikp
from bikp.study import cluster
from bikp.study.cores.measure import measure_cores
from bikp.study.parallel import TasksFailed, parallel_map

pytestmark = pytest.mark.slow
TASKS = [{"kind": 1, "size": 30, "index": index, "seed": 0} for index in range(8)]


@pytest.fixture
def start_worker(tmp_path, monkeypatch):
    """Starts a scheduler, names it in the setting, and gives a function that adds a worker."""
    processes = []

    def start(*arguments, **environment):
        (folder := tmp_path / f"process {len(processes)}").mkdir()
        command = [
            Path(sys.executable).with_name("dask"),
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        processes.append(subprocess.Popen(command, cwd=folder, env=os.environ | environment, stderr=subprocess.DEVNULL))
        return processes[-1]

    def start_worker(**environment):
        worker = start("worker", address, "--nthreads", "1", "--no-nanny", **environment)
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(len(processes) - 1, timeout=60)
        return worker

    description = tmp_path / "scheduler.json"
    scheduler = start("scheduler", "--port", "0", "--scheduler-file", description)
    try:
        while scheduler.poll() is None and not (description.exists() and description.read_text().strip().endswith("}")):
            time.sleep(0.05)
        address = json.loads(description.read_text())["address"]
        monkeypatch.setenv("BIKP_SCHEDULER", address)
        yield start_worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_results_equal_the_local_ones_also_when_a_worker_is_killed(start_worker, tmp_path):
    expected = parallel_map(measure_cores, TASKS, tmp_path / "local", 1, local=True)
    doomed, survivor = start_worker(), start_worker()
    assert parallel_map(measure_cores, TASKS, tmp_path / "cluster") == expected

    def dying(doomed_pid=doomed.pid, **task):
        if os.getpid() == doomed_pid:
            os.kill(doomed_pid, 9)
        return measure_cores(**task), os.getpid()

    assert parallel_map(dying, TASKS, tmp_path / "killed") == [(result, survivor.pid) for result in expected]
    assert doomed.wait(30) == -9
    with pytest.raises(TasksFailed, match=r"1 of 9 (?s:.*)'kind': 99.*'seed': 0"):
        parallel_map(measure_cores, [*TASKS, TASKS[0] | {"kind": 99}], tmp_path / "failing")
    assert len(list((tmp_path / "failing").iterdir())) == len(TASKS)

    def become_another_python(**_):
        sysconfig.get_python_version = lambda: "3.99"

    with pytest.raises(bikp.InputError, match=r"joined during the run runs Python 3\.99"):
        parallel_map(become_another_python, TASKS, tmp_path / "late")
    with pytest.raises(bikp.InputError, match=r"worker tcp://\S+ runs Python 3\.99, and this is Python 3\.\d+; start"):
        parallel_map(measure_cores, TASKS, tmp_path / "early")


def test_no_workers_or_another_version(start_worker, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "WAIT_FOR_WORKERS_SECONDS", 0.5)
    with pytest.raises(bikp.InputError, match="has no workers"):
        parallel_map(measure_cores, TASKS, tmp_path / "saved")
    other = shutil.copytree(Path(bikp.__file__).parent, tmp_path / "other" / "bikp")
    (other / "newer.py").write_text("VERSION = 2\n")
    start_worker(PYTHONPATH=str(other.parent))
    with pytest.raises(bikp.InputError, match="another version of bikp"):
        parallel_map(measure_cores, TASKS, tmp_path / "saved")


def test_an_unreachable_scheduler(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:  # Ours, and not listening.
        reserved.bind(("127.0.0.1", 0))
        monkeypatch.setenv("BIKP_SCHEDULER", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
        with pytest.raises(bikp.InputError, match="cannot reach the Dask scheduler"):
            parallel_map(measure_cores, TASKS, tmp_path)
