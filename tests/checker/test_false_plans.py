"""`makespan check` on plans whose sums are right, but whose claims or constraints are not."""

import csv
import json
import random
from pathlib import Path

import numpy as np
import pytest

import makespan
from makespan.plans import counterexamples

JOBS = "name,seconds,host,set\na,5,2,\nb,4,,x\na,5,,\nd,2,,x\ne,1,1,\nf,1,,\n"
COLUMNS = "--pin-column host --group-column set"
HARD = [pow(7, n, 2**47 - 115) for n in range(20, 100)]


def called_optimal(durations, machine_of, machines, per_job=None, **constraints):
    """A plan with the right sums, whose bound is its own makespan. Machines count from 1."""
    loads, jobs = list(constraints.get("initial_loads", [0] * machines)), []
    for job, (duration, machine) in enumerate(zip(durations, machine_of, strict=True)):
        start, loads[machine - 1] = loads[machine - 1], loads[machine - 1] + duration
        times = {"machine": machine, "start": start, "end": loads[machine - 1]}
        jobs.append(
            {"name": f"j{job}", "duration": duration} | times | (per_job or {}).get(job, {})
        )
    claims = {"makespan": max(loads), "lower_bound": max(loads), "gap": 0, "optimal": True}
    fields = {"constraints": constraints, "loads": loads, "jobs": jobs}
    return {"format_version": 1, "machines": machines} | claims | fields


@pytest.fixture
def check(run, save):
    def check(plan, status, flags=""):
        text = plan if isinstance(plan, str) else json.dumps(plan)
        return run(f"check {save(text, 'plan.json')} {flags}", status).stdout

    return check


@pytest.mark.parametrize("unit", [1, 0.25, 1 / 7, 2**40], ids=str)
@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"equal_counts": True},
        {"max_jobs": 101},
        {"initial_loads": [9, 0, 3, 0]},
        {"contiguous": True},
        {"contiguous": True, "equal_counts": True},
        {"contiguous": True, "per_job": {0: {"pin": 1, "group": "g"}, 5: {"group": "g"}}},
        {"equal_counts": True, "per_job": {0: {"pin": 1, "group": "g"}, 5: {"group": "g"}}},
    ],
    ids=str,
)
def test_a_false_optimum_is_found_on_many_jobs_under_any_constraints(check, rules, unit):
    durations = [n * unit for n in range(1, 400)]
    plan = called_optimal(durations, [1 + (job + 1) // 100 for job in range(399)], 4, **rules)
    assert "is false: there is a plan with a smaller makespan" in check(plan, 1)


def test_a_bound_on_decimals_may_not_be_a_last_digit_too_high(check):
    durations = [1e9, 1e9, 0.01, 0.01]
    assert "is false" in check(called_optimal(durations, [1, 2, 1, 1], 2), 1)
    assert "is confirmed" in check(called_optimal(durations, [1, 2, 1, 2], 2), 0)


@pytest.mark.parametrize("rules", [{}, {"max_jobs": 3}, {"contiguous": True}], ids=str)
def test_a_false_bound_on_machines_is_found_on_many_jobs(check, rules):
    plan = called_optimal([3, 7] * 150, range(1, 301), 300, deadline=10, **rules)
    assert "a plan with fewer" in check(plan | {"machines_lower_bound": 151}, 1)
    assert "confirmed that the deadline" in check(plan | {"machines_lower_bound": 150}, 0)


def test_a_bound_on_machines_counts_the_constraints(check):
    plan = called_optimal([1] * 6, [1, 1, 2, 2, 3, 3], 3, deadline=10, max_jobs=2)
    assert "confirmed that the deadline" in check(plan | {"machines_lower_bound": 3}, 0)


def test_a_bound_that_is_neither_proved_nor_beaten_is_left_open(plan_of, check):
    plan = plan_of(json.dumps(HARD), "-m 11")
    del plan["gap"]
    assert "Could not confirm" in check(
        plan | {"lower_bound": plan["lower_bound"] + 1}, 0, "--time-limit 0.05"
    )


@pytest.mark.parametrize("wrong", [[0, 0, 1, 1, 1, 1], [0, 1] * 3, [0, 1], [2] * 6, [-1] * 6])
def test_a_wrong_answer_of_the_solver_refutes_nothing(check, monkeypatch, wrong):
    monkeypatch.setattr(counterexamples, "with_makespan_below", lambda *_: [np.array(wrong)])
    # Arithmetic alone does not confirm this bound, so the solver is asked.
    pins = {0: {"pin": 1}, 1: {"pin": 1}}
    plan = called_optimal([5, 4, 1, 1, 1, 1], [1, 1, 1, 2, 2, 2], 2, pins, equal_counts=True)
    assert "is confirmed" in check(plan, 0)


@pytest.mark.parametrize("kept", [["start"], ["end"], ["start", "end"]], ids=str)
def test_times_are_verified_in_any_order_whichever_are_given(check, kept):
    plan = called_optimal([0, 3, 0, 2, 0], [1] * 5, 1)
    plan["jobs"].reverse()
    for job in plan["jobs"]:
        for key in {"start", "end"} - set(kept):
            del job[key]
    check(plan, 0)
    plan["jobs"][1][kept[-1]] += 1
    assert "job 'j3'" in check(plan, 1)


@pytest.mark.parametrize("cells", ["1h 5s,59m 0.5s,2s", "1:00:05,0:59:00.5,0:00:02", "61m,1h,3s"])
def test_times_with_units_are_verified(run, save, cells):
    run(f"solve {save(cells.replace(',', chr(10)))} -m 1 -o plan.csv")
    run("check plan.csv jobs")
    *rows, last = csv.reader(Path("plan.csv").read_text().splitlines())
    save("\n".join(map(",".join, [*rows, [*last[:-1], last[-2]]])), "plan.csv")
    assert "ends at" in run("check plan.csv", 1).stdout


@pytest.mark.parametrize(
    ("key", "repeated"),
    [
        ('"makespan"', '"makespan": 1, '),
        ('"max_jobs"', '"max_jobs": 0, '),
        ('"machine"', '"machine": 2, '),
        ('"loads"', '"jobs": [], '),
        ('"lower_bound"', '"Lower_Bound": 9, '),
    ],
)
def test_a_repeated_key_is_a_fault(check, key, repeated):
    text = json.dumps(called_optimal([1, 1], [1, 2], 2, max_jobs=1))
    assert "twice" in check(text.replace(key, repeated + key, 1), 1)


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ({"lower_bound": 0}, "unlimited gap"),
        ({"lower_bound": 10**9 - 1}, "the gap is 1e-09, not 0"),
        ({"optimal": "no"}, "must be true or false"),
        ({"lower_bound": 10**400 - 1}, "must be a number"),
        ({"loads": [True]}, "must be a number"),
    ],
)
def test_odd_claims_are_faults(check, claims, message):
    assert message in check(called_optimal([10**9], [1], 1) | {"optimal": False} | claims, 1)


