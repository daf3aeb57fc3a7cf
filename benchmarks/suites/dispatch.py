"""`Dispatcher` in simulated time, beside a fixed plan and two queues; and the cost of a decision.

The argument `finish`, `surprises` or `cost` runs one part alone.
"""

import itertools
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import makespan
from measure import TARGET_HEADINGS, Row, table, verdict
from oracles.simulation import Fleet, dispatched, perturbed, queued, random_workload, rivals

MACHINES = 8
JOBS_A_MACHINE = (2, 2.5, 5, 10, 25)
SPREADS = {"light": 0.4, "heavy": 1.0}
SETUP_COSTS = (0, 1)  # in mean jobs
NOISES = (0, 0.1, 0.3, 0.5)
WORKLOADS = 20
JOBS_A_WORKLOAD = 400  # over all its runs, so that small workloads, which vary most, run most often
RIVALS = ("the fixed plan", "a longest-first queue", "a queue of setup groups")
MOST_BEHIND = 0.015
LEAST_AHEAD = 0.03
MOST_MICROSECONDS = 50


class Setting(NamedTuple):
    jobs_a_machine: float
    tail: str
    setup_cost: float


def main(arguments: list[str]) -> bool:
    parts = {"finish": _finish, "surprises": _surprises, "cost": _cost}
    for name in arguments or parts:
        parts[name]()
    return True


def _mean_finishes(
    setting: Setting, noises: tuple[float, ...], slowness: float = 1, clock_rate: float = 1
) -> Iterator[np.ndarray]:
    """For each noise, the mean finish of the dispatcher and of each rival, over a lower bound."""
    rng = np.random.default_rng(0)
    jobs = int(setting.jobs_a_machine * MACHINES)
    speeds = [1 / slowness] + [1] * (MACHINES - 1)
    workloads = []
    for _ in range(WORKLOADS):
        estimates, options = random_workload(rng, jobs, SPREADS[setting.tail], setting.setup_cost)
        plan = makespan.solve(estimates, MACHINES, **options)
        workloads.append((estimates, options | {"speeds": speeds}, plan))

    for noise in noises:
        finishes = []
        for estimates, truth, plan in workloads:
            setups = sum(cost for cost, _ in truth.get("setups", ()))
            for _ in range(JOBS_A_WORKLOAD // jobs if noise else 1):
                actual = perturbed(rng, estimates, noise)
                dispatcher = makespan.Dispatcher(plan, noise=noise)
                ours = dispatched(dispatcher, Fleet(actual, MACHINES, truth), clock_rate)
                bound = max((sum(actual) + setups) / sum(speeds), max(actual))
                times = [ours.finish, *rivals(plan, estimates, actual, truth)]
                finishes.append(np.array(times) / bound)
        yield np.mean(finishes, axis=0)


def _finish() -> None:
    rows = []
    cases = []
    for choice in itertools.product(JOBS_A_MACHINE, SPREADS, SETUP_COSTS):
        by_noise = list(_mean_finishes(Setting(*choice), NOISES))
        cases += by_noise
        cells = [", ".join(f"{mean:.2f}" for mean in policy) for policy in np.transpose(by_noise)]
        rows.append([*choice, *cells])
    table(
        f"Dispatching: mean finish over a bound, at noise {', '.join(map(str, NOISES))}",
        ["jobs a machine", "tail", "setup", "the dispatcher", *RIVALS],
        rows,
    )

    means = np.array(cases)
    ours = means[:, 0]
    behind = (ours / means[:, 1:].min(axis=1)).max() - 1
    met = verdict(behind <= MOST_BEHIND)
    targets = [["behind the best rival, at worst", f"{behind:.2%}", f"{MOST_BEHIND:.1%}", met]]
    for rival, theirs in zip(RIVALS, means[:, 1:].T, strict=True):
        ahead = 1 - (ours / theirs).mean()
        met = verdict(ahead >= LEAST_AHEAD)
        targets.append([f"ahead of {rival}", f"{ahead:.1%}", f"{LEAST_AHEAD:.0%}", met])
    table("Dispatching: over all cases", TARGET_HEADINGS, targets)


def _surprises() -> None:
    def rows() -> Iterator[Row]:
        surprises = {"one machine three times as slow": (3, 1), "a clock in another unit": (1, 1e6)}
        for name, (slowness, clock_rate) in surprises.items():
            for choice in itertools.product((2.5, 5, 25), SPREADS, SETUP_COSTS):
                (means,) = _mean_finishes(Setting(*choice), (0.2,), slowness, clock_rate)
                yield [name, *choice, *(f"{mean:.3f}" for mean in means)]

    table(
        "Dispatching: mean finish over a bound, at noise 0.2",
        ["surprise", "jobs a machine", "tail", "setup", "the dispatcher", *RIVALS],
        rows(),
    )


def _cost() -> None:
    def rows() -> Iterator[Row]:
        shapes = [(10_000, 100), (100_000, 1000), (100_000, 8), (1_000_000, 10_000)]
        for (jobs, machines), setup_cost in itertools.product(shapes, SETUP_COSTS):
            ours, queue = _microseconds_a_job(jobs, machines, setup_cost)
            met = verdict(ours <= MOST_MICROSECONDS)
            yield [f"{jobs:,}", f"{machines:,}", setup_cost, f"{ours:.1f}", f"{queue:.1f}", met]

    table(
        "Dispatching: microseconds a job at noise 0.3, with the simulation's own and the set-up",
        ["jobs", "machines", "setup", "the dispatcher", "a longest-first queue", "target"],
        rows(),
    )


def _microseconds_a_job(jobs: int, machines: int, setup_cost: float) -> tuple[float, float]:
    rng = np.random.default_rng(0)
    estimates, options = random_workload(rng, jobs, SPREADS["heavy"], setup_cost)
    plan = makespan.solve(estimates, machines, **options)
    actual = perturbed(rng, estimates, 0.3)
    singles = [[job] for job in range(jobs)]
    our_fleet = Fleet(actual, machines, options)
    their_fleet = Fleet(actual, machines, options)
    start = time.process_time()
    dispatched(makespan.Dispatcher(plan, noise=0.3), our_fleet)
    between = time.process_time()
    queued(singles, estimates, their_fleet)
    end = time.process_time()
    return 1e6 * (between - start) / jobs, 1e6 * (end - between) / jobs
