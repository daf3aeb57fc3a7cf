"""A suite's life over 50 runs of CI: the slowest shard of each run, and the tests that move.

Each run is planned from the timings of those before it, and judged by its own times. Those are the
stored times of a real suite with noise and outliers. Between runs, the true times drift, and tests
come and go.
"""

import json
from collections.abc import Iterator
from random import Random
from statistics import fmean
from typing import NamedTuple

from pytest_split.algorithms import Algorithms

import shared_data
from charts import OURS, THEIRS, chart
from makespan.readers.syntax.fixture_entries import TimingEntries
from makespan.sharding.matching.collected.ids import file_of
from makespan.sharding.matching.collected.tests import weigh_collected
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.problem import ShardProblem
from makespan.sharding.records.previous import earlier_shards
from makespan.sharding.timings.history_entries import TimingsFile
from makespan.sharding.timings.merging import merge_runs
from makespan.sharding.timings.stored import Timings
from measure import table, verdict
from timed_suites import bound, described, extra_pieces, slowest

RUNS = 50
HISTORY = 5
MOST_MOVED = 0.05
# The standard deviations are of the logarithm of a time.
TEST_NOISE = 0.15  # as between two runs of a real suite
UNSTEADY_SHARE, UNSTEADY_NOISE = 0.1, 0.5  # some tests wait for a network or a disk
FILE_NOISE = 0.05  # a file's tests share a service, or a busy minute
OUTLIER_SHARE, OUTLIER_FACTORS = 0.01, (2, 6)
DRIFT = 0.02
TURNOVER = 0.005  # this share of the tests goes in each run, and as many come

Seconds = dict[str, float]
Plan = dict[str, int]


class Item(NamedTuple):
    """All that pytest-split asks of a test."""

    nodeid: str


class SimulatedRun(NamedTuple):
    """The times that a run's tests take, and the two files that it may be planned from."""

    actual: Seconds
    last: Seconds
    medians: Seconds


class Split(NamedTuple):
    """A way to shard. `method` is a value of keep, or one of pytest-split's algorithms."""

    method: str
    has_history: bool


class Outcome(NamedTuple):
    """Means over the runs, and the extra pieces of files in the last."""

    excess: float
    moved: float
    pieces: int


SPLITS = {
    "makespan": Split("file", has_history=True),
    "least_duration": Split("least_duration", has_history=False),
    "duration_based_chunks": Split("duration_based_chunks", has_history=False),
    "least_duration, our medians": Split("least_duration", has_history=True),
}
_CHARTED = {"makespan": OURS[0], "least_duration": THEIRS[1], "duration_based_chunks": THEIRS[0]}


def life() -> bool:
    """Print the table, and draw the chart. A plan that loses a test raises an error."""
    if not shared_data.available():
        print(f"\nThe life of a suite {shared_data.MISSING}")
        return True
    outcomes = {}
    for name in ("hypha", "sbi"):
        stored = json.loads((shared_data.SHARED / "durations" / f"{name}.json").read_text())
        for shards in (4, 8, 16):
            runs = list(simulate(stored, Random(shards)))
            outcomes[f"{name}, {shards}"] = {
                label: mean_outcome(runs, shards, split) for label, split in SPLITS.items()
            }
    table(
        f"Sharding: over {RUNS} runs, the slowest shard above the bound / tests moved a run "
        "(extra file pieces at the end)",
        ["suite, shards", *SPLITS, "target"],
        (_row(case, by_split) for case, by_split in outcomes.items()),
    )
    _draw(outcomes)
    return True


def simulate(stored: Seconds, rng: Random) -> Iterator[SimulatedRun]:
    """The runs after the one that stores the first timings."""
    true = dict(stored)
    noise = {test: _own_noise(rng) for test in true}
    last: Seconds = {}
    history = TimingsFile(TimingEntries({}, [], {}))
    for number in range(RUNS + 1):
        actual = _observed(true, noise, rng)
        if last:
            yield SimulatedRun(actual, last, history.entries.seconds)
        last = actual
        history = merge_runs(history, [TimingsFile(TimingEntries(actual, [], {}))], HISTORY)

        changes = round(TURNOVER * len(true))
        for sibling in rng.sample(list(true), changes):
            new = f"{file_of(sibling)}::test_new_{number}_{len(noise)}"
            true[new] = true[sibling] * rng.lognormvariate(0, 0.5)
            noise[new] = _own_noise(rng)
        for test in rng.sample(list(true), changes):
            del true[test]
        true = {test: time * rng.lognormvariate(0, DRIFT) for test, time in true.items()}


