"""Random mixtures of every rule, and their optima by trying every plan, in exact fractions.

It is written from the rules' definitions, and shares nothing with the product. Durations, uses and
costs are mostly equal or 0, since equal jobs that a rule tells apart are what symmetry gets wrong.
"""

import math
import random
from fractions import Fraction

import numpy as np

from oracles import constrained_force

# Every rule but `contiguous`, which combines only with those of WITH_CONTIGUOUS.
RULES = (
    "max_jobs",
    "equal_counts",
    "initial_loads",
    "pinned",
    "together",
    "speeds",
    "resources",
    "apart",
    "eligible",
    "setups",
    "previous",
    "max_moves",
    "level",
)
WITH_CONTIGUOUS = ("max_jobs", "equal_counts", "initial_loads", "speeds", "resources", "level")
DURATIONS = (
    (0, 0, 1, 1, 2),
    (3, 3, 3, 5),
    (0, 6, 12, 18),
    tuple(range(1, 40)),
    (2**55, 2**55 + 1, 7),
)


def draw_case(rng, rules, jobs, machines):
    """Durations, machines and arguments of `solve` with the given rules."""
    pool = rng.choice(DURATIONS)
    durations, everyone = rng.choices(pool, k=jobs), range(jobs)

    def groups(largest):
        sizes = [rng.randint(min(jobs, 2), min(jobs, largest)) for _ in range(rng.randint(1, 3))]
        return [rng.sample(everyone, size) for size in sizes]

    def resource():
        uses = rng.choices(rng.choice(((0, 1), (1, 2, 3), (0, 2, 5, 5))), k=jobs)
        mean = max([-(-sum(uses) // machines), *uses])
        each = [max(0, mean + rng.randint(-2, 3)) for _ in range(machines)]
        return uses, rng.choice((mean + rng.randint(0, 2), each))

    def some_machines():
        return rng.sample(range(machines), rng.randint(1, machines))

    makers = {
        "max_jobs": lambda: -(-jobs // machines) + rng.randint(0, 2),
        "equal_counts": lambda: True,
        "initial_loads": lambda: rng.choices((0, 0, *pool[:4]), k=machines),
        "pinned": lambda: {rng.choice(everyone): rng.randrange(machines) for _ in range(2)},
        "together": lambda: groups(2)[:2],
        "contiguous": lambda: True,
        "speeds": lambda: rng.choices(
            rng.choice(((1, 2), (1, 1.5, 0.7, 4), (1 / 3, 0.1 + 0.2, 1))), k=machines
        ),
        "resources": lambda: {name: resource() for name in "ab"[: rng.randint(1, 2)]},
        "apart": lambda: groups(max(2, machines)),
        "eligible": lambda: {job: some_machines() for job in everyone if rng.random() < 0.5},
        "setups": lambda: [(rng.choice((0, 1, 4, pool[-1])), group) for group in groups(jobs)],
        "previous": lambda: rng.choices((None, *range(machines + 1), *range(machines)), k=jobs),
        "max_moves": lambda: rng.randint(0, 4),
        "level": lambda: True,
    }
    options = {rule: makers[rule]() for rule in rules}
    if "max_moves" in options and "previous" not in options:
        options["previous"] = makers["previous"]()
    if "previous" in options and rng.random() < 0.5:
        options["move_costs"] = rng.choices((0, 1, 1, 2, 3), k=jobs)
    return durations, machines, options


def mixtures(count, seed, rules=RULES, always=(), most_jobs=7):
    rng = random.Random(seed)
    for _ in range(count):
        share = rng.choice((0.15, 0.3, 0.5))
        chosen = [*always, *(rule for rule in rules if rng.random() < share)]
        yield draw_case(rng, chosen, rng.randint(1, most_jobs), rng.randint(1, 4))


def move_totals(plans, machines, options):
    homes = options.get("previous", ())
    costs = options.get("move_costs", [1] * len(homes))
    total = np.zeros(len(plans), np.int64)
    for job, home in enumerate(homes):
        if home is not None and home < machines:
            total += costs[job] * (plans[:, job] != home)
    return total


def keeps(plans, machines, options):
    kept = constrained_force.keeps(plans, machines, options)
    for uses, capacity in options.get("resources", {}).values():
        kept &= (constrained_force.loads(plans, uses, machines, {}) <= capacity).all(axis=1)
    for group in options.get("apart", ()):
        kept &= (np.diff(np.sort(plans[:, group]), axis=1) != 0).all(axis=1)
    for job, allowed in options.get("eligible", {}).items():
        kept &= np.isin(plans[:, job], allowed)
    return kept & (move_totals(plans, machines, options) <= options.get("max_moves", math.inf))


def work(plans, durations, machines, options):
    """A row of loads for each plan, before speeds."""
    loads = constrained_force.loads(plans, durations, machines, options)
    for cost, group in options.get("setups", ()):
        loads += cost * (plans[:, group, np.newaxis] == np.arange(machines)).any(axis=1)
    return loads


def times(loads, options):
    """The finishing times of one row of loads. A speed counts as the decimal that it prints as."""
    speeds = options.get("speeds", [1] * len(loads))
    exact = [Fraction(str(speed)) for speed in speeds]
    return [Fraction(int(load)) / speed for load, speed in zip(loads, exact, strict=True)]


def outcomes(plans, durations, machines, options):
    """The distinct results of the plans: makespan, moves, and all times from the latest down."""
    table = np.column_stack(
        (work(plans, durations, machines, options), move_totals(plans, machines, options))
    )
    rows = [
        (sorted(times(row[:-1], options))[::-1], row[-1]) for row in set(map(tuple, table.tolist()))
    ]
    return [(ranked[0], moves, ranked) for ranked, moves in rows]


def all_outcomes(durations, machines, options):
    jobs = len(durations)
    plans = np.indices((machines,) * jobs, np.int8).reshape(jobs, machines**jobs).T
    return outcomes(plans[keeps(plans, machines, options)], durations, machines, options)


def outcome(assignment, durations, machines, options):
    """The same for one plan, which must keep the rules."""
    plan = np.asarray(assignment)[np.newaxis]
    assert plan.shape == (1, len(durations))
    assert ((plan >= 0) & (plan < machines)).all()
    assert keeps(plan, machines, options)[0], (durations, machines, options)
    return outcomes(plan, durations, machines, options)[0]


def checked(schedule, durations, machines, options):
    """The outcome of a schedule, whose own figures must agree with it."""
    found = outcome(schedule.assignment, durations, machines, options)
    exact = times(work(schedule.assignment[np.newaxis], durations, machines, options)[0], options)
    assert schedule.loads.tolist() == [float(t) if "speeds" in options else t for t in exact]
    assert (schedule.makespan, schedule.moves) == (schedule.loads.max(), found[1])
    homes = enumerate(options.get("previous", ()))
    moved = [
        job for job, home in homes if home in range(machines) and home != schedule.assignment[job]
    ]
    assert list(schedule.moved) == moved
    return found
