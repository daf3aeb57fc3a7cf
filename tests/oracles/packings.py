"""Bin packing under rules: random cases, their optima by trying every set, and first fit.

It is written from the rules' definitions, and shares nothing with the product.
"""

import random
from collections import Counter
from itertools import combinations
from typing import NamedTuple

RULES = ("max_jobs", "resources", "apart", "setups")


class PackingCase(NamedTuple):
    """`rules` has keyword arguments of `fewest_machines`. Each job fits on a machine alone."""

    durations: list[int]
    deadline: int
    rules: dict

    def fits(self, jobs):
        """Whether one machine can have just these jobs."""
        jobs = set(jobs)
        if len(jobs) > self.rules.get("max_jobs", len(jobs)):
            return False
        load = sum(self.durations[job] for job in jobs)
        for cost, group in self.rules.get("setups", ()):
            if not jobs.isdisjoint(group):
                load += cost
        if load > self.deadline:
            return False
        for uses, capacity in self.rules.get("resources", {}).values():
            if sum(uses[job] for job in jobs) > capacity:
                return False
        return all(len(jobs.intersection(group)) < 2 for group in self.rules.get("apart", ()))

    def is_kept_by(self, assignment):
        """Whether it gives each job a machine, and each machine can have its jobs."""
        parts = {}
        for job, machine in enumerate(assignment):
            parts.setdefault(machine, []).append(job)
        return len(assignment) == len(self.durations) and all(map(self.fits, parts.values()))

    def fitting_sets(self):
        """Every set of jobs that one machine can have, but for the empty one."""
        jobs = range(len(self.durations))
        sets = [chosen for size in jobs for chosen in combinations(jobs, size + 1)]
        return [frozenset(chosen) for chosen in sets if self.fits(chosen)]

    def optimum(self):
        """The fewest machines. Some machine has the first job that is left."""
        sets = self.fitting_sets()
        remainders = {frozenset(range(len(self.durations)))}
        machines = 0
        while frozenset() not in remainders:
            machines += 1
            remainders = {
                left - chosen
                for left in remainders
                for chosen in sets
                if chosen <= left and min(left) in chosen
            }
        return machines

    def first_fit_decreasing(self):
        """The machine of each job."""
        parts = []
        assignment = [0] * len(self.durations)
        for job in sorted(range(len(self.durations)), key=lambda job: -self.durations[job]):
            fitting = (index for index, part in enumerate(parts) if self.fits([*part, job]))
            assignment[job] = next(fitting, len(parts))
            if assignment[job] == len(parts):
                parts.append([])
            parts[assignment[job]].append(job)
        return assignment

    def without(self, *names):
        """The same case without these rules."""
        return self._replace(rules={key: self.rules[key] for key in self.rules if key not in names})


def draw_case(rng, jobs, rules):
    """Numbers are often equal or 0, and some are so large that a table must round them."""
    unit = rng.choice((1, 1, 1, 1000, 2**45))
    least, most = rng.choice(((0, 6), (2, 12), (4, 9), (1, 20)))

    def amount(low, high):
        return unit * rng.randint(low, high) + rng.randrange(min(unit, 3))

    durations = [amount(least, most) for _ in range(jobs)]
    options = {}
    if "max_jobs" in rules:
        options["max_jobs"] = rng.randint(2, 6)
    if "resources" in rules:
        options["resources"] = {}
        for name in range(rng.randint(1, 2)):
            uses = [rng.randint(0, 6) for _ in range(jobs)]
            options["resources"][name] = (uses, rng.randint(6, 20))
    if "apart" in rules:
        options["apart"] = _draw_conflicts(rng, jobs)
    paid = Counter()
    if "setups" in rules:
        options["setups"] = _draw_setups(rng, jobs, lambda: amount(0, 6))
        for cost, group in options["setups"]:
            paid.update(dict.fromkeys(group, cost))
    longest = max(duration + paid[job] for job, duration in enumerate(durations))
    return PackingCase(durations, max(longest, amount(12, 30)), options)


def _draw_conflicts(rng, jobs):
    """Groups that may overlap, or the pairs of a threshold graph."""
    if jobs > 60 or rng.random() < 0.5:
        return [rng.sample(range(jobs), rng.randint(1, max(1, jobs // 2))) for _ in range(4)]
    levels = [rng.random() for _ in range(jobs)]
    threshold = rng.uniform(0.4, 1.4)
    return [[a, b] for a, b in combinations(range(jobs), 2) if levels[a] + levels[b] < threshold]


def _draw_setups(rng, jobs, draw_cost):
    """Setups that split the jobs, and sometimes one more that overlaps those."""
    count = rng.randint(1, 3)
    setup_of = [rng.randrange(count) for _ in range(jobs)]
    groups = [[job for job in range(jobs) if setup_of[job] == setup] for setup in range(count)]
    if rng.random() < 0.4:
        groups.append(rng.sample(range(jobs), rng.randint(1, jobs)))
    return [(draw_cost(), group) for group in groups if group]


def packing_cases(count, seed, least_jobs=3, most_jobs=9, always=()):
    """Cases with one rule or more, among them those of `always`."""
    rng = random.Random(seed)
    for _ in range(count):
        rules = {*always, *rng.sample(RULES, rng.choice((1, 1, 2, 3)))}
        yield draw_case(rng, rng.randint(least_jobs, most_jobs), rules)
