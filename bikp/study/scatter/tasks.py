"""From the parameters of the comparison to its tasks. Every mistake in them is raised before anything runs."""

import inspect
from collections.abc import Mapping, Sequence

import pandas as pd

from bikp.study.inputs import method_digest, own_method
from bikp.study.parallel import Task
from bikp.study.paths import notice
from bikp.study.scatter.contest import CONTENDERS, NO_EFFORT, comparison_instance
from bikp.study.scatter.inputs import check_suitable, file_instances, ratio_setting
from bikp.support.errors import InputError
from bikp.support.scaling import check_count


def comparison_instances(
    source: str, sizes: Sequence[int], seed: int, capacity_ratio: float, files: Sequence[str] = ()
) -> list[Task]:
    """An instance of each size from `source`, or else the files."""
    if files:
        if source != "recipe":
            raise InputError(f"files take the place of generated instances, so source must be 'recipe', not {source!r}")
        return [
            {"source": "file", "seed": seed} | {key: value for key, value in task.items() if key != "constraints"}
            for task in file_instances(files, capacity_ratio)
        ]
    setting = ratio_setting(capacity_ratio)
    for size in sizes:
        check_suitable(comparison_instance(source, size, seed, capacity_ratio))
    return [{"source": source, "size": size, "seed": seed} | setting for size in sizes]


def contender_runs(efforts: Mapping[str, Sequence[int]], runs: int, methods: Mapping[str, str]) -> list[Task]:
    """The runs on any one instance: a method's last effort with every seed, and its others with one."""
    for label in methods:
        if label in CONTENDERS:
            raise InputError(f"{label!r} is one of the study's own methods; give yours another label")
        if not (isinstance(label, str) and label[:1].isalnum()):
            raise InputError(f"a method's label must be text that starts with a letter or a digit; got {label!r}")
    tasks = []
    for label in {**efforts, **methods}:
        steps, is_random, own = efforts.get(label, [NO_EFFORT]), label != "BCSS", {}
        if not isinstance(steps, list | tuple):
            raise InputError(f"the efforts of {label!r} must be a list, like [1, 5]; got {steps!r}")
        if label in methods:
            is_random = _takes_seed(label, methods[label], efforts.get(label, []))
            own = {"function": methods[label], "function_digest": method_digest(methods[label])}
        elif label not in CONTENDERS:
            raise InputError(f"efforts names {label!r}, which is neither in methods nor one of {list(CONTENDERS)}")
        tasks += [
            {"method": label, "effort": effort, "run": run, "full": effort == steps[-1]} | own
            for effort in steps
            for run in range(runs if effort == steps[-1] and is_random else 1)
        ]
    return tasks


def _takes_seed(label: str, place: str, steps: Sequence[int]) -> bool:
    """Raises if the function cannot be called as these efforts ask."""
    signature = inspect.signature(own_method(place))
    for effort in steps:
        check_count(effort, f"each effort of {label!r}")
    if len(steps) > 1 and "effort" not in signature.parameters:
        raise InputError(f"{label!r} has several efforts, but {place} has no parameter called effort")
    offered = ("seed", "time_limit", "effort") if steps else ("seed", "time_limit")
    try:
        signature.bind(None, **{name: None for name in offered if name in signature.parameters})
    except TypeError as error:
        raise InputError(f"{place} cannot be called with a problem alone: {error}") from None
    return "seed" in signature.parameters


def pass_on_warnings(summary: pd.DataFrame) -> None:
    """A worker's warnings would never reach the notebook, so they are saved with its rows."""
    if "warning" in summary:
        for method, texts in summary.dropna(subset="warning").groupby("method").warning:
            notice(f"{method} gave a warning in {len(texts)} of its runs. The first: {texts.iloc[0]}")
