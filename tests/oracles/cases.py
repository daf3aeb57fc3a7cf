"""Seeded small instances, of the kinds that break solvers."""

import random

import numpy as np

from makespan.model.workload import Workload
from makespan.solver.objectives.request import Request
from oracles import constrained_force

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
    while count:
        machines, each = [(6, 4), (9, 3), (10, 3)][count % 3]
        jobs, top = machines * each, int(rng.choice((300, 20_000, 2**44, 2**44)))
        holds = np.zeros((2 * machines, jobs), np.int64)
        holds[rng.permutation(2 * jobs) // each, np.arange(2 * jobs) // 2] = 1
        if holds.sum() < 2 * jobs or np.triu(holds @ holds.T, 1).max() > 1:
            continue
        drawn = rng.uniform(0.3, 1, jobs)
        drawn += np.linalg.lstsq(holds, 0.65 * each - holds @ drawn, rcond=None)[0]
        if drawn.min() > 0.1:
            durations, count = np.round(top * drawn).astype(np.int64), count - 1
            yield durations.tolist(), machines, int((holds @ durations).max())


def constrained_instances(count, contiguous=False, seed=0):
    """Durations, machines and a random combination of constraints, as arguments of `solve`."""
    rng = random.Random(seed)
    for durations, machines in small_instances(count, 8, 4, seed):
        jobs, options = len(durations), {}
        if rng.random() < 0.4:
            options["max_jobs"] = max(1, -(-jobs // machines) + rng.choice((-1, 0, 0, 0, 1, 2)))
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
    """Feasible constrained cases as the searches see them.

    Yields the data, a function that checks one of its plans against the caller's constraints
    and returns its makespan, the optimum, and the case itself.
    """
    for case in constrained_instances(count, seed=seed):
        durations, machines, options = case
        optimum = constrained_force.optimum(*case)
        if optimum is None:
            continue
        presolved = Request(Workload(durations), machines, "auto", options).presolved(machines)

        def makespan_of(machine_of, presolved=presolved, case=case):
            return constrained_force.checked_makespan(presolved.restored(machine_of), *case)

        yield presolved.data, makespan_of, optimum, case
