"""Three kinds of input that each have a method of their own. Arguments choose parts: see PARTS."""

import resource
import sys
from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np

import makespan
from measure import TARGET_HEADINGS, Row, duration, side_by_side, table, timed, verdict
from verify import Audit, run_parts

TOKENS = 4096


def two_peaks(rng: np.random.Generator, jobs: int) -> np.ndarray:
    peaks = rng.choice([(30, 5), (70, 10)], jobs)
    means, deviations = peaks.T
    return rng.normal(means, deviations).clip(1)


DISTRIBUTIONS = {
    "uniform, 0 to 1": lambda rng, jobs: rng.random(jobs),
    "uniform, 20 to 100": lambda rng, jobs: rng.uniform(20, 100, jobs),
    "log-normal, sigma 0.1": lambda rng, jobs: rng.lognormal(0, 0.1, jobs),
    "log-normal, sigma 0.25": lambda rng, jobs: rng.lognormal(0, 0.25, jobs),
    "log-normal, sigma 0.4": lambda rng, jobs: rng.lognormal(0, 0.4, jobs),
    "normal": lambda rng, jobs: abs(rng.normal(100, 20, jobs)),
    "gamma": lambda rng, jobs: rng.gamma(9, 1, jobs),
    "two peaks": two_peaks,
}


def seconds_to_prove(audit: Audit, jobs: int, machines: int, seed: int, limit: float) -> float:
    """On random durations of 48 bits. It is infinite if the limit comes before a proof."""
    rng = np.random.default_rng([jobs, machines, seed])
    durations = rng.integers(1, 2**48, jobs).tolist()
    solve = partial(makespan.solve, durations, machines, method="exact", time_limit=limit)
    seconds, schedule = timed(solve)
    audit.plan(f"48-bit, n = {jobs}, m = {machines}", durations, machines, schedule)
    return seconds if schedule.optimal else np.inf


def shown(seconds: float) -> str:
    return "unproved" if seconds == np.inf else duration(seconds)


def wide(audit: Audit) -> None:
    times: list[float] = []

    def row(machines: int) -> Row:
        own = [seconds_to_prove(audit, 50, machines, seed, 10) for seed in range(4)]
        times.extend(own)
        return machines, *map(shown, sorted(own))

    headings = ("m", "fastest", "second", "third", "slowest")
    table("exact on 50 random 48-bit durations, 10 s each", headings, map(row, range(2, 13)))
    proved = sum(seconds < np.inf for seconds in times)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    unit = 1 if sys.platform == "darwin" else 1024  # Linux counts in KiB
    megabytes = peak * unit // 2**20
    rows = [
        ("proved", f"{proved} of {len(times)}", "9 in 10", verdict(proved >= 0.9 * len(times))),
        ("peak memory", f"{megabytes} MB", "1 GB", verdict(megabytes < 1000)),
    ]
    table("Wide durations: targets", TARGET_HEADINGS, rows)


def wider(audit: Audit) -> None:
    machine_counts = (2, 3, 5, 7)

    def row(jobs: int) -> Row:
        times = [seconds_to_prove(audit, jobs, machines, 0, 30) for machines in machine_counts]
        return jobs, *map(shown, times)

    headings = ["n"] + [f"m = {machines}" for machines in machine_counts]
    table("exact on random 48-bit durations, 30 s each", headings, map(row, (55, 60)))


def floats(audit: Audit) -> None:
    gaps: list[float] = []

    def row(jobs: int) -> Row:
        gap_by_case = {}
        times = []
        for number, (name, draw) in enumerate(DISTRIBUTIONS.items()):
            for per_machine in (2, 2.25, 2.5, 2.75, 3):
                rng = np.random.default_rng([jobs, number, int(4 * per_machine)])
                durations = draw(rng, jobs)
                machines = int(jobs / per_machine)
                seconds, plan = timed(partial(makespan.solve, durations, machines))
                audit.plan_of_floats(f"{name}, n = {jobs}", durations, plan)
                gap_by_case[f"{name}, {per_machine} a machine"] = plan.gap
                times.append(seconds)
        gaps.extend(gap_by_case.values())
        near = sum(gap <= 0.003 for gap in gap_by_case.values())
        worst_gap, worst_case = max((gap, case) for case, gap in gap_by_case.items())
        return (
            f"{jobs:,}",
            f"{near} of {len(gap_by_case)}",
            f"{median(gap_by_case.values()):.2%}",
            f"{worst_gap:.2%} ({worst_case})",
            duration(median(times)),
        )

    headings = ("n", "within 0.3%", "median gap", "largest gap", "median time")
    rows = map(row, (300, 1000, 10**4, 10**5))
    table("The default call on floats, at two to three jobs a machine", headings, rows)
    target = ("largest gap", f"{max(gaps):.2%}", "0.3%", verdict(max(gaps) <= 0.003))
    table("Floats: target", TARGET_HEADINGS, [target])


def is_valid_packing(parts: tuple[tuple[int, ...], ...], lengths: list[int]) -> bool:
    """Whether each sequence is in one part, and no part has too many tokens."""
    placed = sorted(job for part in parts for job in part)
    if placed != list(range(len(lengths))):
        return False
    tokens = [sum(lengths[job] for job in part) for part in parts]
    return max(tokens) <= TOKENS


def sequences(audit: Audit) -> None:
    from lightbinpack import obfd

    def parts(lengths: list[int]) -> tuple[tuple[int, ...], ...]:
        return makespan.fewest_machines(lengths, TOKENS).schedule.parts

    def row(jobs: int, typical: int, sigma: float) -> Row:
        drawn = np.random.default_rng(0).lognormal(np.log(typical), sigma, jobs)
        lengths = drawn.clip(1, TOKENS).astype(int).tolist()
        calls = partial(parts, lengths), partial(obfd, lengths, TOKENS)
        ours, theirs = side_by_side(*calls, rounds=3)

        packing = makespan.fewest_machines(lengths, TOKENS)
        if not is_valid_packing(packing.schedule.parts, lengths):
            audit.wrong.append(f"{jobs} sequences: the packing is not valid")
        our_excess = len(packing.schedule.parts) - packing.lower_bound
        their_excess = len(obfd(lengths, TOKENS)) - packing.lower_bound
        times = duration(ours), duration(theirs)
        met = verdict(ours < theirs and our_excess <= their_excess)
        return f"{jobs:,}", typical, sigma, *times, our_excess, their_excess, met

    def rows() -> Iterator[Row]:
        for jobs in (10**5, 10**6):
            for typical, sigma in ((150, 1), (400, 0.5), (700, 0.8), (1100, 0.5)):
                yield row(jobs, typical, sigma)

    headings = ("n", "median", "sigma", "time", "obfd", "machines above the bound", "obfd", "")
    table("Log-normal lengths into 4,096 tokens (target: ahead of obfd)", headings, rows())


PARTS = {"wide": wide, "wider": wider, "floats": floats, "sequences": sequences}


def main(arguments: list[str]) -> bool:
    return run_parts(PARTS, (), arguments)
