"""Beside the tools that people would otherwise use. The parts are `quality` and `speed`."""

import random
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean, mean, median
from typing import NamedTuple

import numpy as np
from numberpartitioning import karmarkar_karp

import cp_sat
import makespan
import shared_data
from charts import OURS, THEIRS, chart
from measure import Row, duration, side_by_side, table, timed
from suites.solver import SECONDS, exact, greedy
from verify import Audit, run_parts

MOST_PAIRS = 50_000  # of a job and a machine; CP-SAT needs seconds just to load a larger model
SAMPLE = 10  # from each family
DEFAULT = "makespan"
EXACT = f"makespan, exact, {SECONDS} s"
LPT = "makespan, lpt"
GREEDY = "greedy loop with heapq"
DIFFERENCING = "numberpartitioning"
CP_SAT = f"OR-Tools CP-SAT, {SECONDS} s"
SORT = "np.argsort alone"


class Run(NamedTuple):
    makespan: int | None
    proved: bool
    seconds: float


def runs_on(entry: shared_data.Entry, audit: Audit) -> dict[str, Run]:
    """What each tool makes of one instance."""
    durations = entry.durations()
    machines = entry.machines

    def ours(solve: Callable[..., makespan.Schedule]) -> Run:
        seconds, schedule = timed(partial(solve, durations, machines))
        audit.against_optimum(entry, durations, schedule)
        return Run(schedule.makespan, schedule.optimal, seconds)

    runs = {DEFAULT: ours(makespan.solve), EXACT: ours(exact)}

    seconds, parts = timed(partial(greedy, durations, machines))
    loads = [sum(durations[job] for job in part) for part in parts]
    runs[GREEDY] = Run(max(loads), False, seconds)

    seconds, result = timed(partial(karmarkar_karp, durations, machines))
    loads = [sum(part) for part in result.partition]
    runs[DIFFERENCING] = Run(max(loads), False, seconds)

    peer = cp_sat.solve(durations, machines, SECONDS)
    runs[CP_SAT] = Run(peer.makespan, peer.proved, peer.seconds)
    best = runs[EXACT]
    if best.proved and peer.makespan is not None and peer.makespan < best.makespan:
        audit.wrong.append(f"{entry.name}: CP-SAT has {peer.makespan}, below a proved optimum")
    return runs


def sampled_entries() -> list[shared_data.Entry]:
    """Some of each family, from those with a known optimum that CP-SAT can load."""
    families: dict[str, list[shared_data.Entry]] = {}
    for entry in shared_data.entries():
        if entry.optimum and entry.jobs * entry.machines <= MOST_PAIRS:
            families.setdefault(entry.family, []).append(entry)
    sample = []
    for entries in families.values():
        sample += random.Random(0).sample(entries, SAMPLE)
    return sample


def quality(audit: Audit) -> None:
    sample = sampled_entries()
    by_tool: dict[str, list[Run]] = {}
    for entry in sample:
        for tool, run in runs_on(entry, audit).items():
            by_tool.setdefault(tool, []).append(run)

    def row(tool: str) -> Row:
        runs = by_tool[tool]
        excesses = []
        for run, entry in zip(runs, sample, strict=True):
            if run.makespan is not None:
                excesses.append(max(0, run.makespan / entry.optimum - 1))
        return (
            tool,
            len(excesses),
            excesses.count(0),
            sum(run.proved for run in runs),
            f"{mean(excesses):.3%}",
            f"{max(excesses):.2%}",
            duration(median(run.seconds for run in runs)),
        )

    headings = ("tool", "plans", "optimal", "proved", "mean excess", "worst", "median time")
    table(f"{len(sample)} public instances", headings, map(row, by_tool))
    pairs = zip(by_tool[EXACT], by_tool[CP_SAT], strict=True)
    ratios = [theirs.seconds / ours.seconds for ours, theirs in pairs if theirs.proved]
    print(f"\nWhere CP-SAT has a proof, exact is {geometric_mean(ratios):,.0f} times as fast.")
    draw_proofs(by_tool, len(sample))


def draw_proofs(by_tool: dict[str, list[Run]], instances: int) -> None:
    """How many optima each exact solver has proved, as the time for each instance grows."""
    labels = {"xlabel": "seconds for each instance", "ylabel": f"optima proved, of {instances}"}
    with chart("proofs", xscale="log", **labels) as axes:
        for tool, colour in [(EXACT, OURS[0]), (CP_SAT, THEIRS[0])]:
            times = sorted(run.seconds for run in by_tool[tool] if run.proved)
            counts = list(range(1, len(times) + 1))
            # The line runs on level to the time limit.
            counts.append(len(times))
            times.append(SECONDS)
            axes.step(times, counts, where="post", color=colour, label=tool)
        axes.set_ylim(0)


def speed(audit: Audit) -> None:
    """Uniform integers up to 10^6 on 16 machines. Each tool gets the input that suits it."""
    rng = np.random.default_rng(0)
    sizes = [10**power for power in range(2, 7)]
    machines = 16
    tools = (DEFAULT, LPT, GREEDY, DIFFERENCING, SORT)

    def times(jobs: int) -> list[float]:
        array = rng.integers(1, 10**6, jobs)
        listed = array.tolist()
        audit.plan(f"{jobs} jobs", listed, machines, makespan.solve(array, machines))
        return side_by_side(
            partial(makespan.solve, array, machines),
            partial(makespan.solve, array, machines, method="lpt"),
            partial(greedy, listed, machines),
            partial(karmarkar_karp, listed, machines),
            partial(np.argsort, array),
            rounds=5 if jobs < 10**5 else 2,
        )

    by_size = [times(jobs) for jobs in sizes]
    rows = []
    for jobs, seconds in zip(sizes, by_size, strict=True):
        rows.append([f"{jobs:,}", *map(duration, seconds)])
    table(f"Time on {machines} machines", ("jobs", *tools), rows)

    by_tool = np.transpose(by_size)
    with chart("speed", xscale="log", yscale="log", xlabel="jobs", ylabel="seconds") as axes:
        for tool, colour, line in zip(tools, OURS + THEIRS, by_tool, strict=True):
            axes.plot(sizes, line, marker="o", color=colour, label=tool)


def main(arguments: list[str]) -> bool:
    return run_parts({"quality": quality, "speed": speed}, ("quality",), arguments)
