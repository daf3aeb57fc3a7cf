"""Deselects the tests of the other shards, and reports on this one."""

from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pytest

from makespan.formats.timings import Timings
from pytest_makespan.collected import describe
from pytest_makespan.planning.plan import make_plan
from pytest_makespan.settings import Shard
from pytest_makespan.stopwatch import Stopwatch

_WORKER_KEY = "makespan"


class _Summary(NamedTuple):
    """Plain values only, as a pytest-xdist worker has to send them to its controller."""

    fingerprint: str
    selected: int
    collected: int
    timed: bool
    estimated: int
    busy_shards: int
    predicted: float
    slowest: float


class Sharding:
    def __init__(
        self, shard: Shard, keep: str, sources: dict[Path, Timings | None], stopwatch: Stopwatch
    ) -> None:
        self._shard = shard
        self._keep = keep
        self._sources = sources
        self._stopwatch = stopwatch
        self._summary: _Summary | None = None

    # No ordering of pytest_collection_modifyitems is sure to come after everyone else's.
    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> Generator[None, None, None]:
        if session.items:
            self._select(session.config, session.items)
        return (yield)

    def _select(self, config: pytest.Config, items: list[pytest.Item]) -> None:
        timings = [source for source in self._sources.values() if source]
        plan = make_plan(describe(items), timings, self._shard.total, self._keep)
        mine = self._shard.number - 1
        selected: list[pytest.Item] = []
        deselected: list[pytest.Item] = []
        for item, shard in zip(items, plan.shards, strict=True):
            (selected if shard == mine else deselected).append(item)
        items[:] = selected
        if deselected:
            config.hook.pytest_deselected(items=deselected)
        self._summary = _Summary(
            fingerprint=plan.fingerprint,
            selected=len(selected),
            collected=len(plan.shards),
            timed=plan.timed,
            estimated=plan.estimated,
            busy_shards=len(plan.seconds),
            predicted=plan.seconds[mine] if selected else 0.0,
            slowest=max(plan.seconds),
        )
        if hasattr(config, "workeroutput"):
            config.workeroutput[_WORKER_KEY] = tuple(self._summary)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        if summary := getattr(node, "workeroutput", {}).get(_WORKER_KEY):
            self._summary = _Summary(*summary)

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        empty = self._summary and not self._summary.selected
        if empty and session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
            session.exitstatus = pytest.ExitCode.OK

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        if self._summary:
            for line in self._report(self._summary):
                terminalreporter.write_line(f"makespan: {line}")

    def _report(self, summary: _Summary) -> Iterator[str]:
        for path, source in self._sources.items():
            if source is None:
                yield f"{path} does not exist"
        times = f"actual {sum(self._stopwatch.seconds.values()):.2f}s"
        if not summary.timed:
            yield "no timings for these tests, so they are split by count"
        else:
            if summary.estimated:
                yield f"estimated the time of {summary.estimated} of {summary.collected} tests"
            times = (
                f"predicted {summary.predicted:.2f}s, {times}, "
                f"slowest shard predicted {summary.slowest:.2f}s"
            )
        shard = f"shard {self._shard.number}/{self._shard.total}"
        if not summary.selected:
            yield (
                f"{shard} is empty: there are more shards than tests, or groups of tests, "
                f"to deal out ({summary.busy_shards})"
            )
        yield (
            f"{shard}, plan fingerprint {summary.fingerprint}: "
            f"{summary.selected} of {summary.collected} tests, {times}"
        )
