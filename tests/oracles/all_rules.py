"""Random mixtures of every rule, and their optima by trying every plan, in exact fractions.

It is written from the rules' definitions, and shares nothing with the product. Durations, uses and
costs are mostly equal or 0, since equal jobs that a rule tells apart are what symmetry gets wrong.

A case is `(durations, machines, options)`, where the options are keyword arguments of `solve`.
`plans` is an array with a row for each plan, which holds the machine of each job.
"""

import math
import random
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from oracles import basic_rules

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
# A case draws its durations, uses and speeds from one pool of each.
DURATION_POOLS = (
    (0, 0, 1, 1, 2),
    (3, 3, 3, 5),
    (0, 6, 12, 18),
    tuple(range(1, 40)),
    (2**55, 2**55 + 1, 7),
)
USE_POOLS = ((0, 1), (1, 2, 3), (0, 2, 5, 5))
SPEED_POOLS = ((1, 2), (1, 1.5, 0.7, 4), (1 / 3, 0.1 + 0.2, 1))


class Outcome(NamedTuple):
    """What a plan achieves. The least outcome is the best, as `solve` ranks plans."""

    makespan: Fraction
    moves: int
    latest_first: list[Fraction]  # the finishing times of all machines


class RandomRules:
    """Draws the argument of each rule, with the method of that rule's name."""

    def __init__(self, rng, jobs, machines, duration_pool):
        self.rng = rng
        self.jobs = jobs
        self.machines = machines
        self.duration_pool = duration_pool

    def max_jobs(self):
        return math.ceil(self.jobs / self.machines) + self.rng.randint(0, 2)

    def equal_counts(self):
        return True

    def contiguous(self):
        return True

    def level(self):
        return True

    def initial_loads(self):
        pool = (0, 0, *self.duration_pool[:4])
        return self.rng.choices(pool, k=self.machines)

    def pinned(self):
        pins = {}
        for _ in range(2):
            job = self.rng.randrange(self.jobs)
            pins[job] = self.rng.randrange(self.machines)
        return pins

    def together(self):
        return self._groups(largest=2)[:2]

    def apart(self):
        return self._groups(largest=max(2, self.machines))

    def speeds(self):
        pool = self.rng.choice(SPEED_POOLS)
        return self.rng.choices(pool, k=self.machines)

    def resources(self):
        count = self.rng.randint(1, 2)
        return {name: self._resource() for name in "ab"[:count]}

    def eligible(self):
        allowed = {}
        for job in range(self.jobs):
            if self.rng.random() < 0.5:
                count = self.rng.randint(1, self.machines)
                allowed[job] = self.rng.sample(range(self.machines), count)
        return allowed

    def setups(self):
        costs = (0, 1, 4, self.duration_pool[-1])
        groups = self._groups(largest=self.jobs)
        return [(self.rng.choice(costs), group) for group in groups]

    def previous(self):
        """Some jobs are new, and some were on a machine that is gone. Most have a home."""
        present = range(self.machines)
        gone = self.machines
        return self.rng.choices((None, *present, gone, *present), k=self.jobs)

    def move_costs(self):
        return self.rng.choices((0, 1, 1, 2, 3), k=self.jobs)

    def max_moves(self):
        return self.rng.randint(0, 4)

    def _groups(self, largest):
        """One to three groups of jobs, which may overlap."""
        smallest = min(self.jobs, 2)
        largest = min(self.jobs, largest)
        count = self.rng.randint(1, 3)
        sizes = [self.rng.randint(smallest, largest) for _ in range(count)]
        return [self.rng.sample(range(self.jobs), size) for size in sizes]

    def _resource(self):
        """Uses, and a capacity near the least that could do: one for all, or one a machine."""
        pool = self.rng.choice(USE_POOLS)
        uses = self.rng.choices(pool, k=self.jobs)
        least = max(math.ceil(sum(uses) / self.machines), *uses)
        one_each = [max(0, least + self.rng.randint(-2, 3)) for _ in range(self.machines)]
        one_for_all = least + self.rng.randint(0, 2)
        return uses, self.rng.choice((one_for_all, one_each))


