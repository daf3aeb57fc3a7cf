"""Calls that must be quick, beside the loops that people write for them; and time limits.

The parts are `experts`, `sequences`, `hosts` and `limits`.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from statistics import mean
from typing import Any

import numpy as np

import makespan
import replanning_cases as cases
from measure import TARGET_HEADINGS, Row, duration, side_by_side, table, timed, verdict
from verify import Audit, run_parts

DRIFTS = {"small": "decode_in2000out100", "large": "decode_in1000out1000"}
RANKS = 64
LONG_SECONDS = 5


def experts(audit: Audit) -> None:
    headings = ("drift", "by", "moves", "layers with more moves than the loop", "mean", "slowest")
    rows = (row for drift in DRIFTS for row in _drift_rows(drift, audit))
    table(f"Re-planning {cases.SLOTS} experts on {cases.GPUS} GPUs, a layer", headings, rows)


def _drift_rows(drift: str, audit: Audit) -> Iterator[Row]:
    times = []
    moves = []
    for layer in cases.layers("decode_in1800out100", DRIFTS[drift]):
        before = layer.previous.assignment
        loop = partial(cases.swap_loop, layer.loads, before)
        times.append(side_by_side(loop, partial(layer.replan, effort=0)))
        times[-1] += side_by_side(layer.replan, rounds=3)
        plans = [layer.replan(effort=0), layer.replan()]
        for plan in plans:
            _audit_layer(layer, plan, audit)
        assignments = [loop(), *(plan.assignment for plan in plans)]
        moves.append([np.count_nonzero(after != before) for after in assignments])

    loop_moves = np.array(moves)[:, 0]
    tools = ("best swaps in NumPy", "effort=0", "default")
    for tool, seconds, moved in zip(tools, np.transpose(times), np.transpose(moves), strict=True):
        behind = np.count_nonzero(moved > loop_moves)
        yield drift, tool, moved.sum(), behind, duration(seconds.mean()), duration(seconds.max())


def _audit_layer(layer: cases.Layer, plan: makespan.Schedule, audit: Audit) -> None:
    audit.plan("experts", layer.loads.tolist(), cases.GPUS, plan)
    has_equal_counts = np.ptp(np.bincount(plan.assignment)) == 0
    are_apart = all(len(set(plan.assignment[jobs])) == len(jobs) for jobs in layer.copies)
    if not (has_equal_counts and are_apart and plan.gap <= cases.GAP):
        audit.wrong.append(f"experts: {plan} breaks a rule, or misses the gap")


def sequences(audit: Audit) -> None:
    times = []
    ratios = []
    for lengths in cases.batches(256):
        ours = partial(makespan.solve, lengths, RANKS, equal_counts=True, effort=0)
        loop = partial(cases.greedy_with_equal_counts, lengths, RANKS)
        times.append(side_by_side(ours, loop))
        plan = ours()
        audit.plan("sequences", lengths, RANKS, plan)
        ratios.append(plan.makespan / max(sum(lengths[job] for job in part) for part in loop()))
    our_times, loop_times = np.transpose(times)
    slowest = our_times.max()
    rows = [
        ("the slowest batch", duration(slowest), duration(0.0003), verdict(slowest < 0.0003)),
        ("time over the greedy loop's", f"{our_times.sum() / loop_times.sum():.2f}", "", ""),
        ("makespan over the loop's: worst", f"{max(ratios):.4f}", 1, verdict(max(ratios) <= 1)),
        ("makespan over the loop's: mean", f"{mean(ratios):.4f}", "", ""),
    ]
    table(f"256 sequences on {RANKS} ranks at effort=0", TARGET_HEADINGS, rows)


def hosts(audit: Audit) -> None:
    def row(old_hosts: int, gap: float) -> Row:
        arguments = cases.grown_fleet(seed=0, hosts=old_hosts, gap=gap)
        seconds, plan = timed(partial(makespan.solve, **arguments))
        audit.plan("hosts", arguments["jobs"].tolist(), arguments["machines"], plan)
        best = makespan.solve(**arguments, time_limit=LONG_SECONDS).moves
        is_near = plan.moves <= 1.25 * best
        return old_hosts, f"{gap:.1%}", plan.moves, duration(seconds), best, verdict(is_near)

    headings = ("hosts", "gap", "moves", "time", f"moves in {LONG_SECONDS} s", "within 25%")
    rows = (row(old_hosts, gap) for old_hosts in (100, 200) for gap in (0.02, 0.005, 0.001))
    table("2,000 replicas with two resources, and 5% new hosts", headings, rows)


def _large_problems() -> Iterator[tuple[str, Callable[..., object]]]:
    rng = np.random.default_rng(0)

    def solving(jobs: int, machines: int, **rules: Any) -> Callable[..., object]:
        return partial(makespan.solve, rng.integers(1, 10**9, jobs), machines, **rules)

    uses = rng.integers(1, 100, (100, 20_000))
    resources = {name: (use, rng.integers(1100, 1700, 1000)) for name, use in enumerate(uses)}
    yield "100 resources on 1,000 machines", solving(20_000, 1000, resources=resources)
    speeds = rng.uniform(1, 2, 10**6).round(3)
    yield "10^6 jobs and speeds", solving(10**6, 10**6, speeds=speeds)
    yield "10^6 jobs, three a machine", solving(10**6, 333_333)
    groups = rng.permutation(600_000).reshape(-1, 3)
    yield "600,000 jobs, apart in threes", solving(600_000, 100_000, apart=groups)
    previous = rng.integers(0, 9000, 10**6)
    yield "10^6 jobs with a previous plan", solving(10**6, 10_000, previous=previous)
    yield "300,000 jobs, levelled", solving(300_000, 100_000, level=True)


def limits(audit: Audit) -> None:
    def row(name: str, solve: Callable[..., object]) -> Row:
        def call() -> None:
            with suppress(makespan.NoPlanError):
                solve(time_limit=1)

        seconds, _ = timed(call)
        return name, duration(seconds), duration(1.1), verdict(seconds <= 1.1)

    rows = (row(name, solve) for name, solve in _large_problems())
    table("A time limit of 1 s, with the reading of the input", TARGET_HEADINGS, rows)


def main(arguments: list[str]) -> bool:
    parts = {"experts": experts, "sequences": sequences, "hosts": hosts, "limits": limits}
    return run_parts(parts, ("experts", "sequences"), arguments)
