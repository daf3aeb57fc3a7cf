"""Large mixtures of up to five rules, by the default call. The argument is how many (100)."""

import random
from collections.abc import Iterator
from statistics import median
from time import process_time
from typing import NamedTuple

import makespan
from measure import Row, duration, table
from oracles.mixtures import RULES, broken_rules, mixture

JOBS = (600, 2000, 6000, 20_000, 100_000)
JOBS_PER_MACHINE = (20, 40, 100, 300)
HEADINGS = ("jobs", "mixtures", "plans", "within 2%", "worst", "median time", "longest time")


class Trial(NamedTuple):
    jobs: int
    ratio: float | None  # of the makespan to the known plan's, if a plan was found
    seconds: float
    is_right: bool


def tried(seed: int) -> Trial:
    rng = random.Random(seed)
    rules = "+".join(rng.sample(RULES, rng.randint(2, 5)))
    jobs = JOBS[seed % len(JOBS)]
    machines = max(4, jobs // rng.choice(JOBS_PER_MACHINE))
    arguments, known = mixture(rules, jobs, machines, seed)
    started = process_time()
    try:
        plan = makespan.solve(**arguments)
    except makespan.NoPlanError:
        return Trial(jobs, None, process_time() - started, is_right=True)
    seconds = process_time() - started
    is_right = not broken_rules(arguments, plan.assignment) and plan.lower_bound <= known
    if not is_right:
        print(f"\nWRONG: {rules}, seed {seed}")
    return Trial(jobs, plan.makespan / known, seconds, is_right)


def rows(trials: list[Trial]) -> Iterator[Row]:
    for jobs in sorted({trial.jobs for trial in trials}):
        own = [trial for trial in trials if trial.jobs == jobs]
        ratios = [trial.ratio for trial in own if trial.ratio is not None]
        near = sum(ratio <= 1.02 for ratio in ratios)
        worst = f"{max(ratios):.3f}" if ratios else ""
        seconds = [trial.seconds for trial in own]
        times = duration(median(seconds)), duration(max(seconds))
        yield jobs, len(own), len(ratios), near, worst, *times


def main(arguments: list[str]) -> bool:
    count = int(arguments[0]) if arguments else 100
    trials = [tried(seed) for seed in range(count)]
    table("Mixtures of rules, over the makespan of a known plan", HEADINGS, rows(trials))
    return all(trial.is_right for trial in trials)