def draw_case(rng, rules, jobs, machines):
    """A case with the given rules."""
    pool = rng.choice(DURATION_POOLS)
    durations = rng.choices(pool, k=jobs)
    draw = RandomRules(rng, jobs, machines, pool)
    options = {rule: getattr(draw, rule)() for rule in rules}
    if "max_moves" in options and "previous" not in options:
        options["previous"] = draw.previous()
    if "previous" in options and rng.random() < 0.5:
        options["move_costs"] = draw.move_costs()
    return durations, machines, options


def mixtures(count, seed, rules=RULES, always=(), most_jobs=7):
    """Cases with all the rules of `always`, and a random share of `rules`."""
    rng = random.Random(seed)
    for _ in range(count):
        share = rng.choice((0.15, 0.3, 0.5))
        chosen = [rule for rule in rules if rng.random() < share]
        jobs = rng.randint(1, most_jobs)
        machines = rng.randint(1, 4)
        yield draw_case(rng, [*always, *chosen], jobs, machines)


def homes(machines, options):
    """The previous machine of each job that is not new, where that machine is still there."""
    previous = options.get("previous", ())
    return {job: home for job, home in enumerate(previous) if home in range(machines)}


def move_totals(plans, machines, options):
    """What the moves of each plan cost."""
    jobs = plans.shape[1]
    costs = options.get("move_costs", [1] * jobs)
    totals = np.zeros(len(plans), np.int64)
    for job, home in homes(machines, options).items():
        has_moved = plans[:, job] != home
        totals[has_moved] += costs[job]
    return totals


def keeps(plans, machines, options):
    """For each plan, whether it keeps every rule."""
    kept = basic_rules.keeps(plans, machines, options)
    for uses, capacity in options.get("resources", {}).values():
        used = basic_rules.loads(plans, uses, machines, {})
        kept &= (used <= capacity).all(axis=1)
    for group in options.get("apart", ()):
        for first, second in combinations(group, 2):
            kept &= plans[:, first] != plans[:, second]
    for job, allowed in options.get("eligible", {}).items():
        kept &= np.isin(plans[:, job], allowed)
    if "max_moves" in options:
        kept &= move_totals(plans, machines, options) <= options["max_moves"]
    return kept


def work(plans, durations, machines, options):
    """A row of loads for each plan, with setups but before speeds."""
    loads = basic_rules.loads(plans, durations, machines, options)
    for cost, group in options.get("setups", ()):
        for machine in range(machines):
            is_needed = (plans[:, group] == machine).any(axis=1)
            loads[is_needed, machine] += cost
    return loads


def times(loads, options):
    """The finishing times of one row of loads. A speed counts as the decimal that it prints as."""
    speeds = options.get("speeds", [1] * len(loads))
    exact = [Fraction(str(speed)) for speed in speeds]
    return [int(load) / speed for load, speed in zip(loads, exact, strict=True)]


def outcomes(plans, durations, machines, options):
    """The outcomes of the plans. Plans with the same loads and moves share one."""
    all_loads = work(plans, durations, machines, options).tolist()
    all_moves = move_totals(plans, machines, options).tolist()
    distinct = set(zip(map(tuple, all_loads), all_moves, strict=True))
    found = []
    for loads, moves in distinct:
        latest_first = sorted(times(loads, options), reverse=True)
        found.append(Outcome(latest_first[0], moves, latest_first))
    return found


def all_outcomes(durations, machines, options):
    """The outcomes of all plans that keep the rules. There is none if the case is infeasible."""
    plans = basic_rules.all_plans(len(durations), machines)
    feasible = plans[keeps(plans, machines, options)]
    return outcomes(feasible, durations, machines, options)


def outcome(assignment, durations, machines, options):
    """The outcome of one plan, which must keep the rules."""
    plans = basic_rules.single_plan(assignment, len(durations), machines)
    assert keeps(plans, machines, options).all(), (durations, machines, options)
    (found,) = outcomes(plans, durations, machines, options)
    return found


def checked(schedule, durations, machines, options):
    """The outcome of a schedule, whose own figures must agree with it."""
    assignment = schedule.assignment
    found = outcome(assignment, durations, machines, options)

    (loads,) = work(assignment[np.newaxis], durations, machines, options)
    expected = times(loads, options)
    if "speeds" in options:
        expected = [float(time) for time in expected]
    assert schedule.loads.tolist() == expected
    assert schedule.makespan == schedule.loads.max()

    home_of = homes(machines, options)
    moved = [job for job in home_of if assignment[job] != home_of[job]]
    assert list(schedule.moved) == moved
    assert schedule.moves == found.moves
    return found
