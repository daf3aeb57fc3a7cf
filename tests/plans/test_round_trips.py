"""Plans under random mixtures of all rules, names and numbers: saved, loaded and checked."""

import json
import random
import warnings
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import makespan
from makespan.certify import shortfall
from makespan.checker import certificate
from makespan.constraints.statement import statement_of
from oracles import all_rules

# Each keeps the order of the oracle's integers, so that most mixtures stay feasible.
KINDS = {
    "int": lambda n: n,
    "short float": lambda n: n / 8,
    "long float": lambda n: n * 0.1234567891234567,
    "decimal": lambda n: Decimal(n) / 10,
    "whole decimal": Decimal,
    "long decimal": lambda n: n * Decimal("1.00000000000000000001"),
    "fraction": lambda n: Fraction(n, 3),
}
NAMINGS = (
    None,
    "job {}".format,
    lambda job: 10 - 3 * job,
    lambda job: [job, str(job - 1)][job % 2],
)
WITH_A_DEADLINE = ("max_jobs", "together", "apart", "resources", "setups", "level")


def with_numbers(options, time, amount):
    """The options with their times and their other amounts in these kinds of number."""

    def capacity(given):
        return [amount(n) for n in given] if isinstance(given, list) else amount(given)

    converters = {
        "initial_loads": lambda loads: [time(load) for load in loads],
        "setups": lambda setups: [(time(cost), jobs) for cost, jobs in setups],
        "speeds": lambda speeds: [amount(x) if isinstance(x, int) else x for x in speeds],
        "move_costs": lambda costs: [amount(cost) for cost in costs],
        "max_moves": amount,
        "resources": lambda resources: {
            name: ([amount(use) for use in uses], capacity(limit))
            for name, (uses, limit) in resources.items()
        },
    }
    return {key: converters.get(key, lambda x: x)(value) for key, value in options.items()}


def with_names(options, name):
    converters = {
        "pinned": lambda pins: {name(job): pin for job, pin in pins.items()},
        "eligible": lambda lists: {name(job): own for job, own in lists.items()},
        "together": lambda groups: [[name(job) for job in group] for group in groups],
        "apart": lambda groups: [[name(job) for job in group] for group in groups],
        "setups": lambda setups: [(cost, [name(job) for job in jobs]) for cost, jobs in setups],
    }
    return {key: converters.get(key, lambda x: x)(value) for key, value in options.items()}


def random_plans(count, seed, kind):
    rng = random.Random(f"{seed} {kind}")
    cases = [
        *all_rules.mixtures(count, seed),
        *all_rules.mixtures(count // 6, seed, all_rules.WITH_CONTIGUOUS, always=["contiguous"]),
        *[
            (jobs, None, options)
            for jobs, _, options in all_rules.mixtures(count // 3, seed, WITH_A_DEADLINE)
        ],
    ]
    for integers, machines, options in cases:
        durations = [KINDS[kind](n) for n in integers]
        time, amount = (KINDS[rng.choice([kind, kind, *KINDS])] for _ in range(2))
        options = with_numbers(options, time, amount)
        name = rng.choice(NAMINGS)
        if name is not None:
            options = with_names(options, name) | {"names": map(name, range(len(durations)))}
        options["certify"] = rng.random() < 0.4
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "the certificate shows only")
                if machines is None:
                    deadline = KINDS[kind](2 * max(integers) + 5)
                    yield makespan.fewest_machines(durations, deadline, **options)
                else:
                    yield makespan.solve(durations, machines, **options)
        except makespan.InputError:
            continue


def schedule_of(plan):
    return getattr(plan, "schedule", plan)


def exact(value):
    """With numbers as they are written, and with groups in one order."""
    if isinstance(value, dict):
        return {key: exact(item) for key, item in value.items()}
    if hasattr(value, "labels"):
        return exact(value.by_label())
    if isinstance(value, list | tuple):
        return [exact(item) for item in value]
    return Fraction(str(value)) if isinstance(value, float | Decimal) else value


def is_certified_in_part(plan):
    least = plan.lower_bound if isinstance(plan, makespan.Packing) else None
    return bool(shortfall(plan.certificate, schedule_of(plan).lower_bound, least))


def require_round_trip(plan):
    makespan.save(plan, "plan.json")
    text = Path("plan.json").read_text()
    assert plan.rows() == json.loads(text)["jobs"]

    loaded = makespan.load("plan.json")
    assert loaded == plan, text
    before, after = (statement_of(schedule_of(own)) for own in (plan, loaded))
    assert exact(after.durations.tolist()) == exact(before.durations.tolist())
    assert exact(after.rules) == exact(before.rules)

    makespan.save(loaded, "again.json")
    assert makespan.load("again.json") == plan, text
    for subject in (plan, "plan.json", "again.json"):
        assert makespan.check(subject, time_limit=0).faults == (), text
    if plan.certificate is not None and not is_certified_in_part(plan):
        assert certificate.main("plan.json") == 0, text


def require_true_as_csv(plan, path):
    schedule = schedule_of(plan)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        makespan.save(plan, path)
    omitted = " ".join(str(warning.message) for warning in warned)
    text = Path(path).read_text()
    assert makespan.check(path).faults == (), text
    if "machines that have no job" in omitted:
        return
    loaded = makespan.load(path)
    assert loaded.assignment.tolist() == schedule.assignment.tolist()
    assert loaded.lower_bound <= schedule.makespan * (1 + 1e-12), text
    if "the time that those take" not in omitted:
        assert loaded.loads.tolist() == pytest.approx(schedule.loads.tolist()), text


@pytest.mark.parametrize("count", [6, pytest.param(90, marks=pytest.mark.long)])
@pytest.mark.parametrize("kind", KINDS)
def test_json_gives_every_plan_back_whole(kind, count):
    plans = list(random_plans(count, seed=count, kind=kind))
    assert len(plans) > count // 2
    for plan in plans:
        require_round_trip(plan)


@pytest.mark.parametrize("count", [6, pytest.param(90, marks=pytest.mark.long)])
@pytest.mark.parametrize("kind", KINDS)
def test_csv_and_tsv_stay_valid_and_true(kind, count):
    for number, plan in enumerate(random_plans(count, seed=count + 1, kind=kind)):
        require_true_as_csv(plan, "plan.tsv" if number % 2 else "plan.csv")
