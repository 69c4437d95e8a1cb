"""The authors' instances, the steps of BCSS as a library, and `on_iteration`."""

import numpy as np
import pytest

import bikp
from bikp import scatter
from bikp.scatter.instances import drawn_instance
from bikp.scatter.multipliers import PAPERS_NORM


def delphi(count):
    state = 0
    for _ in range(count):
        state = (134775813 * state + 1) % 2**32
        yield (state * 100 >> 32) + 1


def undominated(problem, solutions):
    points = set(map(tuple, (solutions @ problem.profits.T).tolist()))
    return sorted([*p] for p in points if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points))


def test_example_1_is_the_first_60_draws():
    example, drawn = scatter.example_1(), drawn_instance(10, 4, 0)
    assert [*example.profits.T.ravel(), *example.weights.ravel()] == list(delphi(60))
    assert all(np.array_equal(*parts) for parts in zip(example.instance, drawn.instance, strict=True))


def test_the_authors_instances_follow_each_other():
    problem = scatter.original_instance(1000, 10, 1)
    assert [*problem.profits.T.ravel(), *problem.weights.ravel()] == list(delphi(24_000))[12_000:]
    assert problem.capacity.tolist() == np.rint(problem.weights.sum(axis=1) / 2).tolist()


@pytest.mark.parametrize("arguments", [(500, 10, 0), (3000, 20, 0), ([1000], 10, 0), (1000.0, 10, 0)])
def test_a_size_that_the_paper_lacks(arguments):
    with pytest.raises(bikp.InputError, match="3000 items with 10 constraints"):
        scatter.original_instance(*arguments)


@pytest.mark.parametrize("index", [-1, 15, 0.5, "0"])
def test_an_index_that_the_paper_lacks(index):
    with pytest.raises(bikp.InputError, match="from 0 to 14"):
        scatter.original_instance(1000, 10, index)


def test_the_papers_step_by_hand():
    g = np.array([-31.7464, -52.6179, 47.5882, 36.7761])
    path, _ = scatter.multiplier_path(scatter.example_1(), 2, norm=PAPERS_NORM)
    assert path[1] == pytest.approx(0.25 + 2 * g / (4 * g @ g), abs=1e-6)


def test_the_steps_add_up_to_an_iteration():
    problem = scatter.random_instance(40, 3)
    relaxation = scatter.surrogate(problem, norm=PAPERS_NORM)
    found = [scatter.improve(problem, relaxation, scatter.diversification_method(relaxation))]
    chosen = scatter.reference_set(problem, found[0])
    found += [scatter.combine(problem, chosen[k], chosen[k + 1]) for k in range(len(chosen) - 1)]
    assert (np.vstack(found) @ problem.weights.T <= problem.capacity).all()
    front = bikp.solve(problem, "bcss", iterations=1, norm=PAPERS_NORM)
    assert undominated(problem, np.vstack(found)) == front.points.tolist()


@pytest.mark.parametrize("solutions", [[], [[1, 0]], [[2] * 10], [0] * 10])
def test_what_is_no_solution_is_refused(solutions):
    with pytest.raises(bikp.InputError, match="each of the 10 items"):
        scatter.reference_set(scatter.example_1(), solutions)


def test_solutions_that_do_not_fit_are_not_combined():
    with pytest.raises(bikp.InputError, match="exceeds a capacity"):
        scatter.combine(scatter.example_1(), [1] * 10, [0] * 10)


@pytest.mark.parametrize("minimize", [(), ("profit 1",)])
def test_on_iteration_sees_what_a_shorter_run_returns(minimize):
    drawn, seen = scatter.random_instance(40, 3), {}
    problem = bikp.Knapsack(drawn.profits / 4, drawn.weights, drawn.capacity, minimize=minimize)
    front = bikp.solve(problem, "bcss", iterations=2, on_iteration=seen.__setitem__)
    assert list(seen) == [0, 1, 2] and np.array_equal(seen[2], front.solutions @ problem.profits.T)
    assert all(np.array_equal(seen[k], bikp.solve(problem, "bcss", iterations=k).points) for k in seen)


def test_an_error_in_on_iteration_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        bikp.solve(scatter.example_1(), "bcss", on_iteration=lambda iteration, points: 1 / iteration)
    with pytest.raises(bikp.InputError, match="must be a function"):
        bikp.solve(scatter.example_1(), "bcss", on_iteration=[])
