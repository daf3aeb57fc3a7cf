"""The published heuristics beside a sort and beside other libraries.

Every time is that of the whole public call, with its checks and its bound.
"""

import argparse
import heapq
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

import makespan
import shared_data
from makespan.solver.heuristics import HEURISTICS
from measure import Row, duration, side_by_side, table, timed, verdict

JOBS = 10**6
MACHINES = 1024
SORTS_ALLOWED = {"lpt": 1.5, "slack": 1.5, "lpt-rev": 3.5, "multifit": 25, "combine": 25, "ldm": 25}

# Prints the growth of the peak resident size, in bytes a job.
MEMORY = """
import resource, sys, numpy, makespan
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
jobs = numpy.random.default_rng(0).integers(1, 10**6, 10**7, endpoint=True)
before = peak()
makespan.solve(jobs, 1024, method="lpt")
print((peak() - before) * (1 if sys.platform == "darwin" else 1024) / len(jobs))
"""
IMPORT = """
import time, numpy
start = time.perf_counter()
import makespan
print(1000 * (time.perf_counter() - start))
"""


def uniform(jobs: int, longest: int = 10**6) -> np.ndarray:
    return np.random.default_rng(0).integers(1, longest, jobs, endpoint=True)


def solver(jobs: ArrayLike, machines: int, method: str) -> Callable[[], makespan.Schedule]:
    return partial(makespan.solve, jobs, machines, method=method)


def in_fresh_process(script: str, rounds: int = 1) -> float:
    """The least number that it prints. Bytecode is cached, as it is for an installed package."""
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-E", "-X", f"pycache_prefix={cache}", "-c", script]
        return min(float(subprocess.check_output(command)) for _ in range(rounds))


def heapq_lpt(durations: list[int], machines: int) -> list[int]:
    """The machine of each job, by the fastest loop that plain Python offers."""
    heap = [(0, machine) for machine in range(machines)]
    assignment = [0] * len(durations)
    for job in sorted(range(len(durations)), key=durations.__getitem__, reverse=True):
        load, assignment[job] = heap[0]
        heapq.heapreplace(heap, (load + durations[job], assignment[job]))
    return assignment


def beside_a_sort() -> Iterator[Row]:
    jobs = uniform(JOBS)
    for method, allowed in SORTS_ALLOWED.items():
        ours, sort = side_by_side(solver(jobs, MACHINES, method), jobs.argsort, rounds=9)
        met = verdict(ours <= allowed * sort)
        yield (
            f"`{method}`",
            duration(ours),
            duration(sort),
            f"{ours / sort:.2f}",
            f"at most {allowed}",
            met,
        )


def beside_peers() -> Iterator[Row]:
    import binpacking
    import numberpartitioning
    import prtpy

    def row(case: str, ours: float, peer: float, wanted: float) -> Row:
        met = verdict(peer >= wanted * ours)
        return case, duration(ours), duration(peer), f"{peer / ours:.1f}", f"at least {wanted}", met

    array = uniform(10**5)
    items = array.tolist()
    from_array, from_list, *peers = side_by_side(
        solver(array, 64, "lpt"),
        solver(items, 64, "lpt"),
        partial(binpacking.to_constant_bin_number, items, 64),
        partial(numberpartitioning.greedy, items, 64),
        partial(prtpy.partition, prtpy.partitioning.greedy, 64, items),
        rounds=3,
    )
    yield row("`lpt`, n = 10^5, m = 64: fastest of three libraries", from_array, min(peers), 100)
    yield row("the same, from a list", from_list, min(peers), 50)

    differencing = partial(numberpartitioning.karmarkar_karp, items, 64)
    ours, peer = side_by_side(solver(array, 64, "ldm"), differencing, rounds=2)
    yield row("`ldm`, the same: `karmarkar_karp`", ours, peer, 100)

    few = items[:256]
    ours, peer = side_by_side(solver(few, 8, "lpt"), partial(heapq_lpt, few, 8), rounds=1000)
    yield row("`lpt`, n = 256, m = 8: `heapq`", ours, peer, 1)


def footprint() -> Iterator[Row]:
    memory = in_fresh_process(MEMORY)
    yield "`lpt`, n = 10^7: extra bytes a job", f"{memory:.1f}", "at most 40", verdict(memory <= 40)
    extra = in_fresh_process(IMPORT, rounds=7)
    yield "`import makespan`: ms after NumPy", f"{extra:.1f}", "at most 30", verdict(extra <= 30)


def other_shapes() -> Iterator[Row]:
    plain = uniform(JOBS)
    wide = uniform(JOBS, 2**48)
    # A million durations of 48 bits would pass a 64-bit total, so most have 42.
    wide[JOBS // 100 :] >>= 6
    shapes = {
        "floats": (np.random.default_rng(0).random(JOBS), MACHINES),
        "two decimal places": (plain / 100, MACHINES),
        "up to 48 bits": (np.random.default_rng(0).permutation(wide), MACHINES),
        "all equal": (np.full(JOBS, 7), MACHINES),
        "m = n/2": (plain, JOBS // 2),
        "m = 2": (plain, 2),
    }
    for shape, (jobs, machines) in shapes.items():
        calls = [solver(jobs, machines, method) for method in SORTS_ALLOWED]
        sort, *times = side_by_side(plain.argsort, *calls, rounds=4)
        yield shape, *(f"{ours / sort:.2f}" for ours in times)


def quality() -> Iterator[Row]:
    entries = shared_data.entries("frangioni")
    best = np.array([entry.optimum for entry in entries])
    instances = [(entry.durations(), entry.machines) for entry in entries]
    makespans = {}
    for method in HEURISTICS:
        plans = [makespan.solve(jobs, machines, method=method) for jobs, machines in instances]
        makespans[method] = np.array([plan.makespan for plan in plans])
    slack = makespans["slack"]
    for method, values in makespans.items():
        reached = np.sum(values <= best)
        excess = values / best - 1
        wins = np.sum(slack < values)
        draws = np.sum(slack == values)
        losses = np.sum(slack > values)
        score = f"{wins} / {draws} / {losses}"
        yield f"`{method}`", reached, f"{excess.mean():.2%}", f"{excess.max():.1%}", score


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="heuristics", description=__doc__)
    parser.add_argument("--huge", action="store_true", help="add 10^8 jobs, which need 4 GB")
    parser.add_argument("--quality", action="store_true", help="only the paper's 780 instances")
    options = parser.parse_args(arguments)
    if options.quality:
        if not shared_data.available():
            parser.error(shared_data.MISSING)
        headings = ["method", "optimal", "mean excess", "worst", "`slack` wins / draws / loses"]
        table("Frangioni instances", headings, quality())
        return True
    # First, since a child process inherits the peak resident size of this one.
    table("Footprint", ["case", "measured", "target", ""], footprint())
    headings = ["method", "time", "`np.argsort`", "ratio", "target", ""]
    table("n = 10^6, m = 1,024", headings, beside_a_sort())
    table("Peers", ["case and peer", "time", "peer", "times faster", "target", ""], beside_peers())
    table("n = 10^6, in sorts of uniform integers", ["jobs", *SORTS_ALLOWED], other_shapes())
    if options.huge:
        seconds, plan = timed(solver(uniform(10**8), MACHINES, "lpt"))
        table("`lpt`, n = 10^8", ["time", "gap"], [(duration(seconds), f"{plan.gap:.1e}")])
    jobs = uniform(10**5).tolist()
    plan = makespan.solve(jobs, 64, method="lpt")
    return plan.assignment.tolist() == heapq_lpt(jobs, 64)
