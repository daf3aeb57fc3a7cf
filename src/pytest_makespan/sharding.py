"""Deselects the tests of the other shards, and reports on this one."""

import gc
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pytest

from makespan.sharding.planning.planner import assign_shards
from makespan.sharding.summary import Summary
from makespan.sharding.timings.stored import Timings
from pytest_makespan.collected import describe
from pytest_makespan.dependencies import DependencyGuard
from pytest_makespan.settings import Shard
from pytest_makespan.stopwatch import Stopwatch
from pytest_makespan.unstable_ids import merge_unstable

_WORKER_KEY = "makespan"


class _Summary(NamedTuple):
    """What the report needs, in plain values that a pytest-xdist worker can send."""

    fingerprint: str
    selected: int
    collected: int
    timed: bool
    estimated: int
    busy_shards: int
    predicted: float
    slowest: float
    unstable: list[str]


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Each full pass would walk all that pytest has collected, and take longer than planning."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class Sharding:
    """The part of the plugin that runs one shard. `sources` has None for a missing timings file."""

    def __init__(
        self, shard: Shard, keep: str, sources: dict[Path, Timings | None], stopwatch: Stopwatch
    ) -> None:
        self._shard = shard
        self._keep = keep
        self._sources = sources
        self._stopwatch = stopwatch
        self._summary: _Summary | None = None

    @_without_garbage_collection()
    def select(
        self, config: pytest.Config, items: list[pytest.Item], unwanted: list[pytest.Item]
    ) -> None:
        """Cut `items` down to this shard's. `unwanted` has those that `-k` and the like removed."""
        timings = [source for source in self._sources.values() if source]
        tests = describe(items)
        unstable = merge_unstable(tests, items, unwanted, timings)

        def requests(index: int) -> Iterable[str]:
            """The cases that stand behind an unstable id may differ, and so must not count."""
            return () if tests.ids[index] in unstable else getattr(items[index], "fixturenames", ())

        plan = assign_shards(tests, timings, self._shard.total, self._keep, requests, unstable)
        sizes = Counter(filter(unstable.__contains__, tests.ids) if unstable else ())
        mine = self._shard.number - 1
        selected: list[pytest.Item] = []
        deselected: list[pytest.Item] = []
        for item, shard in zip(items, plan.shards, strict=True):
            (selected if shard == mine else deselected).append(item)
        items[:] = selected
        if deselected:
            config.hook.pytest_deselected(items=deselected)
            if "pytest_dependency" in sys.modules:
                config.pluginmanager.register(DependencyGuard(deselected))
        self._summary = _Summary(
            fingerprint=plan.fingerprint,
            selected=len(selected),
            collected=len(plan.shards),
            timed=plan.timed,
            estimated=plan.estimated,
            busy_shards=len(plan.seconds),
            predicted=plan.seconds[mine] if selected else 0.0,
            slowest=max(plan.seconds),
            unstable=sorted((t for t in sizes if sizes[t] > 1), key=lambda t: (-sizes[t], t)),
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
        if not summary.timed:
            yield "no timings for these tests, so they are split by count"
        elif summary.estimated:
            yield f"estimated the time of {summary.estimated} of {summary.collected} tests"
        if summary.unstable:
            first, *others = summary.unstable
            yield (
                f"ids may differ between processes in {first}"
                + (f" and {len(others)} more, so each" if others else ", so it")
                + " stays on one shard (see the makespan_stable_ids mark)"
            )
        shard = f"shard {self._shard.number}/{self._shard.total}"
        if not summary.selected:
            yield (
                f"{shard} is empty: there are more shards than tests, or groups of tests, "
                f"to assign ({summary.busy_shards})"
            )
        times = (summary.predicted, summary.slowest) if summary.timed else (None, None)
        line = Summary(
            *self._shard, summary.fingerprint, summary.selected, summary.collected, *times
        )
        yield line.line("tests", actual=sum(self._stopwatch.seconds.values()))
