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


SET_PACKING = "2 4\n5 4 3 1\n1 2 6 1\n2\n1 2\n3\n2 3 4\n"


@pytest.mark.parametrize("text", [SET_PACKING, "2 4\r\n5 4 3\r\n1 1 2\r\n6 1\r\n2 1 2\r\n3 2 3 4\r\n"])
def test_set_packing_takes_one_item_of_each_set(tmp_path, text):
    (path := tmp_path / "instance").write_bytes(text.encode())
    problem = bikp.read_knapsack(path)
    assert problem.capacity is None and problem.rules_in_words() == ["at most 1 item from each of 2 sets"]
    assert bikp.solve(problem).points.tolist() == [[8, 7]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SET_PACKING.replace("2 3 4", "2 3 5"), "line 7, column 3: a member of set 2 must be from 1 to 4, not 5"),
        (SET_PACKING.replace("2 3 4", "0 3 4"), "line 7, column 1"),
        (SET_PACKING.replace("2 4", "3 4", 1), "before the size of set 3 of 3"),
        (SET_PACKING + "1\n", "line 8, column 1: found '1' after the end"),
        ("1 2\n3 4\n5 6\n1 2\n", "format is not known"),
    ],
)
def test_bad_set_packing_is_refused(tmp_path, text, cause):
    (path := tmp_path / "instance").write_text(text)
    with pytest.raises(bikp.InputError, match=cause):
        bikp.read_knapsack(path)


@pytest.mark.parametrize(("name", "sets"), [("2mis100_300A", 300), ("2spp100_500A", 500), ("2spp101_300A", 300)])
def test_public_set_packing_files_are_recognised(public_data, name, sets):
    """The tests of the exact method compare a front with the published one."""
    problem = bikp.read_knapsack(public_data / "set-packing" / f"{name}.dat")
    assert (problem.profits.shape, len(problem.rules)) == ((2, 100), sets)
