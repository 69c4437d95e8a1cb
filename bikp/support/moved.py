"""Released import paths whose modules now live elsewhere."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "bikp.archive": "bikp.support.archive",
    "bikp.cores.relaxation": "bikp.relaxation",
    "bikp.errors": "bikp.support.errors",
    "bikp.grouped.instances": "bikp.grouped.paper.instances",
    "bikp.grouped.tight": "bikp.grouped.paper.tight",
    "bikp.monitor": "bikp.support.monitor",
    "bikp.scaling": "bikp.support.scaling",
    "bikp.study.benchmark": "bikp.study.benchmarks.measures",
    "bikp.study.beyond.gap": "bikp.study.scatter.gap",
    "bikp.study.beyond.gap_analysis": "bikp.study.released.scatter_gap",
    "bikp.study.beyond.growth": "bikp.study.cores.beyond",
    "bikp.study.beyond.growth_fit": "bikp.study.cores.growth_fit",
    "bikp.study.beyond.growth_laws": "bikp.study.cores.growth_laws",
    "bikp.study.beyond.growth_report": "bikp.study.released.cores_beyond",
    "bikp.study.beyond.tradeoff": "bikp.study.grouped.tradeoff",
    "bikp.study.beyond.tradeoff_analysis": "bikp.study.released.grouped_appendices",
    "bikp.study.beyond.tradeoff_figures": "bikp.study.grouped.tradeoff_figures",
    "bikp.study.book.cores_bands": "bikp.study.cores.band_figures",
    "bikp.study.book.cores_beyond": "bikp.study.released.cores_beyond",
    "bikp.study.book.cores_experiments": "bikp.study.released.cores",
    "bikp.study.book.cores_idea": "bikp.study.cores.idea_figures",
    "bikp.study.book.everyday": "bikp.study.released.everyday",
    "bikp.study.book.grouped_experiments": "bikp.study.released.grouped",
    "bikp.study.book.grouped_figures_captioned": "bikp.study.released.grouped",
    "bikp.study.book.grouped_figures_variants": "bikp.study.released.grouped",
    "bikp.study.book.grouped_idea_figures": "bikp.study.grouped.idea_figures",
    "bikp.study.book.grouped_idea_guarantees": "bikp.study.released.grouped_appendices",
    "bikp.study.book.grouped_idea_tables": "bikp.study.grouped.idea",
    "bikp.study.book.grouped_variants": "bikp.study.released.grouped",
    "bikp.study.book.new_results": "bikp.study.released.new_results",
    "bikp.study.book.scatter_figures": "bikp.study.scatter.contest_figures",
    "bikp.study.book.scatter_idea": "bikp.study.scatter.idea",
    "bikp.study.book.scatter_large": "bikp.study.released.scatter",
    "bikp.study.claims": "bikp.study.released.ledger",
    "bikp.study.judging": "bikp.study.released.ledger",
    "bikp.study.overview": "bikp.study.released.overview",
    "bikp.study.papers.cores": "bikp.study.cores",
    "bikp.study.papers.cores_claims": "bikp.study.cores.probes",
    "bikp.study.papers.cores_inputs": "bikp.study.cores.measure",
    "bikp.study.papers.grouped": "bikp.study.grouped.measure",
    "bikp.study.papers.grouped_inputs": "bikp.study.grouped.inputs",
    "bikp.study.papers.scatter": "bikp.study.scatter",
    "bikp.study.papers.scatter_inputs": "bikp.study.scatter.inputs",
    "bikp.study.papers.scatter_probes": "bikp.study.scatter.probes",
    "bikp.study.papers.scatter_tasks": "bikp.study.scatter.tasks",
    "bikp.study.papers.ties": "bikp.study.grouped.ties",
    "bikp.study.startup": "bikp.study.benchmarks.startup",
    "bikp.study.verdicts.cores": "bikp.study.released.cores",
    "bikp.study.verdicts.examples": "bikp.study.released.cores_examples",
    "bikp.study.verdicts.grouped": "bikp.study.released.grouped",
    "bikp.study.verdicts.grouped_guarantees": "bikp.study.released.grouped_appendices",
    "bikp.study.verdicts.grouped_measures": "bikp.study.released.grouped",
    "bikp.study.verdicts.grouped_propositions": "bikp.study.released.grouped_appendices",
    "bikp.study.verdicts.scatter": "bikp.study.released.scatter",
    "bikp.study.verdicts.step_rules": "bikp.study.released.scatter",
}
EMPTIED = {"bikp.study.beyond", "bikp.study.papers"}  # packages whose modules have all moved


class _Forwarder:
    """Answers an old path with the very module of the new one, so that both share its tables."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if name in EMPTIED:
            return ModuleSpec(name, None, is_package=True)
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def keep_old_paths() -> None:
    sys.meta_path.append(_Forwarder())
