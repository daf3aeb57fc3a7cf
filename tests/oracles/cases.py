"""Seeded small instances, of the kinds that break solvers."""

import math
import random

import numpy as np

from makespan.model.workload import Workload
from makespan.solver.objectives.request import Request
from oracles import basic_rules

# Each draws one duration.
KINDS = {
    "tiny": lambda rng: rng.randint(0, 4),
    "small": lambda rng: rng.randint(1, 30),
    "narrow": lambda rng: rng.randint(90, 110),
    "equal": lambda rng: rng.choice((7, 7, 7, 11, 12)),
    "divisor": lambda rng: 6 * rng.randint(0, 12),
    "skewed": lambda rng: int(2 ** rng.uniform(0, 10)),
    "wide": lambda rng: rng.getrandbits(48),
    "huge": lambda rng: 2**56 - rng.randint(0, 20),
    "brim": lambda rng: rng.getrandbits(59),
}


def small_instances(count, most_jobs=10, most_machines=5, seed=0):
    """Durations of one kind, and machines. One in ten has just one job more than machines."""
    rng = random.Random(seed)
    for _ in range(count):
        draw = KINDS[rng.choice(sorted(KINDS))]
        machines = rng.randint(1, most_machines)
        jobs = machines + 1 if rng.random() < 0.1 else rng.randint(0, most_jobs)
        yield [draw(rng) for _ in range(jobs)], machines


def half_packed_instances(count, seed=0):
    """Durations, machines, and a capacity at which the configuration LP has a solution.

    Twice as many sets as machines hold each job twice, and have about the same load. Half of each
    set solves the LP, and often no whole solution exists.
    """
    rng = np.random.default_rng(seed)
    shapes = [(6, 4), (9, 3), (10, 3)]
    while count:
        machines, set_size = shapes[count % len(shapes)]
        jobs = machines * set_size
        scale = int(rng.choice((300, 20_000, 2**44, 2**44)))
        holds = _double_cover(rng, machines, set_size)
        if holds is None:
            continue
        # The least change to random sizes that gives every set the mean load.
        sizes = rng.uniform(0.3, 1, jobs)
        shortfalls = 0.65 * set_size - holds @ sizes
        sizes += np.linalg.lstsq(holds, shortfalls, rcond=None)[0]
        if sizes.min() > 0.1:
            count -= 1
            durations = np.round(scale * sizes).astype(np.int64)
            capacity = int((holds @ durations).max())
            yield durations.tolist(), machines, capacity


def _double_cover(rng, machines, set_size):
    """A table of sets by jobs, in which each job is dealt to two sets.

    It is None if a set got both copies of a job, or if two sets share more than one job.
    """
    jobs = machines * set_size
    job_of_copy = np.arange(2 * jobs) // 2
    set_of_copy = rng.permutation(2 * jobs) // set_size
    holds = np.zeros((2 * machines, jobs), np.int64)
    holds[set_of_copy, job_of_copy] = 1
    shared_jobs = np.triu(holds @ holds.T, 1)
    if holds.sum() < 2 * jobs or shared_jobs.max() > 1:
        return None
    return holds


def constrained_instances(count, contiguous=False, seed=0):
    """Durations, machines, and a random choice of the rules that `basic_rules` knows."""
    rng = random.Random(seed)
    for durations, machines in small_instances(count, 8, 4, seed):
        jobs = len(durations)
        options = {}
        if rng.random() < 0.4:
            spare_places = rng.choice((-1, 0, 0, 0, 1, 2))
            options["max_jobs"] = max(1, math.ceil(jobs / machines) + spare_places)
        if rng.random() < 0.4:
            options["equal_counts"] = True
        if rng.random() < 0.4:
            loads = [0, 0, 1, *durations, sum(durations) // 7]
            options["initial_loads"] = rng.choices(loads, k=machines)
        if contiguous:
            options["contiguous"] = True
        elif jobs >= 3:
            if rng.random() < 0.4:
                chosen = rng.sample(range(jobs), rng.randint(1, 3))
                options["pinned"] = {job: rng.randrange(machines) for job in chosen}
            if rng.random() < 0.5:
                sizes = rng.choices((2, 2, 2, 3), k=rng.randint(1, 3))
                options["together"] = [rng.sample(range(jobs), size) for size in sizes]
        yield durations, machines, options


def reduced_instances(count, seed=0):
    """Feasible cases with rules, as the searches see them.

    Yields the data, a function that checks one of its plans against the caller's rules
    and returns its makespan, the optimum, and the case itself.
    """
    for case in constrained_instances(count, seed=seed):
        durations, machines, options = case
        optimum = basic_rules.optimum(*case)
        if optimum is None:
            continue
        presolved = Request(Workload(durations), machines, "auto", options).presolved(machines)

        def makespan_of(machine_of, presolved=presolved, case=case):
            assignment = presolved.restored(machine_of)
            return basic_rules.checked_makespan(assignment, *case)

        yield presolved.data, makespan_of, optimum, case
