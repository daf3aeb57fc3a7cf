"""`makespan check`, and the constraints that a plan records."""

import json
import random
import warnings
from pathlib import Path

import pytest

from makespan import api, solve
from oracles.brute_force import optimum

JOBS = "name,seconds,host,set\na,5,2,\nb,4,,x\na,3,,\nd,2,,x\ne,1,1,\nf,1,,\n"
ALL = "--max-jobs 3 --equal-counts --initial-loads 2,0.5 --pin-column host --group-column set"


@pytest.fixture
def check(run, save):
    def check(plan, status, jobs=""):
        return run(f"check {save(json.dumps(plan), 'plan.json')} {jobs}", status).stdout

    return check


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda plan: plan["jobs"].pop(1), "job 'b' is missing"),
        (lambda plan: plan["jobs"].append(plan["jobs"][0]), "job 'a' is planned more often"),
        (lambda plan: plan["jobs"][1].update(name="z"), "job 'z' is not in jobs"),
        (lambda plan: plan["jobs"][1].update(duration=3), "job 'b' takes 4 in jobs, but 3 here"),
        (lambda plan: plan["jobs"][1].update(machine=3), "'3' is not a machine from 1 to 2"),
        (lambda plan: plan["jobs"][1].update(machine=None), "without a machine"),
        (lambda plan: plan["jobs"][1].update(start=1), "job 'b' in line 1 (item 2) starts at 1"),
        (lambda plan: plan["jobs"][1].update(end=9), "not 9"),
        (lambda plan: plan.update(loads=[7, 9]), "the load of machine 1 is 8, not 7"),
        (lambda plan: plan.update(loads=[8]), "each of 2 machines"),
        (lambda plan: plan.update(makespan=7), "the makespan is 8, not 7"),
        (lambda plan: plan.update(makespan="8"), "must be a number"),
        (lambda plan: plan.update(lower_bound=9), "above the plan's own makespan"),
        (lambda plan: plan.update(lower_bound=7), "called optimal"),
        (lambda plan: plan.update(gap=0.5), "the gap is 0"),
        (lambda plan: plan.update(constraints={"max_jobs": 2}), "but max_jobs is 2"),
        (lambda plan: plan.update(constraints={"contiguous": True}), "not contiguous"),
        (lambda plan: plan.update(constraints={"deadline": 7.5}), "past the deadline"),
        (lambda plan: plan.update(constraints={"initial_loads": [1, 0]}), "machine 1 is 9"),
        (lambda plan: plan["jobs"][0].update(pin=2), "pinned to machine 2, but is on 1"),
        (lambda plan: [job.update(group="g") for job in plan["jobs"]], "group 'g' is split"),
    ],
)
def test_each_fault_is_found(plan_of, check, change, message):
    plan = plan_of(JOBS, "-m 2 --method lpt") | {"added later": {"by": "someone"}}
    assert "confirmed, so the plan is optimal" in check(plan, 0, "jobs")
    change(plan)
    assert message in check(plan, 1, "jobs")


def test_unequal_counts_are_found(plan_of, check):
    plan = plan_of("3\n1\n1\n1\n") | {"constraints": {"equal_counts": True}}
    assert "from 1 to 3 jobs" in check(plan, 1)


def test_one_tick_in_a_huge_load_is_found(plan_of, check):
    plan = plan_of(f"{2**61}\n{2**61}\n1\n", "-m 1")
    check(plan, 0)
    check(plan | {"loads": [2**62]}, 1)


def test_a_bound_is_confirmed_exactly_when_it_is_true(plan_of, check):
    generator = random.Random(1)
    for _ in range(40):
        machines = generator.randint(2, 4)
        durations = [generator.randint(1, 30) for _ in range(generator.randint(3, 9))]
        best = optimum(durations, machines)
        plan = plan_of(json.dumps(durations), f"-m {machines} --method list")
        del plan["gap"]
        assert "is confirmed" in check(plan | {"lower_bound": best, "optimal": False}, 0)
        check(plan | {"lower_bound": best + 1, "optimal": False}, 1)


def test_a_false_bound_on_many_jobs_is_found(plan_of, check):
    plan = plan_of(json.dumps([n * n for n in range(300)]), "-m 7 --method list")
    claim = {"lower_bound": plan["makespan"], "gap": 0, "optimal": True}
    assert "is false" in check(plan | claim, 1)


def test_csv_plans(run, save):
    run(f"solve {save('a,1:00:00' + chr(10) + 'b,0:30:00')} --initial-loads 10m -o plan.csv")
    assert "makespan 1:40:00" in run("check plan.csv jobs").stdout
    save(Path("plan.csv").read_text().replace("1:40:00", "1:41:00"), "plan.csv")
    assert "job 'b' in line 3 ends at 6000" in run("check plan.csv", 1).stdout
    assert "not a plan" in run("check jobs", 2).stderr


