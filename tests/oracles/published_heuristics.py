"""The published heuristics as their definitions read: slow, and sharing nothing with the product.

Each takes integer durations and a number of machines, and returns each machine's jobs in the order
in which it got them. As in the papers, `p` holds the durations and `m` is the number of machines.
"""

import heapq
from fractions import Fraction
from functools import partial
from itertools import product
from math import ceil, floor
from typing import NamedTuple


def load_of(p, jobs):
    return sum(p[job] for job in jobs)


def makespan_of(p, plan):
    return max(load_of(p, jobs) for jobs in plan)


def assignment_of(plan):
    """The machine of each job."""
    machine_of = {}
    for machine, jobs in enumerate(plan):
        for job in jobs:
            assert job not in machine_of
            machine_of[job] = machine
    return [machine_of[job] for job in sorted(machine_of)]


def best(p, plans):
    """The first of the plans with the least makespan."""
    return min(plans, key=partial(makespan_of, p))


def longest_first(p):
    return sorted(range(len(p)), key=lambda job: -p[job])


def list_scheduling(p, m, order=None, first=()):
    """Machine 0 starts with the jobs `first`. Each other job goes to the least loaded machine."""
    if order is None:
        order = range(len(p))
    plan = [[] for _ in range(m)]
    plan[0].extend(first)
    heap = [(load_of(p, plan[machine]), machine) for machine in range(m)]
    heapq.heapify(heap)
    for job in order:
        load, machine = heap[0]
        plan[machine].append(job)
        heapq.heapreplace(heap, (load + p[job], machine))
    return plan


def lpt(p, m, first=()):
    others = [job for job in longest_first(p) if job not in first]
    return list_scheduling(p, m, others, first)


def lpt_rev(p, m):
    """The critical job is the j-th of the sorted jobs, from 0, and the k-th on its machine."""
    plan = lpt(p, m)
    order = longest_first(p)
    makespan = makespan_of(p, plan)
    critical_machines = [jobs for jobs in plan if jobs and load_of(p, jobs) == makespan]
    if not critical_machines:
        return plan
    j, k = min((order.index(jobs[-1]), len(jobs)) for jobs in critical_machines)
    critical_job = order[j]
    critical_tuple = order[j - k + 1 : j + 1]
    job_first = lpt(p, m, {critical_job})
    tuple_first = lpt(p, m, set(critical_tuple))
    return best(p, [plan, job_first, tuple_first])


def slack(p, m):
    def slack_of(jobs):
        shortest = p[jobs[-1]] if len(jobs) == m else 0  # the last tuple is padded with zeros
        return p[jobs[0]] - shortest

    order = longest_first(p)
    tuples = [order[start : start + m] for start in range(0, len(p), m)]
    tuples.sort(key=slack_of, reverse=True)
    return list_scheduling(p, m, [job for jobs in tuples for job in jobs])


def first_fit(p, m, order, capacity):
    """None if some job fits on no machine."""
    plan = [[] for _ in range(m)]
    loads = [0] * m
    for job in order:
        for machine, load in enumerate(loads):
            if load + p[job] <= capacity:
                plan[machine].append(job)
                loads[machine] += p[job]
                break
        else:
            return None
    return plan


def multifit(p, m, order=None):
    if order is None:
        order = longest_first(p)
    mean = Fraction(sum(p), m)
    low = max([ceil(mean), *p])
    high = max([ceil(2 * mean), *p])
    plans = []
    while low < high:
        middle = (low + high) // 2
        plan = first_fit(p, m, order, middle)
        if plan is None:
            low = middle + 1
        else:
            plans.append(plan)
            high = middle
    if not plans:
        return first_fit(p, m, order, high)
    return best(p, plans)


def combine(p, m):
    lpt_plan = lpt(p, m)
    mean = Fraction(sum(p), m)
    high = Fraction(makespan_of(p, lpt_plan))
    if high >= Fraction("1.5") * mean:
        return lpt_plan
    lpt_ratio = Fraction(4, 3) - Fraction(1, 3 * m)
    low = max(high / lpt_ratio, max(p), mean)
    plans = [lpt_plan]
    while high - low > Fraction("0.005") * mean:
        middle = (low + high) / 2
        plan = first_fit(p, m, longest_first(p), floor(middle))
        if plan is None:
            low = middle
        else:
            plans.append(plan)
            high = middle
    return best(p, plans)


def listfit(p, m):
    """Jobs move one by one from the end of list y to list x, and MULTIFIT takes x, then y."""
    rank = {job: place for place, job in enumerate(longest_first(p))}
    plans = []
    for y_rises, x_rises in product((False, True), repeat=2):
        x = []
        y = sorted(rank, key=rank.get, reverse=y_rises)
        plans.append(multifit(p, m, y))
        while y:
            x.append(y.pop())
            x.sort(key=rank.get, reverse=x_rises)
            plans.append(multifit(p, m, x + y))
    return best(p, plans)


class Pile(NamedTuple):
    """The jobs of one machine, by their rising ranks among all jobs, longest first."""

    load: int
    ranks: list[int]

    def joined(self, other):
        return Pile(self.load + other.load, sorted(self.ranks + other.ranks))


class PartialPlan(NamedTuple):
    """The least of these is the most uneven, and of equals the one with the earliest job."""

    minus_spread: int
    earliest_rank: int
    piles: list[Pile]  # lightest first

    @classmethod
    def of(cls, piles):
        piles = sorted(piles)
        spread = piles[-1].load - piles[0].load
        earliest_rank = min(pile.ranks[0] for pile in piles if pile.ranks)
        return cls(-spread, earliest_rank, piles)


def ldm(p, m):
    """Merges the two most uneven plans, the lightest pile of one with the heaviest of the other."""
    if len(p) == 0:
        return [[] for _ in range(m)]
    order = longest_first(p)
    empty_piles = [Pile(0, [])] * (m - 1)
    heap = []
    for rank, job in enumerate(order):
        piles = [Pile(p[job], [rank]), *empty_piles]
        heapq.heappush(heap, PartialPlan.of(piles))
    while len(heap) > 1:
        first = heapq.heappop(heap)
        second = heapq.heappop(heap)
        pairs = zip(first.piles, reversed(second.piles), strict=True)
        merged = [one.joined(other) for one, other in pairs]
        heapq.heappush(heap, PartialPlan.of(merged))

    (final,) = heap
    used = sorted(pile.ranks for pile in final.piles if pile.ranks)
    plan = [[order[rank] for rank in ranks] for ranks in used]
    idle = [[] for _ in range(m - len(used))]
    return plan + idle


REFERENCES = {
    "list": list_scheduling,
    "lpt": lpt,
    "lpt-rev": lpt_rev,
    "slack": slack,
    "multifit": multifit,
    "combine": combine,
    "listfit": listfit,
    "ldm": ldm,
}
