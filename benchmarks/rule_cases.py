"""Seeded instances of the problems that the rules are for. Durations are whole numbers."""

import json
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import makespan
from shared_data import SHARED

EXPERTS = 288  # copies included
GPUS = 32
COPIED = 32


class Case(NamedTuple):
    durations: list[int]
    machines: int
    options: dict

    def solve(self, **more: object) -> makespan.Schedule:
        return makespan.solve(self.durations, self.machines, **(self.options | more))


def whole(values: ArrayLike) -> list[int]:
    return np.ceil(values).astype(int).tolist()


def drifted_experts(seed: int) -> Case:
    """The loads have changed by about 4% since the previous plan."""
    rng = np.random.default_rng(seed)
    loads = rng.lognormal(9, 0.5, EXPERTS)
    previous = makespan.solve(whole(loads), GPUS, equal_counts=True).assignment.tolist()
    options = {"equal_counts": True, "previous": previous, "gap": 0.01}
    drift = rng.normal(1, 0.04, EXPERTS)
    return Case(whole(loads * drift), GPUS, options)


def copied_experts(seed: int) -> Case:
    """The busiest experts have two copies, which share the load."""
    rng = np.random.default_rng(seed)
    loads = np.sort(rng.lognormal(9, 0.7, EXPERTS - COPIED))[::-1]
    loads[:COPIED] /= 2
    apart = [[expert, len(loads) + expert] for expert in range(COPIED)]
    with_copies = whole([*loads, *loads[:COPIED]])
    return Case(with_copies, GPUS, {"equal_counts": True, "apart": apart})


def added_disk(seed: int) -> Case:
    """A ninth disk joins eight, and moving a file costs its size."""
    sizes = whole(np.random.default_rng(seed).lognormal(13, 1, 400))
    previous = makespan.solve(sizes, 8).assignment.tolist()
    return Case(sizes, 9, {"previous": previous, "move_costs": sizes, "gap": 0.005})


def capped_tokens(seed: int) -> Case:
    """A sequence costs the square of its length, and a GPU holds 2% more tokens than the mean."""
    gpus = 16
    drawn = np.random.default_rng(seed).lognormal(7, 0.7, 512)
    lengths = whole(drawn.clip(1, 8192))
    capacity = int(1.02 * sum(lengths) / gpus)
    costs = [length**2 for length in lengths]
    return Case(costs, gpus, {"resources": {"tokens": (lengths, capacity)}})


def three_replicas(seed: int) -> Case:
    """Each job runs only on the three machines that hold its data."""
    rng = np.random.default_rng(seed)
    eligible = {job: rng.choice(50, 3, replace=False).tolist() for job in range(1000)}
    return Case(whole(rng.lognormal(8, 0.8, 1000)), 50, {"eligible": eligible})


def timed_suite(seed: int) -> tuple[list[str], list[int]]:
    """The public test suites in turn: each test's file, and its microseconds."""
    paths = sorted((SHARED / "durations").glob("*.json"))
    path = paths[seed % len(paths)]
    timings = json.loads(path.read_text())
    files = [name.partition("::")[0] for name in timings]
    microseconds = whole([seconds * 1e6 for seconds in timings.values()])
    return files, microseconds


def mixed_fleet(seed: int) -> Case:
    """A test suite on runners whose speeds are from 1 to 4."""
    _, durations = timed_suite(seed)
    machines = (8, 16, 4)[seed // 2 % 3]
    speeds = np.random.default_rng(seed).integers(10, 41, machines) / 10
    return Case(durations, machines, {"speeds": speeds.tolist()})


def files_as_setups(seed: int) -> Case:
    """A test suite in which each file has a setup of 1 to 10 seconds."""
    files, durations = timed_suite(seed)
    members: dict[str, list[int]] = {}
    for test, file in enumerate(files):
        members.setdefault(file, []).append(test)
    costs = whole(np.random.default_rng(seed).uniform(1e6, 1e7, len(members)))
    setups = list(zip(costs, members.values(), strict=True))
    return Case(durations, 16, {"setups": setups})


def one_rule_each(jobs: int, machines: int) -> tuple[np.ndarray, dict[str, dict]]:
    """Durations, and the arguments for each rule alone."""
    rng = np.random.default_rng(0)
    durations, memory = rng.integers(1, 10**6, (2, jobs))
    drifted = durations * rng.normal(1, 0.04, jobs)
    before = makespan.solve(drifted.astype(int), machines)
    shuffled = rng.permutation(jobs)
    first_replica = rng.integers(machines, size=(jobs, 1))
    replicas = (first_replica + np.array([0, 1, 7])) % machines
    capacity = int(1.02 * memory.sum() / machines)
    return durations, {
        "speeds": {"speeds": rng.integers(10, 41, machines) / 10},
        "resources": {"resources": {"memory": (memory, capacity)}},
        "apart": {"apart": shuffled.reshape(-1, 2)},
        "eligible": {"eligible": dict(enumerate(replicas.tolist()))},
        "setups": {"setups": [(10**6, group) for group in shuffled.reshape(-1, 100)]},
        "previous": {"previous": before, "gap": 0.0001},
        "max_moves": {"previous": before, "max_moves": machines},
        "level": {"level": True},
    }