def test_a_plan_keeps_and_records_its_constraints(plan_of, check, run):
    plan = plan_of(JOBS, ALL)
    assert plan["constraints"] == {"max_jobs": 3, "equal_counts": True, "initial_loads": [2, 0.5]}
    assert [tuple(job.values())[2:] for job in plan["jobs"]] == [
        (2, 0.5, 5.5, 2),
        (1, 2, 6, "x"),
        (2, 5.5, 8.5),
        (1, 6, 8, "x"),
        (1, 8, 9, 1),
        (2, 8.5, 9.5),
    ]
    assert "max_jobs, equal_counts, initial_loads, pins, groups" in check(plan, 0, "jobs")
    for flags in ("", "--method auto"):
        assert json.loads(run(f"solve plan.json --format json {flags}").stdout) == plan
    assert "initial" in run("solve plan.json").stdout


def test_contiguous(plan_of, check):
    plan = plan_of("1\n5\n5\n3\n", "-m 2 --contiguous")
    assert [job["machine"] for job in plan["jobs"]] == [1, 1, 2, 2]
    assert "bound 8 is confirmed" in check(plan, 0)


def test_a_deadline_sets_the_machines(plan_of, check, run):
    plan = plan_of("7m\n" * 8, "--deadline 8m")
    assert (plan["machines"], plan["machines_lower_bound"]) == (8, 8)
    assert "deadline" in check(plan, 0, "jobs")
    for line in ("solve jobs --deadline 8m", "solve plan.json"):
        assert "8 (the fewest that can meet the deadline of 8m)" in run(line).stdout
    assert plan_of("0.1\n0.2\n", "--deadline 0.3")["machines"] == 1
    check(plan_of("", "--deadline 1"), 0)


@pytest.mark.parametrize(
    ("flags", "machines"),
    [("--threads 2", 2), ("--max-jobs 1", 4), ("--group-column set", 3)],
)
def test_a_deadline_takes_rules(plan_of, check, run, flags, machines):
    plan = plan_of("name,time,set\na,3,\nb,3,\nc,2,x\nd,2,x\n", f"--deadline 5 {flags}")
    assert plan["machines"] == plan["machines_lower_bound"] == machines
    assert "confirmed that the deadline" in check(plan, 0, "jobs")
    assert f"{machines} (the fewest" in run("solve plan.json").stdout


@pytest.mark.filterwarnings("default")
def test_a_warning_of_the_library_is_a_plain_note(run, monkeypatch):
    def warning(*arguments, **options):
        warnings.warn("HiGHS cannot be loaded", RuntimeWarning, stacklevel=1)
        return solve(*arguments, **options)

    monkeypatch.setattr(api, "solve", warning)
    assert run("solve - -m 1", input="1").stderr == "Note: HiGHS cannot be loaded\n"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-m 2 --max-jobs 2", "6 jobs do not fit on 2 machines with --max-jobs 2"),
        ("-m 1 --pin-column host", "line 2, column 'host': '2' is not a machine from 1 to 1"),
        ("-m 2 --pin-column host --group-column name --name-column 1 --max-jobs 3 --contiguous",
         "--contiguous cannot be combined with --pin-column"),
        ("-m 6 --group-column set --max-jobs 1", "job 'b' in line 3 is in a group of 2"),
        ("-m 2 --initial-loads 1,2,3", "--initial-loads has 3 entries for 2 machines"),
        ("-m 2 --initial-loads 1,x", "--initial-loads: 'x' is not a duration"),
        ("-m 2 --method slack --equal-counts", "cannot honour --equal-counts"),
        ("--deadline 4", "job 'a' in line 2 is longer than the deadline, 4"),
        ("--deadline 1G", "is in bytes, but the jobs are in seconds"),
        ("--deadline 9 -m 2", "not both"),
        ("--deadline 9 --equal-counts", "cannot be combined with --equal-counts"),
    ],
)  # fmt: skip
def test_messages_speak_of_flags_names_and_lines(run, save, flags, message):
    assert message in run(f"solve {save(JOBS)} {flags}", 2).stderr


def test_a_bound_on_machines_is_confirmed_exactly_when_it_is_true(plan_of, check):
    generator = random.Random(2)
    for _ in range(20):
        durations = [generator.randint(5, 20) for _ in range(7)]
        least = next(m for m in range(1, 8) if optimum(durations, m) <= 30)
        plan = plan_of(json.dumps(durations), "-m 8") | {"constraints": {"deadline": 30}}
        assert "confirmed that the deadline" in check(plan | {"machines_lower_bound": least}, 0)
        assert "a plan with fewer" in check(plan | {"machines_lower_bound": least + 1}, 1)
