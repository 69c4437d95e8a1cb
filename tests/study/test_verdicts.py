"""The rules for findings, on made-up evidence and then on the committed results."""

import math
import re

import nbformat
import numpy as np
import pandas as pd
import pytest
import yaml
from in_process import execute

from bikp import InputError
from bikp.study import report as reporting
from bikp.study import verdicts
from bikp.study.findings import all_findings
from bikp.study.report import AUTHORS, STALE, Report
from bikp.study.verdicts import Interval, Outcome, another_sample, interval, parts, share
from bikp.study.verdicts.published import claims_in_words

# The notebooks whose findings rest on published values.
JUDGING = {
    "cores": ["cores_report"],
    "scatter": ["scatter_experiments", "scatter_large_report"],
    "grouped": ["grouped_variants", "grouped_experiments"],
}

# These quote the paper's numbers, but their verdict is on its words.
JUDGED_IN_WORDS = ["cores-few-changed"]


def table_2(**columns):
    return verdicts.beside("cores", "Table 2", pd.DataFrame(columns, pd.Index([100, 300], name="n")))


@pytest.mark.parametrize(
    ("ratios", "verdict", "words"),
    [
        ([(0.98, 0.97, 0.99)] * 8, "reproduced", "2% lower"),
        ([(1.0, 0.7, 1.4)], "inconclusive", "About the same"),
        ([(1.2, 1.1, 1.3)], "differs", "20% higher"),
        ([(7, 5, 9)], "differs", "7 times as large"),
        ([(0.5, 0.49, 0.51), (2, 1.99, 2.01), (1, 0.99, 1.01)], "differs", "Fails: 0; 1"),
        ([], "not testable", "other settings"),
    ],
)
def test_another_sample(ratios, verdict, words):
    outcome = another_sample({str(row): Interval(*own) for row, own in enumerate(ratios)})
    assert outcome.verdict == verdict and words in outcome.ours


def test_a_true_value_seldom_lies_outside_its_interval():
    rng, cell = np.random.default_rng(0), ("Table 2", "n = 100", "mean T")
    misses = 0
    for _ in range(100):
        # Both samples come from one population, scaled so that the paper's has the printed mean.
        scale = verdicts.paper_value("cores", *cell) / rng.lognormal(size=30).mean()
        misses += verdicts.over_paper("cores", cell, scale * rng.lognormal(size=60), 30).holds(1, np.inf) is not None
    assert misses <= 10


@pytest.mark.parametrize(
    ("holds", "verdict"),
    [
        ([True, True], "reproduced"),
        ([True] * 31 + [False], "holds in 31 of 32 comparisons"),
        ([True, None, None], "holds in 1 of 3 comparisons"),
        ([True, np.False_, False], "differs"),
        ([None, None, False], "inconclusive"),
    ],
)
def test_a_claim_with_parts_names_its_exceptions(holds, verdict):
    outcome = parts({f"part {k}.": held for k, held in enumerate(holds)})
    assert outcome.verdict == verdict
    assert [f"part {k}." in outcome.ours for k in range(len(holds))] == [not held for held in holds]


def test_the_same_instances_give_the_difference():
    near = verdicts.same_instances(table_2(**{"mean T": [124.94, 770.5]}))
    assert (
        near.verdict == "reproduced" and "1 of 2 values agree to the printed digit, and 1 more within 0.2%" in near.ours
    )
    far = verdicts.same_instances(table_2(**{"mean T": [124.9, 77.0]}))
    assert far.verdict == "holds in 1 of 2 values" and "ours 77.0, the paper's 769.5" in far.ours


@pytest.mark.parametrize(("ours", "verdict"), [(0.230379, "reproduced"), (0.230377, "reproduced"), (0.2305, "differs")])
def test_a_worked_example_may_differ_only_by_rounding(ours, verdict):
    cells = verdicts.beside("cores", "Example 1", pd.DataFrame({"": [ours]}, ["breakpoint 1"]))
    outcome = verdicts.worked_example(cells)
    assert outcome.verdict == verdict and ("rounding" in outcome.ours) == (ours == 0.230377)


def test_a_claim_in_words_needs_its_whole_interval():
    assert [Interval(2, 1, 3).holds(above=limit) for limit in (0, 2, 3)] == [True, None, False]
    assert share(60, 60).low < 0.95 and interval([1.0]).holds(above=0) is None


def test_errors_of_a_ratio_add_in_squares():
    top, bottom = Interval(*np.exp([1, -2, 4])), Interval(*np.exp([0, -4, 4]))
    assert np.log(verdicts.ratio(top, bottom)) == pytest.approx([1, -4, 6])


