"""`auto` and `exact`, on one thread. Arguments choose parts: see PARTS."""

import heapq
import signal
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import starmap
from statistics import fmean, median
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import makespan
import shared_data
from makespan.solver.search import portfolio
from makespan.solver.search.context import Subsolver
from measure import TARGET_HEADINGS, Row, duration, side_by_side, table, timed, verdict
from suites.shapes import DISTRIBUTIONS
from verify import Audit, run_parts

SECONDS = 2
exact = partial(makespan.solve, method="exact", time_limit=SECONDS)
FAMILY_HEADINGS = ("family", "instances", "proved", "optimum found", "median", "worst", "in all")


class Run(NamedTuple):
    proved: bool
    found_optimum: bool
    seconds: float


class Instance(NamedTuple):
    durations: np.ndarray
    machines: int


def by_family(
    audit: Audit, title: str, solve: Callable[..., makespan.Schedule]
) -> dict[str, list[Run]]:
    """Solves the public instances with a known optimum, and prints a row for each family."""
    results: dict[str, list[Run]] = {}
    for entry in shared_data.entries():
        if entry.optimum is None:
            continue
        durations = entry.durations()
        seconds, schedule = timed(partial(solve, durations, entry.machines))
        audit.against_optimum(entry, durations, schedule)
        run = Run(schedule.optimal, schedule.makespan <= entry.optimum, seconds)
        results.setdefault(entry.family, []).append(run)
    results["all"] = [run for runs in results.values() for run in runs]

    def row(family: str) -> Row:
        runs = results[family]
        times = [run.seconds for run in runs]
        return (
            family,
            len(runs),
            sum(run.proved for run in runs),
            sum(run.found_optimum for run in runs),
            duration(median(times)),
            duration(max(times)),
            duration(sum(times)),
        )

    table(title, FAMILY_HEADINGS, map(row, results))
    return results


def known(audit: Audit) -> None:
    results = by_family(audit, f"exact, {SECONDS} s each", exact)
    proved = [run.proved for run in results["frangioni"]]
    seconds = sum(run.seconds for run in results["frangioni"])
    share = fmean(run.proved for run in results["all"])
    rows = [
        ("frangioni: proved", sum(proved), "all", verdict(all(proved))),
        ("frangioni: in all", duration(seconds), "30 s", verdict(seconds <= 30)),
        ("all: proved", f"{share:.2%}", "99%", verdict(share >= 0.99)),
    ]
    table("exact: targets", TARGET_HEADINGS, rows)


def default(audit: Audit) -> None:
    runs = by_family(audit, "Default call", makespan.solve)["frangioni"]
    found = sum(run.found_optimum for run in runs)
    times = [run.seconds for run in runs]
    beaten = 0
    for entry in shared_data.entries():
        solve = partial(makespan.solve, np.array(entry.durations()), entry.machines)
        rivals = ("lpt-rev", "slack", "multifit", "combine", "ldm")
        best_rival = min(solve(method=name).makespan for name in rivals)
        if best_rival < solve().makespan:
            beaten += 1
    rows = [
        ("frangioni: optima", found, 740, verdict(found >= 740)),
        ("frangioni: median", duration(median(times)), "2 ms", verdict(median(times) <= 0.002)),
        ("frangioni: worst", duration(max(times)), "250 ms", verdict(max(times) <= 0.25)),
        ("instances where a heuristic does better", beaten, 0, verdict(beaten == 0)),
    ]
    table("Default call: targets", TARGET_HEADINGS, rows)


def unknown(audit: Audit) -> None:
    def rows() -> Iterator[Row]:
        for entry in shared_data.entries():
            if entry.optimum is None:
                durations = entry.durations()
                seconds, plan = timed(partial(exact, durations, entry.machines, time_limit=10))
                audit.against_optimum(entry, durations, plan)
                value = plan.makespan if plan.optimal else f"{plan.lower_bound} to {plan.makespan}"
                yield entry.family, entry.name, value, duration(seconds)

    table("No listed optimum: exact, 10 s each", ("family", "file", "optimum", "time"), rows())


def greedy(durations: list[int], machines: int) -> list[list[int]]:
    """LPT as people write it for themselves."""
    heap = [(0, machine) for machine in range(machines)]
    parts: list[list[int]] = [[] for _ in range(machines)]
    for job in sorted(range(len(durations)), key=durations.__getitem__, reverse=True):
        load, machine = heapq.heappop(heap)
        parts[machine].append(job)
        heapq.heappush(heap, (load + durations[job], machine))
    return parts


def latency(audit: Audit) -> None:
    rng = np.random.default_rng(0)
    rows = [*large_calls(rng), *small_calls(rng), *small_calls_beside_greedy(rng)]
    table("Default call: latency", TARGET_HEADINGS, rows)


def large_calls(rng: np.random.Generator) -> Iterator[Row]:
    kinds = {"integers": rng.integers(1, 10**6, 10**6), "floats": rng.random(10**6)}
    for label, jobs in kinds.items():
        ours, sort = side_by_side(partial(makespan.solve, jobs, 1024), partial(np.argsort, jobs))
        case = f"n = 10^6, m = 1,024, {label}"
        yield case, f"{ours / sort:.1f} argsorts", 10, verdict(ours <= 10 * sort)


def small_calls(rng: np.random.Generator) -> Iterator[Row]:
    for label, draw, target in [
        ("integers up to 8,192", partial(rng.integers, 1, 8193), 0.0003),
        ("floats", rng.random, 0.002),
    ]:
        times = []
        for _ in range(500):
            seconds, _plan = timed(partial(makespan.solve, draw(256), 8))
            times.append(seconds)
        typical = median(times)
        case = f"n = 256, m = 8, {label}: median"
        yield case, duration(typical), duration(target), verdict(typical <= target)


