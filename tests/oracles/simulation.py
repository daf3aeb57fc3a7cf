"""Runs plans in simulated time, by a dispatcher or by the policies that a user would write.

The benchmarks use it too. Jobs go by index. Only the jobs' times are noisy, not the setups'.
"""

import heapq
from typing import NamedTuple

import numpy as np

FAMILY_SIZE = 5  # the jobs that share a setup in a random workload
TYPICAL_SIZE = 1000  # large enough that rounding to integers changes nothing


class Simulated(NamedTuple):
    """When the last job ended, and the machine of each job."""

    finish: float
    assignment: list[int]


class Fleet:
    """Machines that add up the time of the jobs that they are given."""

    def __init__(self, actual, machines, options):
        self.actual = actual
        self.speeds = [float(speed) for speed in options.get("speeds", [1] * machines)]
        initial = options.get("initial_loads", [0] * machines)
        self.free_at = [load / speed for load, speed in zip(initial, self.speeds, strict=True)]
        self.assignment = [None] * len(actual)
        self.setups_of = [[] for _ in actual]
        for setup, (cost, jobs) in enumerate(options.get("setups", ())):
            for job in jobs:
                self.setups_of[job].append((setup, cost))
        self.paid = set()

    def run(self, job, machine):
        """Returns when the machine is free again."""
        assert self.assignment[job] is None, f"job {job} ran twice"
        self.assignment[job] = machine
        work = self.actual[job]
        for setup, cost in self.setups_of[job]:
            if (machine, setup) not in self.paid:
                self.paid.add((machine, setup))
                work += cost
        self.free_at[machine] += work / self.speeds[machine]
        return self.free_at[machine]

    def earliest_first(self):
        """A heap of each machine's time and number."""
        return sorted((time, machine) for machine, time in enumerate(self.free_at))

    def result(self):
        assert None not in self.assignment, "a job never ran"
        return Simulated(max(self.free_at), self.assignment)


def dispatched(dispatcher, fleet, clock_rate=1):
    """Each machine asks whenever it is free. The clock shows `clock_rate` for a unit of time."""
    free = fleet.earliest_first()
    while free:
        now, machine = heapq.heappop(free)
        job = dispatcher.take(machine, now * clock_rate)
        if job is not None:
            heapq.heappush(free, (fleet.run(job, machine), machine))
    return fleet.result()


def fixed(assignment, fleet):
    """Each machine runs just what the plan gives it."""
    for job, machine in enumerate(assignment):
        fleet.run(job, machine)
    return fleet.result()


def queued(batches, estimates, fleet):
    """A free machine takes the longest batch of jobs that is left."""
    free = fleet.earliest_first()
    for batch in sorted(batches, key=lambda jobs: -sum(estimates[job] for job in jobs)):
        _, machine = free[0]
        for job in batch:
            fleet.run(job, machine)
        heapq.heapreplace(free, (fleet.free_at[machine], machine))
    return fleet.result()


def rivals(plan, estimates, actual, options):
    """The finish of the fixed plan, of a longest-first queue, and of a queue of setup groups."""
    machines = len(plan.loads)
    singles = [[job] for job in range(len(estimates))]
    families = [jobs for _, jobs in options.get("setups", ())] or singles
    return (
        fixed(plan.assignment.tolist(), Fleet(actual, machines, options)).finish,
        queued(singles, estimates, Fleet(actual, machines, options)).finish,
        queued(families, estimates, Fleet(actual, machines, options)).finish,
    )


def random_workload(rng, jobs, spread, setup_cost=0):
    """Log-normal estimates, and options with setups that each cost so many mean jobs."""
    sizes = np.ceil(TYPICAL_SIZE * rng.lognormal(0, spread, jobs)).astype(int)
    if not setup_cost:
        return sizes.tolist(), {}
    cost = round(setup_cost * sizes.mean())
    order = rng.permutation(jobs).tolist()
    families = [order[first : first + FAMILY_SIZE] for first in range(0, jobs, FAMILY_SIZE)]
    return sizes.tolist(), {"setups": [(cost, family) for family in families]}


def perturbed(rng, estimates, noise):
    """True times for which the standard deviation of log(actual / estimate) is `noise`."""
    return (np.array(estimates, float) * rng.lognormal(0, noise, len(estimates))).tolist()
