"""`makespan.load` gives a plan back whole, and takes nothing on trust."""

from pathlib import Path

import pytest

import makespan
from makespan import InputError, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}  # lpt gives 7, and the optimum is 6
HARD = [pow(7, n, 2**47 - 115) for n in range(20, 100)]


def test_a_loaded_plan_serves_as_the_previous_one():
    makespan.save(solve(JOBS, 2), "plan.json")
    grown = solve({"new": 0} | JOBS, 2, previous=makespan.load("plan.json"))
    assert grown.moved == ()


def test_a_plan_of_the_command_keeps_its_unit_and_labels(run, save):
    jobs = save("name,time,set\na,1:30:00,x\nb,0:30:00,x\nc,1:00:00,\n")
    run(f"solve {jobs} -m 2 --group-column set --certify -o plan.json")
    makespan.save(makespan.load("plan.json"), "again.json")
    assert Path("again.json").read_text() == Path("plan.json").read_text()


def test_a_bound_above_that_of_the_default_call_is_kept_if_it_can_be_proved(monkeypatch):
    plan = solve([8, 7, 7, 5, 5, 5, 5], 4, pinned={0: 0, 1: 1}, method="exact")
    makespan.save(plan, "plan.json")
    monkeypatch.setattr("makespan.plans.replay._solved_again", lambda *_: solve([1], 4))
    assert makespan.load("plan.json") == plan


@pytest.mark.parametrize("scale", [1, 0.1, 0.1234567891234567])
@pytest.mark.parametrize("certify", [False, True])
def test_a_false_bound_is_lowered(edited, scale, certify):
    plan = solve([scale * x for x in JOBS.values()], 2, method="lpt", certify=certify)
    path = edited(plan, lower_bound=plan.makespan, gap=0, optimal=True)
    with pytest.warns(UserWarning, match="could not be confirmed, and is lowered to"):
        loaded = makespan.load(path)
    assert loaded.lower_bound == pytest.approx(6 * scale)
    assert not loaded.optimal


def test_a_bound_that_is_false_by_a_hair_is_lowered(edited):
    plan = solve([0.1234567891234567 * x for x in JOBS.values()], 2, method="lpt")
    path = edited(plan, lower_bound=plan.lower_bound * (1 + 1e-11))
    with pytest.warns(UserWarning, match="lowered"):
        assert makespan.load(path).lower_bound < plan.lower_bound * (1 + 1e-14)


def test_a_bound_that_is_too_hard_to_confirm_is_lowered(edited, monkeypatch):
    monkeypatch.setattr("makespan.plans.certificates._clock", lambda _: lambda: -1)
    plan = solve(HARD, 11)
    path = edited(plan, lower_bound=plan.makespan, gap=0, optimal=True)
    with pytest.warns(UserWarning, match="lowered"):
        assert makespan.load(path) == plan


@pytest.mark.parametrize(
    "fields",
    [
        {"optimal": True},
        {"makespan": 6, "loads": [6, 6], "gap": 0, "optimal": True},
        {"lower_bound": "7"},
        {"loads": None},
    ],
    ids=str,
)
def test_false_figures_are_worked_out_afresh(edited, fields):
    plan = solve(JOBS, 2, method="lpt")
    with pytest.warns(UserWarning, match="worked out afresh"):
        assert makespan.load(edited(plan, **fields)) == plan


def test_a_job_may_be_moved_by_hand(edited):
    def move_all(document):
        for job in document["jobs"]:
            job["machine"] = 2

    with pytest.warns(UserWarning, match="worked out afresh"):
        plan = makespan.load(edited(solve(JOBS, 2, certify=True), move_all))
    assert (plan.loads.tolist(), plan.lower_bound, plan.optimal) == ([0, 12], 6, False)
    assert makespan.check(plan, strict=True).ok


def test_a_certificate_for_other_jobs_is_left_out(edited):
    plan = solve(JOBS, 2)
    other = solve([50, 50, 50], 2, certify=True).certificate
    with pytest.warns(UserWarning, match="its certificate is left out"):
        assert makespan.load(edited(plan, certificate=other)) == plan


def test_an_unknown_rule_is_named(edited):
    with pytest.warns(UserWarning, match="'colour' is unknown"):
        makespan.load(edited(solve(JOBS, 2), constraints={"colour": 1}))


def test_a_plan_that_breaks_its_rules_is_refused(edited):
    with pytest.raises(InputError, match="but max_jobs is 1"):
        makespan.load(edited(solve(JOBS, 2), constraints={"max_jobs": 1}))


def test_jobs_without_names_must_keep_their_places(edited):
    path = edited(solve([3, 2, 1], 2), lambda document: document["jobs"].reverse())
    with pytest.raises(InputError, match="is not the job's index, 0"):
        makespan.load(path)
    assert not makespan.check(path).ok


@pytest.mark.parametrize("function", [makespan.load, makespan.check])
def test_what_is_no_plan_is_refused(save, edited, function):
    for path, message in [
        ("absent.json", "No such file"),
        (save("name,time\na,1\n"), "is not a plan"),
        (edited(solve(JOBS, 2), format_version=4), "upgrade makespan"),
        (None, "must be"),
    ]:
        with pytest.raises(InputError, match=message):
            function(path)


def test_a_csv_plan_with_setups_is_known_in_any_order_of_columns():
    plan = solve({"a": 4, "b": 3}, 2, setups=[(1, ["a", "b"])], speeds=[1, 2])
    makespan.save(plan, "plan.csv")
    lines = Path("plan.csv").read_text().splitlines()
    Path("plan.csv").write_text("\n".join(",".join(line.split(",")[::-1]) for line in lines))
    assert makespan.load("plan.csv").rows() == plan.rows()
