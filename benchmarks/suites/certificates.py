"""How many proved optima get a certificate, and what that costs. Arguments choose parts."""

import json
import time
import warnings
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import NamedTuple

import makespan
import shared_data
from makespan.checker.certificate import check
from measure import Result, Row, duration, table
from packing_data import bin_packings
from verify import Audit, run_parts


class Run(NamedTuple):
    certified: bool
    slowdown: float  # the time to solve and certify, over the time to solve
    checking_seconds: float
    size: int  # of the certificate, in bytes


def timed(call: Callable[[], Result]) -> tuple[float, Result]:
    """In CPU time, since the suite is too long to expect a quiet machine throughout."""
    start = time.process_time()
    result = call()
    return time.process_time() - start, result


def certify(
    call: Callable[..., makespan.Schedule | makespan.Packing],
    seconds: float,
    durations: list[int],
    rules: dict,
) -> Run | None:
    """None where the call proves no optimum in time. With `certify`, the search gets as long."""
    plain_seconds, result = timed(partial(call, time_limit=seconds))
    if not result.optimal:
        return None
    with warnings.catch_warnings(action="ignore"):
        certifying_seconds, result = timed(partial(call, time_limit=3 * seconds, certify=True))
    text = json.dumps(result.certificate, separators=(",", ":"))
    is_packing = isinstance(result, makespan.Packing)
    machines = result.machines if is_packing else len(result.loads)
    checking_seconds, bounds = timed(partial(check, durations, machines, rules, json.loads(text)))
    checked_bound = bounds.machines if is_packing else bounds.makespan
    certified = result.optimal and checked_bound == result.lower_bound
    return Run(certified, certifying_seconds / plain_seconds, checking_seconds, len(text))


def summary(name: str, runs: list[Run]) -> Row:
    slowdowns = [run.slowdown for run in runs]
    checking = [run.checking_seconds for run in runs]
    kilobytes = [run.size / 1000 for run in runs]
    return (
        name,
        len(runs),
        sum(run.certified for run in runs),
        f"{median(slowdowns):.1f}, {max(slowdowns):,.0f}",
        f"{duration(median(checking))}, {duration(max(checking))}",
        f"{median(kilobytes):.2f} kB, {max(kilobytes):,.0f} kB",
    )


def report(title: str, groups: dict[str, list[Run]]) -> None:
    headings = ("instances", "proved", "certified", "times as long to solve", "checking", "size")
    rows = [summary(name, runs) for name, runs in groups.items()]
    table(f"{title}: median, worst", headings, rows)


def instances(audit: Audit) -> None:
    groups = defaultdict(list)
    for entry in shared_data.entries():
        if entry.optimum is None:
            continue
        durations = entry.durations()
        call = partial(makespan.solve, durations, entry.machines, method="exact")
        run = certify(call, 2, durations, {})
        if run is None:
            continue
        groups["all"].append(run)
        if makespan.lower_bound(durations, entry.machines) < entry.optimum:
            groups["above `lower_bound()`"].append(run)
        if not run.certified:
            print(f"not certified: {entry.name}")
    report("Makespans, proved in 2 s and certified in 6 s", groups)


def packing(audit: Audit) -> None:
    groups = defaultdict(list)
    for entry in bin_packings():
        sizes, capacity = entry.read()
        call = partial(makespan.fewest_machines, sizes, capacity)
        run = certify(call, 10, sizes, {"deadline": capacity})
        if run is not None:
            groups["all"].append(run)
            groups[entry.family].append(run)
    report("Bin packing, proved in 10 s and certified in 30 s", groups)


PARTS = {"instances": instances, "packing": packing}


def main(arguments: list[str]) -> bool:
    return run_parts(PARTS, PARTS, arguments)
