"""The published heuristics as their definitions read: slow, and sharing nothing with the product.

Each takes integer durations and a number of machines, and returns each machine's jobs in the order
in which it got them.
"""

import heapq
from fractions import Fraction
from functools import partial
from itertools import product
from math import ceil


def makespan_of(p, plan):
    return max(sum(p[job] for job in jobs) for jobs in plan)


def assignment_of(plan):
    placed = sorted((job, machine) for machine, jobs in enumerate(plan) for job in jobs)
    return [machine for _, machine in placed]


def best(p, plans):
    return min(plans, key=partial(makespan_of, p))


def longest_first(p):
    return sorted(range(len(p)), key=lambda job: -p[job])


def list_scheduling(p, m, order=None, first=()):
    plan = [list(first)] + [[] for _ in range(m - 1)]
    heap = sorted((sum(p[job] for job in jobs), machine) for machine, jobs in enumerate(plan))
    for job in range(len(p)) if order is None else order:
        load, machine = heap[0]
        plan[machine].append(job)
        heapq.heapreplace(heap, (load + p[job], machine))
    return plan


def lpt(p, m, first=()):
    others = [job for job in longest_first(p) if job not in first]
    return list_scheduling(p, m, others, first)


def lpt_rev(p, m):
    plan, order = lpt(p, m), longest_first(p)
    end = makespan_of(p, plan)
    critical = [jobs for jobs in plan if jobs and makespan_of(p, [jobs]) == end]
    if not critical:
        return plan
    j, k = min((order.index(jobs[-1]), len(jobs)) for jobs in critical)
    return best(p, [plan, lpt(p, m, {order[j]}), lpt(p, m, set(order[j - k + 1 : j + 1]))])


def slack(p, m):
    order = longest_first(p)
    tuples = [order[start : start + m] for start in range(0, len(p), m)]
    tuples.sort(key=lambda jobs: (p[jobs[-1]] if len(jobs) == m else 0) - p[jobs[0]])
    return list_scheduling(p, m, [job for jobs in tuples for job in jobs])


def first_fit(p, m, order, capacity):
    plan, loads = [[] for _ in range(m)], [0] * m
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
    pack = partial(first_fit, p, m, longest_first(p) if order is None else order)
    mean = Fraction(sum(p), m)
    low, high = max([ceil(mean), *p]), max([ceil(2 * mean), *p])
    seen = []
    while low < high:
        middle = (low + high) // 2
        if plan := pack(middle):
            seen.append(plan)
            high = middle
        else:
            low = middle + 1
    return best(p, seen or [pack(high)])


def combine(p, m):
    seen = [lpt(p, m)]
    mean, high = Fraction(sum(p), m), Fraction(makespan_of(p, seen[0]))
    if high < Fraction("1.5") * mean:
        low = max(high / (Fraction(4, 3) - Fraction(1, 3 * m)), max(p), mean)
        while high - low > Fraction("0.005") * mean:
            middle = (low + high) / 2
            if plan := first_fit(p, m, longest_first(p), middle // 1):
                seen.append(plan)
                high = middle
            else:
                low = middle
    return best(p, seen)


def listfit(p, m):
    rank = {job: place for place, job in enumerate(longest_first(p))}
    seen = []
    for y_rises, x_rises in product((False, True), repeat=2):
        x, y = [], sorted(rank, key=rank.get, reverse=y_rises)
        seen.append(multifit(p, m, y))
        while y:
            x = sorted([*x, y.pop()], key=rank.get, reverse=x_rises)
            seen.append(multifit(p, m, x + y))
    return best(p, seen)


def ldm(p, m):
    """A pile is a load and the sorted positions of its jobs."""
    order = longest_first(p)

    def entry(piles):
        piles.sort()
        return piles[0][0] - piles[-1][0], min(jobs[0] for _, jobs in piles if jobs), piles

    plans = [entry([(p[job], [at])] + [(0, [])] * (m - 1)) for at, job in enumerate(order)]
    heapq.heapify(plans)
    while len(plans) > 1:
        pairs = zip(heapq.heappop(plans)[2], reversed(heapq.heappop(plans)[2]), strict=True)
        heapq.heappush(plans, entry([(a[0] + b[0], sorted(a[1] + b[1])) for a, b in pairs]))
    used = sorted(jobs for *_, piles in plans for _, jobs in piles if jobs)
    return [[order[at] for at in jobs] for jobs in used] + [[]] * (m - len(used))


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
