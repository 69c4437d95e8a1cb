"""The package among processes: the cache of compiled code, Ctrl-C, cores and files."""

import _thread
import os
import pickle
import signal
import subprocess
import sys
import threading

import pytest

import bikp
from bikp import cli
from bikp.cli import commands
from bikp.io.atomic import replacing
from bikp.support import cpus, monitor

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and permissions")


IN_AN_IMPORT = """
class Swallowing:
    def find_spec(self, name, *_):
        if name == "numpy":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("as numpy's own loader reports it")
sys.meta_path.insert(0, Swallowing())
"""
COMPILING = "from bikp.support.first_call import never_interpret; never_interpret()"


@posix_only
@pytest.mark.parametrize(("setup", "flags"), [(IN_AN_IMPORT, []), (COMPILING, []), (COMPILING, ["--time-limit", "50"])])
@pytest.mark.slow
def test_ctrl_c_before_the_search_ends_the_command_quietly(repository, tmp_path, setup, flags):
    command = ["solve", repository / "data/examples/projects.csv", "--capacity", "9e5", "--minimize", "risk", *flags]
    call = [sys.executable, "-c", f"import signal, sys\n{setup}\nimport bikp.cli; bikp.cli.main()", *command]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen(call, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        if setup == COMPILING:
            assert "compiling" in process.stderr.readline()
            process.send_signal(signal.SIGINT)
        assert process.communicate() == ("", "bikp: interrupted\n") and process.returncode == 130


def test_ctrl_c_does_not_wait_for_the_compiler_to_save_a_brief_search(monkeypatch):
    has_compiled = threading.Event()

    def work(own):
        own.progress = 0.5
        _thread.interrupt_main()
        has_compiled.wait(10)

    monkeypatch.setattr(monitor, "is_compiling", lambda: True)
    monkeypatch.setattr(monitor, "clock", lambda: 0.0)
    with pytest.raises(KeyboardInterrupt) as stop:
        monitor.supervise(work, None)
    has_compiled.set()
    assert not isinstance(stop.value, bikp.Interrupted)


@pytest.mark.parametrize("kind", [bikp.Interrupted, lambda front: bikp.SearchTooLarge("why", front)])
def test_a_stop_travels_between_processes(kind):
    error = kind(bikp.solve(bikp.cores.example_1()))
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy)) == (type(error), str(error))
    assert copy.result.points.tolist() == error.result.points.tolist()


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu.max": "250000 100000"}, 3),
        ({"jobs/cpu.max": "50000 100000", "jobs/mine/cpu.max": "400000 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_cores_follow_the_affinity_and_the_quota(tmp_path, monkeypatch, files, cores):
    for name, text in (files | {"membership": "0::/jobs/mine"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(cpus, "CGROUPS", tmp_path)
    monkeypatch.setattr(cpus, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    assert cpus.usable_cores() == cores


def test_the_threads_flag_reaches_the_solver(repository, monkeypatch):
    seen = {}
    monkeypatch.setattr(commands, "solve", lambda problem, **given: seen.update(given) or bikp.solve(problem, **given))
    cli.main(["solve", str(repository / "data/examples/projects.csv"), "--capacity", "9e5", "--threads", "3"])
    assert seen["threads"] == 3


@posix_only
def test_overwriting_keeps_permissions_and_links(tmp_path):
    real, link = tmp_path / f"{'long' * 62}.csv", tmp_path / "link.csv"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real.name)
    with replacing(link) as temporary:
        temporary.write_text("new")
    assert link.is_symlink() and real.read_text() == "new" and real.stat().st_mode & 0o777 == 0o640
    assert len(list(tmp_path.iterdir())) == 2