def test_every_row_of_ours_stands_in_the_papers_table(tmp_path):
    report = Report("cores", "stage", str(tmp_path))
    index = pd.MultiIndex.from_tuples([(90, "mine"), (100, "mine"), (100, AUTHORS)], names=["n", "whose"])
    table = pd.DataFrame({"instances": [3, 4, 30], "mean T": [99.0, 111.0, 125.0], "added": [1.5, 2, 3]}, index)
    cells = report.beside_paper(table, "Table 2")
    assert cells[["row", "column", "difference"]].to_numpy().tolist() == [["n = 100", "mean T", 0.1]]
    assert (report.folder / "table_2.csv").read_text().splitlines() == [
        "n,whose,instances,mean T,added",
        "90,mine,3,99.0,1.50",
        "100,the paper,30,124.9,",
        '100,"ours, authors\' instances",30,125.0 (+0.1),3.00',
        "100,mine,4,111.0,2.00",
    ]
    assert "90 & mine & 3 & 99.0 & 1.50" in (report.folder / "table_2.tex").read_text()
    assert report.beside_paper(table.iloc[:0], "Table 2").empty and not list(report.folder.iterdir())


def test_a_finding_needs_its_claim(tmp_path):
    with pytest.raises(InputError, match=r"cores_claims\.yaml"):
        Report("cores", "stage", str(tmp_path)).finding("missing", Outcome("reproduced", "Yes."))


def test_stale_prose_stops_our_run_and_only_notifies_a_reader(tmp_path, monkeypatch, capsys):
    Report("cores", "stage", str(tmp_path)).check(False, "cores are small")
    monkeypatch.setattr(reporting, "_parameters_were_changed", lambda: True)
    Report("cores", "stage", ".").check(False, "cores are small")
    assert capsys.readouterr().out.count("does not show that cores are small") == 2
    monkeypatch.setattr(reporting, "_parameters_were_changed", lambda: False)
    with pytest.raises(AssertionError, match="cores are small"):
        Report("cores", "stage", ".").check(False, "cores are small")


def test_no_committed_chapter_has_stale_prose(repository):
    assert [
        path.name for path in repository.glob("notebooks/executed/*.ipynb") if STALE in path.read_text("utf-8")
    ] == []


@pytest.mark.parametrize("study", JUDGING)
def test_every_claim_has_a_whole_finding(repository, study):
    found = all_findings(study, repository)
    assert sorted(found.key) == sorted(claims_in_words(study))
    assert (found[["source", "claim", "ours", "see"]] != "").all(axis=None)
    assert not (found.ours == verdicts.UNTESTED.ours).any()
    assert found.cause.str.match("$|Shown|Plausible|Unknown").all()


def moved(printed, factor):
    """At least that far off, with the same decimals."""
    decimals = len(printed.partition(".")[2])
    units = round(float(printed) * 10**decimals)
    rounded = math.ceil(units * factor) if factor > 1 else math.floor(units * factor)
    return f"{rounded / 10**decimals:.{decimals}f}"


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1.3, 1 / 1.3])
@pytest.mark.parametrize("study", JUDGING)
def test_no_tick_survives_a_material_change_of_the_papers_values(repository, tmp_path, monkeypatch, study, factor):
    values = verdicts.published(study)
    for cell, text in list(values.items()):
        if re.fullmatch(r"[\d.]+", text) and cell.column != "instances":
            monkeypatch.setitem(values, cell, moved(text, factor))
    stages = yaml.safe_load((repository / "dvc.yaml").read_text("utf-8"))["stages"]
    parameters = yaml.safe_load((repository / "params.yaml").read_text("utf-8"))
    for stage in JUDGING[study]:
        notebook = repository / "notebooks" / f"{stages[stage]['cmd'].split()[2]}.ipynb"
        execute(notebook, parameters[stage] | {"output": str(tmp_path)}, draws=False)
    resting = all_findings(study, repository).query("paper != '' and kind == 'experiment' and verdict == 'reproduced'")
    resting = resting[~resting.key.isin(JUDGED_IN_WORDS)]
    now = all_findings(study, tmp_path).set_index("key").verdict
    assert len(resting) and [key for key in resting.key if now[key] == "reproduced"] == []


@pytest.mark.parametrize("study", JUDGING)
def test_the_notebook_that_writes_a_column_explains_it(repository, study):
    def words(notebook):
        cells = nbformat.read(repository / f"notebooks/{notebook}.ipynb", 4).cells
        return set(re.findall(r"`([^`]+)`", " ".join(cell.source for cell in cells if cell.cell_type == "markdown")))

    missing = set()
    for stage in yaml.safe_load((repository / "dvc.yaml").read_text("utf-8"))["stages"].values():
        for folder in (repository / next(iter(output)) for output in stage["outs"]):
            is_measured = (folder / "summary.csv").exists() and folder.name != "grouped_idea"  # That is a table.
            if folder.parent.name == study and is_measured:
                known = words(stage["cmd"].split()[2])
                known |= words("cores_run") if folder.name in ("large", "replicates") and study == "cores" else set()
                for path in folder.glob("*.csv"):
                    missing |= {(folder.name, column) for column in pd.read_csv(path, nrows=0) if column not in known}
    assert missing == set()
