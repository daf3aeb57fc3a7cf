"""Deselects the tests of the other shards, and reports on this one."""

import math
import sys
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import compress
from pathlib import Path

import pytest

from makespan import InputError
from makespan.sharding.matching.collected.tests import weigh_collected
from makespan.sharding.plan import ShardPlan, ShardSummary
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.problem import DEFAULT_GAP, ShardProblem
from makespan.sharding.records.previous import PreviousPlan
from makespan.sharding.records.record import RecordState, ShardRecord, new_record
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import Booleans
from pytest_makespan.collected import describe
from pytest_makespan.recording.stopwatch import Stopwatch
from pytest_makespan.records.writing import RecordWriter
from pytest_makespan.settings import Settings, Shard
from pytest_makespan.stability.unstable_ids import merge_unstable
from pytest_makespan.ties.dependency_guard import DependencyGuard
from pytest_makespan.ties.groups import plain_id

# Under pytest-xdist the workers plan and the controller reports. They send their notes and summary
# to it under this key, in plain values.
_WORKER_KEY = "makespan"


class Sharding:
    """The part of the plugin that runs one shard. `sources` has None for a missing timings file."""

    def __init__(
        self,
        shard: Shard,
        settings: Settings,
        sources: dict[Path, Timings | None],
        stopwatch: Stopwatch,
        writer: RecordWriter | None = None,
    ) -> None:
        self._shard = shard
        self._keep = settings.keep
        self._workers = settings.workers or 1
        self._gap = DEFAULT_GAP if settings.gap is None else settings.gap
        try:
            self._previous = PreviousPlan(settings.previous, self._gap)
        except InputError as error:
            raise pytest.UsageError(f"makespan: {error}") from None
        self._writer = writer
        self._seconds_by_worker: dict[str, float] = defaultdict(float)
        self._sources = sources
        self._stopwatch = stopwatch
        self._notes: list[str] = []
        self._summary: ShardSummary | None = None

    def select(
        self, config: pytest.Config, items: list[pytest.Item], unwanted: list[pytest.Item]
    ) -> None:
        """Cut `items` down to this shard's. `unwanted` has those that `-k` and the like removed."""
        timings = [source for source in self._sources.values() if source is not None]
        collected = describe(items)
        families, incomparable = merge_unstable(collected, items, unwanted, timings)

        def requested_fixtures(index: int) -> Iterable[str]:
            if collected.ids[index] in families:
                return ()  # its cases may differ between shards, and so must not count
            return getattr(items[index], "fixturenames", ())

        tests = weigh_collected(collected, timings, requested_fixtures, families)
        problem = ShardProblem(
            tests, self._shard.total, self._keep, workers=self._workers, gap=self._gap
        )
        plan = plan_shards(self._previous.applied_to(problem))
        if self._writer is not None:
            self._writer.start(self._record(plan, items, collected.ids, incomparable))
        _keep_only(config, items, plan.is_on_shard(self._shard.number))

        self._summary = plan.summary(self._shard.number)
        unstable = _families_by_size(collected.ids, families)
        self._notes = list(_notes(plan, self._summary, unstable))
        moves = self._previous.note(plan, "test")
        if moves is not None:
            self._notes.append(moves)
        if hasattr(config, "workeroutput"):
            config.workeroutput[_WORKER_KEY] = (self._notes, tuple(self._summary))

    def _record(
        self, plan: ShardPlan, items: list[pytest.Item], names: list[str], families: Container[str]
    ) -> ShardRecord:
        """`names` has what the plan calls each of the suite's `items`."""
        number = self._shard.number
        own_items = compress(items, plan.is_on_shard(number).tolist())
        selected = [item.nodeid for item in own_items]
        stable_items = compress(items, (name not in families for name in names))
        found = [plain_id(item) for item in stable_items]
        previous = self._previous.fingerprint
        return new_record(plan, number, selected, RecordState.STARTED, previous, found)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if self._workers > 1:
            self._seconds_by_worker[getattr(report, "worker_id", "")] += report.duration

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: object) -> None:
        output = getattr(node, "workeroutput", {})
        if _WORKER_KEY in output:
            self._notes, summary = output[_WORKER_KEY]
            self._summary = ShardSummary(*summary)

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """An empty shard of a suite that has tests is no failure."""
        is_empty = self._summary is not None and self._summary.selected == 0
        if is_empty and session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
            session.exitstatus = pytest.ExitCode.OK

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        if self._summary is None:
            return
        missing = [path for path, source in self._sources.items() if source is None]
        lines = [f"{path} does not exist" for path in missing]
        lines += self._notes
        actual = sum(self._stopwatch.seconds.values())
        if self._seconds_by_worker:
            actual = max(self._seconds_by_worker.values())
        lines.append(self._summary.line("tests", actual))
        for line in lines:
            terminalreporter.write_line(f"makespan: {line}")


def _keep_only(config: pytest.Config, items: list[pytest.Item], is_kept: Booleans) -> None:
    deselected = list(compress(items, (~is_kept).tolist()))
    items[:] = compress(items, is_kept.tolist())
    if deselected:
        config.hook.pytest_deselected(items=deselected)
        if "pytest_dependency" in sys.modules:
            config.pluginmanager.register(DependencyGuard(deselected))


def _families_by_size(ids: list[str], families: dict[str, float]) -> list[str]:
    """The unstable families that hold several tests together, the largest first."""
    if not families:
        return []
    sizes = Counter(test for test in ids if test in families)
    several = [family for family, size in sizes.items() if size > 1]
    return sorted(several, key=lambda family: (-sizes[family], family))


def _notes(plan: ShardPlan, summary: ShardSummary, unstable: list[str]) -> Iterator[str]:
    """What a user should know about the plan, before the summary's own line."""
    is_timed = plan.problem.tests.is_timed
    if not is_timed.any():
        yield "no timings for these tests, so they are split by count"
    elif not is_timed.all():
        estimated = len(is_timed) - is_timed.sum()
        yield f"estimated the time of {estimated} of {summary.listed} tests"

    if unstable:
        subject = f"{unstable[0]}, so it"
        if len(unstable) > 1:
            subject = f"{unstable[0]} and {len(unstable) - 1} more, so each"
        yield (
            f"ids may differ between processes in {subject} stays on one shard "
            "(see the makespan_stable_ids mark)"
        )

    if summary.selected == 0 and plan.problem.gap == math.inf:
        yield f"shard {summary.number}/{summary.shards} is empty"
    elif summary.selected == 0:
        yield (
            f"shard {summary.number}/{summary.shards} is empty: there are more shards than tests, "
            f"or groups of tests, to assign ({len(plan.seconds)})"
        )
