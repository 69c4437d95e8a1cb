import pytest

import bikp

MOBKP = "3 2\n5\n2 3 1\n3 1 4\n4 2 2\n1\n4 5\n"
VOPTLIB = "# N\n3\n# P\n2\n# K\n1\n3\n1\n2\n\n1\n4\n2 \n\n2\n3\n4\n# capacity\n5\n"
KIRLIK = "2\n3\n5\n[[3, 1, 2],\n[1, 4, 2]]\n[2, 3, 4]\n"
BAZGAN = "c made up\nn 3\ni 2 3 1\ni 3 1 4\ni 4 2 2\nW 5\nc end\n"
ZITZLER_THIELE = "knapsack problem specification (2 knapsacks, 1 items)\n" + "".join(
    f"=\nknapsack {k}:\n capacity: +{k}0.5\n item 1:\n  weight: +{k}\n  profit: +{k + 4}\n" for k in (1, 2)
)


def test_each_zitzler_thiele_knapsack_is_a_criterion_and_a_constraint(tmp_path):
    (path := tmp_path / "instance").write_text(ZITZLER_THIELE)
    problem = bikp.read_knapsack(path)
    assert (problem.profits.tolist(), problem.weights.tolist()) == ([[5], [6]], [[1], [2]])
    assert problem.capacity.tolist() == [10.5, 20.5]


@pytest.mark.parametrize("text", [MOBKP, VOPTLIB, KIRLIK, BAZGAN])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_formats_are_recognised_by_content(tmp_path, text, ending):
    (path := tmp_path / "instance").write_bytes(text.replace("\n", ending).encode())
    problem = bikp.read_knapsack(path)
    assert problem.profits.tolist() == [[3, 1, 2], [1, 4, 2]]
    assert (problem.weights.tolist(), problem.capacity) == ([2, 3, 4], 5)
    assert bikp.read_knapsack(path, capacity=7).capacity == 7
    assert bikp.solve(bikp.read_knapsack(path, rules="count = 1 where item = 3")).points.tolist() == [[2, 2]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MOBKP[:18], "ends at line 4, before item 3 of 3"),
        (MOBKP.replace("3 1 4\n", ""), "line 5: each of the 3 items"),
        (MOBKP.replace("3 1 4", "3 x 4"), "line 4, column 2"),
        (MOBKP.replace("3 2", "3 3", 1), "a weight and 3 profits"),
        ("3 7\n5 6\n1 2 3\n", "format is not known.*Kirlik"),
        (BAZGAN.replace("i 4 2 2\n", ""), "line 5: with 3 items, expected"),
        (VOPTLIB[:-2], "before the capacity"),
        (VOPTLIB + "9\n", "after the end"),
        (ZITZLER_THIELE.replace("(2", "( 7"), "7 criteria, but bikp solves problems with one to six"),
        (ZITZLER_THIELE.removesuffix("  profit: +6\n"), "before the profit of item 1 in knapsack 2"),
    ],
)
def test_damaged_files_say_where(tmp_path, text, cause):
    (path := tmp_path / "instance").write_text(text)
    with pytest.raises(bikp.InputError, match=cause):
        bikp.read_knapsack(path)
