"""`auto` and `exact`, on one thread. Arguments choose parts: see PARTS."""

import heapq
import signal
import threading
import time
from collections.abc import Iterator
from functools import partial
from itertools import starmap
from statistics import fmean, median
from unittest.mock import patch

import numpy as np

import makespan
import shared_data
from makespan.solver.search import portfolio
from makespan.solver.search.context import Subsolver
from measure import TARGET_HEADINGS, duration, side_by_side, table, timed, verdict
from suites.shapes import DISTRIBUTIONS
from verify import Audit, run_parts

SECONDS = 2
exact = partial(makespan.solve, method="exact", time_limit=SECONDS)
FAMILY_HEADINGS = ("family", "instances", "proved", "optimum found", "median", "worst", "in all")


def by_family(audit: Audit, title: str, solve) -> dict[str, list[tuple[bool, bool, float]]]:
    results: dict[str, list[tuple[bool, bool, float]]] = {}
    for entry in shared_data.entries():
        if entry.optimum is not None:
            durations = entry.durations()
            seconds, schedule = timed(partial(solve, durations, entry.machines))
            audit.against_optimum(entry, durations, schedule)
            found = schedule.makespan <= entry.optimum
            results.setdefault(entry.family, []).append((schedule.optimal, found, seconds))
    results["all"] = [row for rows in results.values() for row in rows]

    def row(family: str) -> tuple[object, ...]:
        proved, found, times = zip(*results[family], strict=True)
        spent = map(duration, (median(times), max(times), sum(times)))
        return family, len(times), sum(proved), sum(found), *spent

    table(title, FAMILY_HEADINGS, map(row, results))
    return results


def known(audit: Audit) -> None:
    results = by_family(audit, f"exact, {SECONDS} s each", exact)
    proved, _, times = zip(*results["frangioni"], strict=True)
    share = np.mean([row[0] for row in results["all"]])
    rows = [
        ("frangioni: proved", sum(proved), "all", verdict(all(proved))),
        ("frangioni: in all", duration(sum(times)), "30 s", verdict(sum(times) <= 30)),
        ("all: proved", f"{share:.2%}", "99%", verdict(share >= 0.99)),
    ]
    table("exact: targets", TARGET_HEADINGS, rows)


def default(audit: Audit) -> None:
    _, found, times = zip(
        *by_family(audit, "Default call", makespan.solve)["frangioni"], strict=True
    )
    beaten = 0
    for entry in shared_data.entries():
        solve = partial(makespan.solve, np.array(entry.durations()), entry.machines)
        rivals = ("lpt-rev", "slack", "multifit", "combine", "ldm")
        beaten += solve().makespan > min(solve(method=name).makespan for name in rivals)
    rows = [
        ("frangioni: optima", sum(found), 740, verdict(sum(found) >= 740)),
        ("frangioni: median", duration(median(times)), "2 ms", verdict(median(times) <= 0.002)),
        ("frangioni: worst", duration(max(times)), "250 ms", verdict(max(times) <= 0.25)),
        ("instances where a heuristic does better", beaten, 0, verdict(beaten == 0)),
    ]
    table("Default call: targets", TARGET_HEADINGS, rows)


def unknown(audit: Audit) -> None:
    def rows() -> Iterator[tuple[object, ...]]:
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
    heap, parts = [(0, machine) for machine in range(machines)], [[] for _ in range(machines)]
    for job in sorted(range(len(durations)), key=durations.__getitem__, reverse=True):
        load, machine = heapq.heappop(heap)
        parts[machine].append(job)
        heapq.heappush(heap, (load + durations[job], machine))
    return parts


