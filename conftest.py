"""How the suite is shared between pytest's workers, and that it runs compiled."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import pytest
from xdist.scheduler import LoadScopeScheduling

from bikp.support.first_call import never_interpret

never_interpret()  # Tests are of the compiled kernels, unless they ask for the interpreter.

# The long ones start early, so that both workers end together. While the notebooks compile the kernels, the other
# worker takes groups that need few of them, and later finds them in the cache.
FIRST = ["notebooks", "test_verdicts", "test_explorer", "test_layout", "test_site", "test_released", "test_exact"]
FIRST += ["test_rules_and_criteria", "test_wild_numbers", "test_recipes", "test_install", "test_runner"]


def group_of(node_id: str) -> str:
    """A file's tests share fixtures. The notebooks share scratch/, where a report must not meet half of a run."""
    path = PurePath(node_id.partition("::")[0])
    return "notebooks" if path.suffix == ".ipynb" else path.stem


class ByGroup(LoadScopeScheduling):
    def _split_scope(self, nodeid: str) -> str:
        return group_of(nodeid)


def pytest_xdist_make_scheduler(config: pytest.Config, log: Any) -> ByGroup:
    return ByGroup(config, log)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item: pytest.Item) -> Iterator[None]:
    """A notebook's kernel starts here. For its few instances, starting workers would take longer than the work."""
    with pytest.MonkeyPatch.context() as patch:
        if group_of(item.nodeid) == "notebooks":
            patch.setenv("LOKY_MAX_CPU_COUNT", "1")
        return (yield)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if group_of(item.nodeid) == "notebooks":
            item.add_marker(pytest.mark.slow)
    places = {group: place for place, group in enumerate(FIRST)}
    items.sort(key=lambda item: places.get(group_of(item.nodeid), len(FIRST)))
