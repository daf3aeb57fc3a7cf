"""The commands on plans that only the library can make: version 3, and integer names."""

from fractions import Fraction
from pathlib import Path

import pytest

import makespan

THIRD = Fraction(1, 3)


@pytest.fixture
def plan():
    setups = [(1, [0, 1]), (THIRD, [1, 2])]
    plan = makespan.solve([4, THIRD, 2], 2, setups=setups, pinned={0: 0}, speeds=[1, 4 * THIRD])
    makespan.save(plan, "plan.json")
    return plan


def test_it_is_checked_and_replayed_as_it_is(run, plan):
    assert "is confirmed" in run("check plan.json --strict").stdout
    assert run("solve plan.json --format json").stdout == Path("plan.json").read_text()
    assert "setups" in run("solve plan.json --plot plan.svg").stdout


def test_a_worker_gets_the_indices(run, plan):
    shares = [run(f"solve plan.json --only {k}").stdout.split() for k in (1, 2)]
    assert shares == [[str(job) for job in part] for part in plan.parts]


def test_it_is_solved_again_under_its_rules(run, plan):
    run("solve plan.json --method exact --certify -o again.json")
    again = makespan.load("again.json")
    assert (again.makespan, again.rows()[1]["setup"]) == (plan.makespan, ["1", "2"])


def test_as_csv_it_says_which_times_are_left_out(run, plan):
    assert "all but the first of a job's setups" in run("solve plan.json -o plan.csv").stderr
    assert Path("plan.csv").read_text().startswith("name,duration,")
    run("check plan.csv")


def test_its_jobs_match_those_of_a_file_by_position(run, save):
    makespan.save(makespan.solve([5, 3, 2], 2, pinned={0: 1}), "plan.json")
    jobs = save("[5, 3, 2]")
    assert "planned exactly once" in run(f"check plan.json {jobs}").stdout
    result = run(f"solve {jobs} -m 2 --previous plan.json --only 2")
    assert (result.stdout, "matched 3 of 3" in result.stderr) == ("1\n", True)


def test_a_replay_keeps_integer_names(run):
    makespan.save(makespan.solve({7: 3, "7": 2}, 2), "plan.json")
    assert run("solve plan.json --format json").stdout == Path("plan.json").read_text()
