"""`Dispatcher` in simulated time: it keeps every rule, and finishes when it should."""

from contextlib import suppress

import numpy as np
import pytest

import makespan
from makespan import Dispatcher, InfeasibleError, InputError
from makespan.model.problem_data import ProblemData
from makespan.model.support import UnsupportedPrimitiveError
from makespan.running.dispatch.limits import Limits
from makespan.running.dispatch.tasks import Tasks
from makespan.running.dispatcher import policy_for
from oracles import all_rules
from oracles.simulation import Fleet, dispatched, perturbed, random_workload, rivals

MACHINES = 8


def planned_mixtures(count, seed, **kinds):
    for durations, machines, options in all_rules.mixtures(count, seed, most_jobs=14, **kinds):
        with suppress(InfeasibleError, makespan.NoPlanError):
            yield makespan.solve(durations, machines, **options), durations, machines, options


def keeps(assignment, machines, options):
    return all_rules.keeps(np.array([assignment]), machines, options).all()


@pytest.mark.parametrize(
    "kinds",
    [{}, {"rules": all_rules.WITH_CONTIGUOUS, "always": ["contiguous"]}]
    + [{"rules": [], "always": [rule]} for rule in all_rules.RULES if rule != "level"],
    ids=lambda kinds: kinds.get("always", ["mixtures"])[0],
)
def test_what_runs_keeps_every_rule_however_wrong_the_estimates_are(kinds):
    rng = np.random.default_rng(0)
    changed = 0
    for plan, durations, machines, options in planned_mixtures(40 if kinds else 200, 1, **kinds):
        actual = (rng.lognormal(0, 2, len(durations)) * (1 + max(durations))).tolist()
        dispatcher = Dispatcher(plan, noise=rng.choice([0, 0.2, 1]))
        ran = dispatched(dispatcher, Fleet(actual, machines, options)).assignment
        assert keeps(ran, machines, options), (durations, machines, options)
        changed += ran != plan.assignment.tolist()
    assert changed


def test_without_noise_the_plan_runs_as_it_is():
    for plan, durations, machines, options in planned_mixtures(200, 2):
        run = dispatched(Dispatcher(plan, noise=0), Fleet(durations, machines, options), 0.001)
        assert run.assignment == plan.assignment.tolist(), (durations, machines, options)
        assert run.finish == pytest.approx(plan.makespan)


def test_without_noise_even_a_poor_plan_finishes_when_it_says():
    durations = [1, 1, 1, 1, 1, 1, 6]
    plan = makespan.solve(durations, 2, method="list")
    assert dispatched(Dispatcher(plan, noise=0), Fleet(durations, 2, {})).finish == 9


