"""The forms in which rules are given: arrays, collections, names, and columns of data frames."""

import numpy as np
import pandas as pd
import pytest

from makespan import InputError, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}
FRAME = pd.DataFrame({"name": list("abcd"), "time": [3, 2, 1, 4], "gb": [8, 4, 4, 16]})
FRAME["home"] = [0, 0, 0, 1]
SORTED = FRAME.sort_values("time")
RULES = {
    "resources": lambda frame: {"resources": {"gb": (frame.gb, 16)}},
    "previous": lambda frame: {"previous": frame.home},
    "move_costs": lambda frame: {"previous": [0] * len(frame), "move_costs": frame.gb},
}


@pytest.mark.parametrize(
    "groups",
    [np.array([[0, 1], [2, 3]]), [np.array([0, 1]), np.array([2, 3])], [{0, 1}, range(2, 4)]],
)
def test_groups_may_be_arrays_or_any_collections(groups):
    assert solve([4, 4, 1, 7], 2, apart=groups).makespan == 11


def test_arrays_of_integers_refer_to_names_where_there_are_names():
    plan = solve({7: 1, 8: 1, 0: 2}, 2, apart=np.array([[7, 8]]), eligible={0: np.array([1])})
    assert (plan.makespan, plan.assignment[2]) == (3, 1)


@pytest.mark.parametrize(
    "rules",
    [
        {"apart": [["a", "b"]]},
        {"resources": {"gb": ([1] * 5, 2)}},
        {"speeds": [1, 2]},
        {"initial_loads": [1, 2]},
    ],
)
def test_one_machine_is_singular(rules):
    with pytest.raises(InputError, match=r" 1 machine\b"):
        solve(JOBS, 1, **rules)


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
@pytest.mark.parametrize(
    ("jobs", "names", "frame"),
    [
        (SORTED.time.to_numpy(), None, SORTED),
        (SORTED.time.to_numpy(), SORTED.name, SORTED),
        (FRAME.time[1:].tolist(), None, FRAME[1:]),
        (SORTED.time, None, FRAME),
    ],
)
def test_a_series_that_could_go_by_position_or_by_index_is_refused(rule, jobs, names, frame):
    with pytest.raises(InputError, match=r"index differs.*to_numpy.*to_dict"):
        solve(jobs, 2, names=names, **rule(frame))


@pytest.mark.parametrize(
    ("jobs", "uses"),
    [
        (SORTED.time, SORTED.gb),
        (SORTED.time, FRAME.gb.to_dict()),
        (SORTED.time.to_numpy(), SORTED.gb.to_numpy()),
        (FRAME.time, SORTED.gb.sort_index()),
        (FRAME.set_index("name").time, FRAME.gb),
        (FRAME.set_index("name").time, SORTED.set_index("name").gb),
    ],
)
def test_each_use_goes_with_its_own_job(jobs, uses):
    assert sorted(solve(jobs, 2, resources={"gb": (uses, 16)}).loads) == [4, 6]