def test_an_unknown_constraint_is_not_said_to_be_kept(check):
    assert "'colour' is unknown" in check(called_optimal([1], [1], 1, colour="red"), 0)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("e,1,1,", "e,1,2,", "is pinned to machine 2, but is on 1"),
        ("e,1,1,", "e,1,,", "is not pinned in jobs, but is pinned to machine 1 here"),
        ("d,2,,x", "d,2,,", "are in one group here, but not in jobs"),
        ("f,1,,", "f,1,,x", "are in one group in jobs, but not here"),
    ],
)
def test_pins_and_groups_are_compared_with_the_jobs_file(plan_of, check, save, old, new, message):
    plan = plan_of(JOBS, f"-m 2 {COLUMNS}")
    random.Random(0).shuffle(plan["jobs"])
    assert "add --pin-column" in check(plan, 0, "jobs")
    save(JOBS.replace(",x", ",another label"))
    assert "keeps the groups of column 'set'" in check(plan, 0, f"jobs {COLUMNS}")
    save(JOBS.replace(old, new))
    assert message in check(plan, 1, f"jobs {COLUMNS}")


def test_a_csv_plan_must_keep_the_pins_and_groups_of_the_jobs_file(run, save):
    run(f"solve {save(JOBS)} -m 2 {COLUMNS} -o plan.csv")
    heading, *rows = Path("plan.csv").read_text().splitlines()
    save("\n".join([heading, *reversed(rows)]), "plan.csv")
    for jobs in ("jobs", ""):
        run(f"check plan.csv {jobs} {COLUMNS}")
    save("name,seconds,host,set\na,1,2,x\nb,1,,x\n")
    save("name,seconds,machine,start,end\na,1,1,0,1\nb,1,2,0,1\n", "plan.csv")
    faults = run(f"check plan.csv jobs {COLUMNS}", 1).stdout
    assert all(text in faults for text in ("pinned to machine 2, but is on 1", "'x' is split"))


@pytest.mark.parametrize(
    ("jobs", "loads"),
    [("0.5\n1e24", "7e24,0"), (str(2**59 + 1), "0,0.5"), (f"{2**59 + 1}\n3\n5", "0,0.5")],
)
def test_a_csv_plan_with_huge_times_as_floats_is_valid(run, save, jobs, loads):
    run(f"solve {save(jobs)} --initial-loads {loads} --equal-counts -o plan.csv")
    assert "is valid" in run("check plan.csv jobs").stdout
    assert "optimal" in run("solve plan.csv").stdout


@pytest.mark.parametrize("seed", range(25))
def test_no_plan_of_the_solver_is_failed(run, save, seed):
    generator = random.Random(seed)
    scale = generator.choice([1, 10, 7, 3e-9, 1e11])
    durations = [generator.randint(0, 60) / scale for _ in range(generator.randint(1, 12))]
    save("".join(f"j{job},{duration!r}\n" for job, duration in enumerate(durations)))
    deadline = makespan.solve(durations, 3).makespan
    for flags in ("-m 3 --method exact", "--initial-loads 0.1,0", f"--deadline {deadline!r}"):
        for plan in ("plan.json", "plan.csv"):
            run(f"solve jobs {flags} -o {plan}")
            run(f"check {plan} jobs")
