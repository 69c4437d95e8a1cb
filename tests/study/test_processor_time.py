"""The timings of the study with grouped items leave out no work."""

import time
from concurrent.futures import ThreadPoolExecutor

from bikp.study.grouped.inputs import on_cpu


def test_work_in_another_thread_is_counted():
    """HiGHS runs in one. The work is measured out on the processor's clock, so no machine is too slow or too fast."""

    def work():
        start = time.thread_time()
        while time.thread_time() - start < 0.1:
            pass

    with ThreadPoolExecutor(1) as other:
        _, seconds = on_cpu(lambda: other.submit(work).result())
    assert seconds >= 0.09
