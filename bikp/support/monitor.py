"""Time limits, Ctrl-C and progress, for solvers that spend their time in compiled code."""

import copy
import math
import numbers
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from typing import TypeVar

import numpy as np

from bikp.support.errors import InputError, Interrupted, SearchTooLarge
from bikp.support.kernel import clock, is_compiling

Result = TypeVar("Result")
POLL_SECONDS = 0.1
BRIEF_SECONDS = 1.0  # On Ctrl-C, the result of a shorter search is not worth waiting for the compiler.


class Monitor:
    """A solver's link to its caller: it polls `stopped` (kernels poll `flag`) and sets `progress`."""

    def __init__(self, time_limit: float | None = None, max_nodes: int | None = None) -> None:
        self.max_nodes = max_nodes  # for each integer program: a limit that, unlike time, repeats exactly
        self.threads: int | None = None  # for a plan, which by default takes two
        self.flag = np.zeros(1, np.uint8)
        self.deadline = math.inf if time_limit is None else clock() + time_limit
        self.progress = 0.0
        self.status: Callable[[], str] = str  # words for the progress bar

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - clock(), 0.0)

    @property
    def stopped(self) -> bool:
        return bool(self.flag[0]) or self.seconds_left == 0

    def stop(self) -> None:
        self.flag[0] = 1

    def for_part(self, share: float = 1.0, seconds: float = math.inf) -> "Monitor":
        """A monitor that stops with this one, or after a share of the time that is left, or after some seconds."""
        part = copy.copy(self)
        part.deadline = clock() + min(share * self.seconds_left, seconds)
        return part

    @contextmanager
    def alone(self) -> Iterator["Monitor"]:
        """A monitor with a flag of its own, which stops kernels at this deadline while the rest of the run goes on."""
        own, is_done = copy.copy(self), threading.Event()
        own.flag = np.array([self.stopped], np.uint8)

        def watch() -> None:
            while not (self.stopped or is_done.wait(POLL_SECONDS / 5)):
                pass
            own.stop()

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield own
        finally:
            is_done.set()


def check_time_limit(time_limit: float | None) -> None:
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and time_limit >= 0):
        raise InputError(f"time_limit must be a number of seconds, zero or more; got {time_limit!r}")


def supervise(work: Callable[[Monitor], Result], time_limit: float | None, progress: bool = False) -> Result:
    """Run `work` in a thread, which leaves this one free to watch the clock and receive Ctrl-C.

    Whatever may compile belongs here: in the main thread, the compiler's callbacks would swallow a Ctrl-C.
    """
    monitor, start = Monitor(time_limit), clock()
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work(monitor))
        except BaseException as error:
            outcome.set_exception(error)

    with ExitStack() as stack:
        stack.callback(monitor.stop)
        if progress:
            from tqdm import tqdm

            bar = stack.enter_context(tqdm(total=1.0, bar_format="{l_bar}{bar}| {elapsed}{postfix}", leave=False))
        try:
            threading.Thread(target=run, daemon=True).start()
            while not wait([outcome], min(POLL_SECONDS, monitor.seconds_left or POLL_SECONDS)).done:
                if monitor.stopped:
                    monitor.stop()
                if progress:
                    bar.n = monitor.progress
                    bar.set_postfix_str(monitor.status())
        except KeyboardInterrupt:
            has_only_begun = is_compiling() and clock() - start < BRIEF_SECONDS
            monitor.stop()
            while not wait([outcome], POLL_SECONDS).done:
                if is_compiling() and (has_only_begun or not monitor.progress):  # That takes seconds.
                    raise
            if (error := outcome.exception()) is None:
                raise Interrupted(outcome.result()) from None
            if isinstance(error, SearchTooLarge) and error.result is not None:
                raise Interrupted(error.result) from None
            raise KeyboardInterrupt from error  # A caller that handles the error would go on.
    return outcome.result()


def interruptibly(work: Callable[[], Result]) -> Result:
    """Run something that may compile, and has no partial result to offer."""
    try:
        return supervise(lambda _: work(), None)
    except Interrupted:
        raise KeyboardInterrupt from None