def mean_finishes(jobs, spread, setup_cost, noise):
    """Those of the dispatcher and of its three rivals."""
    rng = np.random.default_rng(3)
    finishes = []
    for _ in range(4):
        estimates, options = random_workload(rng, jobs, spread, setup_cost)
        plan = makespan.solve(estimates, MACHINES, **options)
        for _ in range(600 // jobs):
            actual = perturbed(rng, estimates, noise)
            ours = dispatched(Dispatcher(plan, noise=noise), Fleet(actual, MACHINES, options))
            finishes.append([ours.finish, *rivals(plan, estimates, actual, options)])
    return np.mean(finishes, axis=0)


@pytest.mark.long
def test_it_is_near_the_best_rival_in_each_case_and_ahead_of_each_over_all():
    ratios = []
    for jobs in (20, 200):
        for spread in (0.4, 1):
            for setup_cost in (0, 1):
                for noise in (0.1, 0.5):
                    ours, *theirs = mean_finishes(jobs, spread, setup_cost, noise)
                    assert ours <= 1.015 * min(theirs), (jobs, spread, setup_cost, noise)
                    ratios.append(ours / np.array(theirs))
    assert (np.mean(ratios, axis=0) <= 0.97).all()


@pytest.mark.parametrize("noise", [0, 0.2])
def test_it_finds_out_that_a_machine_is_three_times_as_slow(noise):
    estimates, _ = random_workload(np.random.default_rng(4), 200, 0.4)
    plan = makespan.solve(estimates, MACHINES)
    speeds = [1 / 3] + [1] * (MACHINES - 1)
    run = dispatched(Dispatcher(plan, noise=noise), Fleet(estimates, MACHINES, {"speeds": speeds}))
    assert run.finish <= 1.02 * sum(estimates) / sum(speeds)


def test_the_unit_of_the_clock_changes_nothing():
    rng = np.random.default_rng(5)
    estimates, options = random_workload(rng, 80, 1, setup_cost=1)
    plan = makespan.solve(estimates, MACHINES, **options)
    actual = perturbed(rng, estimates, 0.4)
    runs = [
        dispatched(Dispatcher(plan), Fleet(actual, MACHINES, options), clock_rate).assignment
        for clock_rate in (1, 2**-30, 2**30)
    ]
    assert runs[0] == runs[1] == runs[2] != plan.assignment.tolist()


@pytest.mark.parametrize(("cost", "steals"), [(1, True), (50, False)])
def test_an_idle_machine_steals_only_what_is_worth_the_setup(cost, steals):
    plan = makespan.solve([10, 10, 10, 30 + cost], 2, setups=[(cost, [0, 1, 2])], pinned={3: 1})
    dispatcher = Dispatcher(plan)
    assert [dispatcher.take(0, 0), dispatcher.take(1, 0)] == [0, 3]
    assert dispatcher.take(0, 30 + cost) == 1  # that took 20 more than planned
    assert (dispatcher.take(1, 30 + cost) == 2) is steals


def test_jobs_come_as_the_parts_have_them_and_done_is_for_good():
    plan = makespan.solve([2, 1, 3], 1, names=["a", "a", (1, 2)])
    dispatcher = Dispatcher(plan)
    assert [dispatcher.take(0, now) for now in range(5)] == [(1, 2), "a", "a", None, None]


def test_a_contiguous_plan_runs_in_input_order():
    dispatcher = Dispatcher(makespan.solve([1, 3, 2], 1, contiguous=True))
    assert [dispatcher.take(0, now) for now in (0, 1, 4)] == [0, 1, 2]


def test_estimates_of_zero_still_get_balanced():
    actual = [9] + [1] * 9
    run = dispatched(Dispatcher(makespan.solve([0] * 10, 2)), Fleet(actual, 2, {}))
    assert run.finish == 9


def test_a_clock_that_stands_still_loses_no_job():
    dispatcher = Dispatcher(makespan.solve(range(30), 3))
    jobs = [job for k in range(3) for job in iter(lambda k=k: dispatcher.take(k, 0), None)]
    assert sorted(jobs) == list(range(30))


def test_packings_and_empty_plans():
    packing = makespan.fewest_machines([3, 3, 2, 2, 2], deadline=6)
    assert dispatched(Dispatcher(packing, noise=0), Fleet([3, 3, 2, 2, 2], 2, {})).finish == 6
    assert Dispatcher(makespan.solve([], 2)).take(1, 0) is None
    with pytest.raises(InputError, match="machine"):
        Dispatcher(makespan.fewest_machines([], deadline=1)).take(0, 0)


def test_a_primitive_that_it_does_not_name_is_refused():
    tasks = Tasks(ProblemData(np.array([1, 1, 1]), 2), np.zeros(3, np.int32))
    tasks.data = tasks.data.replace(novel=True)
    with pytest.raises(UnsupportedPrimitiveError, match="the dispatcher does not support novel"):
        Limits(tasks)


def test_the_jobs_of_a_withdrawn_machine_run_elsewhere_or_wait_for_it():
    waited = 0
    for plan, durations, machines, options in planned_mixtures(200, 6):
        policy = policy_for(plan, 0.2)
        ran = {}
        if (first := policy.take(0, 0)) is not None:
            ran[first] = 0
        policy.withdraw(0, policy.take(0, 1) if ran else None)
        for machine in range(1, machines):
            while (job := policy.take(machine, 2)) is not None:
                assert ran.setdefault(job, machine) == machine
        stranded = policy.stranded_jobs(0)
        assert sorted([*ran, *stranded]) == list(range(len(durations)))
        assert options or machines == 1 or not stranded

        policy.rejoin(0)
        assert sorted(iter(lambda p=policy: p.take(0, 3), None)) == sorted(stranded)
        assert keeps([ran.get(job, 0) for job in range(len(durations))], machines, options)
        waited += bool(stranded) and machines > 1
    assert waited


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda plan: Dispatcher([1, 2]), "must be a Schedule"),
        (lambda plan: Dispatcher(plan, noise=-1), "noise must be finite and at least 0"),
        (lambda plan: Dispatcher(plan, noise=30), "for 30%, give 0.3"),
        (lambda plan: Dispatcher(plan).take(2, 0), "machine must be at most 1"),
        (lambda plan: Dispatcher(plan).take(-1, 0), "machine must be at least 0"),
        (lambda plan: Dispatcher(plan).take(0, float("nan")), "now must be finite"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call(makespan.solve([1, 2], 2))
