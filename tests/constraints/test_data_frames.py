"""Rules from the columns of a data frame, which sorting, filtering and joining have changed."""

import numpy as np
import pandas as pd
import pytest

from makespan import InputError, solve

FRAME = pd.DataFrame({"name": list("abcd"), "time": [3, 2, 1, 4], "gb": [8, 4, 4, 16]})
FRAME["home"] = [0, 0, 0, 1]
SORTED = FRAME.sort_values("time")
RULES = {
    "resources": lambda frame: {"resources": {"gb": (frame.gb, 16)}},
    "previous": lambda frame: {"previous": frame.home},
    "move_costs": lambda frame: {"previous": [0] * len(frame), "move_costs": frame.gb},
}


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


@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda x: pd.Series(x, dtype="Int64")])
def test_a_missing_previous_machine_is_a_new_job(form):
    plan = solve([3, 2, 1], 2, previous=form([1, np.nan, 0]), max_moves=0)
    assert (plan.assignment.tolist(), plan.moves) == ([1, 0, 0], 0)


def test_previous_by_number_is_not_taken_for_jobs_that_are_gone():
    with pytest.raises(InputError, match=r"matches no job: it has keys such as 0.*such as 'a'"):
        solve({"a": 1, "b": 1}, 2, previous={0: 0, 1: 0})
    with pytest.raises(InputError, match="matches no job: it has keys such as '7'"):
        solve({7: 1}, 2, previous={"7": 0})
    assert solve({"a": 1, "b": 1}, 2, previous={"gone": 0}, max_moves=0).makespan == 1