def latency(audit: Audit) -> None:
    rng, rows = np.random.default_rng(0), []
    for label, jobs in [("integers", rng.integers(1, 10**6, 10**6)), ("floats", rng.random(10**6))]:
        ours, sort = side_by_side(partial(makespan.solve, jobs, 1024), partial(np.argsort, jobs))
        case = f"n = 10^6, m = 1,024, {label}"
        rows.append((case, f"{ours / sort:.1f} argsorts", 10, verdict(ours <= 10 * sort)))
    for label, draw, target in [
        ("integers up to 8,192", partial(rng.integers, 1, 8193), 0.0003),
        ("floats", rng.random, 0.002),
    ]:
        typical = median(timed(partial(makespan.solve, draw(256), 8))[0] for _ in range(500))
        case = f"n = 256, m = 8, {label}: median"
        rows.append((case, duration(typical), duration(target), verdict(typical <= target)))
    for options, target in [({}, 0.8), ({"equal_counts": True}, 1.2)]:
        ratios = []
        for _ in range(300):
            jobs = rng.integers(1, 8193, 256).tolist()
            calls = partial(makespan.solve, jobs, 8, **options), partial(greedy, jobs, 8)
            ours, theirs = side_by_side(*calls, rounds=3)
            ratios.append(ours / theirs)
        case, ratio = f"n = 256, m = 8, {options or 'no rules'}: median", median(ratios)
        rows.append((case, f"{ratio:.2f} times sorted and heapq", target, verdict(ratio <= target)))
    table("Default call: latency", TARGET_HEADINGS, rows)


def techniques(audit: Audit) -> None:
    """Switches each technique off in turn, for `exact` and for the default call."""
    known = [
        (np.array(one.durations()), one.machines) for one in shared_data.entries() if one.optimum
    ]
    hard = [one for one in known if not exact(*one, time_limit=0.005).optimal]
    floats = [(draw(np.random.default_rng(0), 1000), 400) for draw in DISTRIBUTIONS.values()]
    wide = [(np.random.default_rng(m).integers(1, 2**48, 35), m) for m in range(2, 11)]
    many = [(np.random.default_rng(m).integers(1, 2**40, 120), m) for m in (2, 3)]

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

    def row(name: str) -> list[object]:
        cells: list[object] = [name]
        with patch.multiple(portfolio, **switches[name]):
            for sample in (hard, wide + many):
                runs = [timed(partial(exact, *one, time_limit=1)) for one in sample]
                cells += (
                    sum(not run[1].optimal for run in runs),
                    duration(sum(run[0] for run in runs)),
                )
            seconds, plans = timed(lambda: [makespan.solve(*one) for one in known])
            cells += sum(not plan.optimal for plan in plans), duration(seconds)
            cells.append(f"{fmean(makespan.solve(*one).gap for one in floats):.2%}")
        return cells

    rows = map(row, switches)
    headings = ("off", f"unproved of {len(hard)} public", "time", "unproved of 11 wide", "time")
    headings += (f"default: unproved of {len(known)}", "time", "mean gap on floats")
    table("With one technique off: exact for 1 s each, and the default call", headings, rows)


def anytime(audit: Audit) -> None:
    """The worst delay, over several moments, on instances that stay open."""
    rng = np.random.default_rng(0)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it

    def row(jobs: int, machines: int, bits: int) -> tuple[object, ...]:
        durations = rng.integers(2 ** (bits - 2), 2**bits, jobs)
        (sort,) = side_by_side(partial(makespan.lower_bound, durations, machines), rounds=2)
        late, deaf = 0.0, 0.0
        for moment in (0.01, 0.05, 0.11, 0.23, 0.37, 0.5):
            seconds, _ = timed(partial(exact, durations, machines, time_limit=moment))
            late = max(late, seconds - max(moment, sort))
            alarm = threading.Timer(moment, signal.raise_signal, [signal.SIGINT])
            started = time.perf_counter()
            try:
                alarm.start()
                exact(durations, machines)
                alarm.cancel()
            except KeyboardInterrupt:
                deaf = max(deaf, time.perf_counter() - started - moment)
        met = verdict(late <= 0.05 and deaf <= 0.1)
        return f"{jobs:,}", f"{machines:,}", bits, duration(late), duration(deaf), met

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
