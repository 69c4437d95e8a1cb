"""A process that works on a spare core, and ends with this one at the latest. Nothing may depend on its success."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any


def start_helper(jobs: Sequence[Callable[[], Any]]) -> None:
    if not Path(sys.executable or "").name.lower().startswith("python"):  # Python is embedded in another program.
        return
    with suppress(Exception):
        message = pickle.dumps(pickle.dumps(jobs))  # Twice, so that the helper can read it all before slow imports.
        helper: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(_end, helper)
        helper.stdin.write(message)
        helper.stdin.flush()


def _end(helper: "subprocess.Popen[bytes]") -> None:
    helper.kill()
    helper.wait()


def _leave_with_the_parent() -> None:
    """However the parent ends, its pipe closes."""
    sys.stdin.buffer.read()
    os._exit(0)


if __name__ == "__main__":
    message = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_leave_with_the_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(5)  # The user's search comes first.
    for job in pickle.loads(message):
        job()
    os._exit(0)