def _own_noise(rng: Random) -> float:
    return UNSTEADY_NOISE if rng.random() < UNSTEADY_SHARE else TEST_NOISE


def _observed(true: Seconds, noise: Seconds, rng: Random) -> Seconds:
    files = dict.fromkeys(map(file_of, true))
    file_factors = {file: rng.lognormvariate(0, FILE_NOISE) for file in files}
    actual = {}
    for test, time in sorted(true.items()):
        time *= file_factors[file_of(test)] * rng.lognormvariate(0, noise[test])
        if rng.random() < OUTLIER_SHARE:
            time *= rng.uniform(*OUTLIER_FACTORS)
        actual[test] = time
    return actual


def mean_outcome(runs: list[SimulatedRun], shards: int, split: Split) -> Outcome:
    """Our splits start from the plan of the run before."""
    excess = []
    moved = []
    before: Plan = {}
    for run in runs:
        plan = _plan(run, shards, split, before)
        assert plan.keys() == run.actual.keys()
        excess.append(slowest(run.actual, plan) / bound(run.actual, shards) - 1)
        if before:
            moved.append(fmean(plan[test] != before[test] for test in plan if test in before))
        before = plan
    return Outcome(fmean(excess), fmean(moved), extra_pieces(before))


def _plan(run: SimulatedRun, shards: int, split: Split, before: Plan) -> Plan:
    ids = list(run.actual)
    seconds = run.medians if split.has_history else run.last
    if split.method in Algorithms.names():
        groups = Algorithms[split.method].value(shards, list(map(Item, ids)), seconds)
        return {item.nodeid: shard for shard, group in enumerate(groups) for item in group.selected}

    tests = weigh_collected(described(ids), [Timings(seconds, is_junit=False)])
    problem = ShardProblem(tests, shards, split.method)
    if before:
        parts: list[list[str]] = [[] for _ in range(shards)]
        for test, shard in before.items():
            parts[shard].append(test)
        problem = problem._replace(previous=earlier_shards(tests.names, parts))
    shard_of = plan_shards(problem).shard_of[tests.numbers]
    return dict(zip(ids, shard_of.tolist(), strict=True))


def _row(case: str, by_split: dict[str, Outcome]) -> list[str]:
    ours = by_split["makespan"]
    is_ahead = all(ours.excess < by_split[name].excess for name in Algorithms.names())
    cells = [
        f"{outcome.excess:.1%} / {outcome.moved:.1%} ({outcome.pieces})"
        for outcome in by_split.values()
    ]
    return [case, *cells, verdict(is_ahead and ours.moved < MOST_MOVED)]


def _draw(outcomes: dict[str, dict[str, Outcome]]) -> None:
    width = 0.28
    ylabel = "slowest shard of the next run,\n% above the bound"
    with chart("shards", xlabel="suite, shards", ylabel=ylabel) as axes:
        for place, (label, colour) in enumerate(_CHARTED.items()):
            own = [by_split[label] for by_split in outcomes.values()]
            positions = [case + (place - 1) * width for case in range(len(own))]
            heights = [100 * outcome.excess for outcome in own]
            moved = fmean(outcome.moved for outcome in own)
            tool = label if label == "makespan" else f"pytest-split, {label}"
            legend = f"{tool}: moves {moved:.1%} of the tests a run"
            bars = axes.bar(positions, heights, width, color=colour, label=legend)
            axes.bar_label(bars, fmt="%.0f")
        axes.set_xticks(range(len(outcomes)), list(outcomes))
        axes.margins(y=0.55)  # room for the legend