def small_calls_beside_greedy(rng: np.random.Generator) -> Iterator[Row]:
    for options, target in [({}, 0.8), ({"equal_counts": True}, 1.2)]:
        ratios = []
        for _ in range(300):
            jobs = rng.integers(1, 8193, 256).tolist()
            calls = partial(makespan.solve, jobs, 8, **options), partial(greedy, jobs, 8)
            ours, theirs = side_by_side(*calls, rounds=3)
            ratios.append(ours / theirs)
        ratio = median(ratios)
        case = f"n = 256, m = 8, {options or 'no rules'}: median"
        yield case, f"{ratio:.2f} times sorted and heapq", target, verdict(ratio <= target)


def wide_instance(jobs: int, machines: int, bits: int) -> Instance:
    rng = np.random.default_rng(machines)
    return Instance(rng.integers(1, 2**bits, jobs), machines)


def unproved_and_time(
    solve: Callable[..., makespan.Schedule], sample: list[Instance]
) -> tuple[int, str]:
    """How many of the instances get no proof, and the time for all of them."""
    seconds, plans = timed(lambda: [solve(*instance) for instance in sample])
    unproved = sum(not plan.optimal for plan in plans)
    return unproved, duration(seconds)


def techniques(audit: Audit) -> None:
    """Switches each technique off in turn, for `exact` and for the default call."""
    public = []
    for entry in shared_data.entries():
        if entry.optimum:
            public.append(Instance(np.array(entry.durations()), entry.machines))
    hard = [instance for instance in public if not exact(*instance, time_limit=0.005).optimal]
    wide = [wide_instance(35, machines, bits=48) for machines in range(2, 11)]
    wide += [wide_instance(120, machines, bits=40) for machines in (2, 3)]
    floats = []
    for draw in DISTRIBUTIONS.values():
        durations = draw(np.random.default_rng(0), 1000)
        floats.append(Instance(durations, 400))

    def nothing(*_: object) -> Iterator[int]:
        yield from ()

    idle = Subsolver(nothing, frozenset())
    switches = {
        "nothing": {"portfolio": portfolio.portfolio},
        "first repartition": {"repartition": nothing},
        "later repartitions": {"REPARTITION": idle},
        "breakout": {"breakout": lambda _: idle},
        "bin completion": {"COMPLETION_FROM_ABOVE": idle, "COMPLETION_FROM_BELOW": idle},
        "restricted covers": {"RESTRICTED_COVER": idle},
        "full cover": {"full_cover_for": lambda _: idle},
        "rearrangement": {"rearrangement": nothing},
        "configuration LP": {"COLUMN_GENERATION": idle},
        "later bounds": {"improved_bound": lambda *_: 0},
    }

    def row(name: str) -> Row:
        brief_exact = partial(exact, time_limit=1)
        with patch.multiple(portfolio, **switches[name]):
            on_hard = unproved_and_time(brief_exact, hard)
            on_wide = unproved_and_time(brief_exact, wide)
            by_default = unproved_and_time(makespan.solve, public)
            mean_gap = fmean(makespan.solve(*instance).gap for instance in floats)
        return name, *on_hard, *on_wide, *by_default, f"{mean_gap:.2%}"

    rows = map(row, switches)
    headings = ("off", f"unproved of {len(hard)} public", "time", "unproved of 11 wide", "time")
    headings += (f"default: unproved of {len(public)}", "time", "mean gap on floats")
    table("With one technique off: exact for 1 s each, and the default call", headings, rows)


def delay_after_ctrl_c(durations: np.ndarray, machines: int, moment: float) -> float:
    """How long `exact` runs on after a Ctrl-C at this moment, or 0 if it has ended by then."""
    alarm = threading.Timer(moment, signal.raise_signal, [signal.SIGINT])
    started = time.perf_counter()
    try:
        alarm.start()
        exact(durations, machines)
        alarm.cancel()
    except KeyboardInterrupt:
        return time.perf_counter() - started - moment
    return 0.0


def anytime(audit: Audit) -> None:
    """The worst delay, over several moments, on instances that stay open."""
    rng = np.random.default_rng(0)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it

    def row(jobs: int, machines: int, bits: int) -> Row:
        durations = rng.integers(2 ** (bits - 2), 2**bits, jobs)
        (sort,) = side_by_side(partial(makespan.lower_bound, durations, machines), rounds=2)
        past_limit = after_ctrl_c = 0.0
        for moment in (0.01, 0.05, 0.11, 0.23, 0.37, 0.5):
            seconds, _ = timed(partial(exact, durations, machines, time_limit=moment))
            past_limit = max(past_limit, seconds - max(moment, sort))
            after_ctrl_c = max(after_ctrl_c, delay_after_ctrl_c(durations, machines, moment))
        met = verdict(past_limit <= 0.05 and after_ctrl_c <= 0.1)
        return f"{jobs:,}", f"{machines:,}", bits, duration(past_limit), duration(after_ctrl_c), met

    cases = [(45, 3, 48), (110, 25, 30), (1500, 600, 12), (10**5, 40_000, 30), (10**6, 1024, 40)]
    headings = ("n", "m", "bits", "past the time limit", "after Ctrl-C", "")
    table("Stopping (targets: 50 ms beyond the first sort, 100 ms)", headings, starmap(row, cases))


ON_PUBLIC_DATA = {
    "techniques": techniques,
    "exact": known,
    "default": default,
    "unknown": unknown,
}
PARTS = {**ON_PUBLIC_DATA, "latency": latency, "anytime": anytime}


def main(arguments: list[str]) -> bool:
    return run_parts(PARTS, ON_PUBLIC_DATA, arguments)
