"""Reads the timings, and registers the parts of the plugin that the settings call for."""

import os
from pathlib import Path

import pytest

from makespan import InputError
from makespan.sharding.timings.stored import Timings, read_timings
from pytest_makespan.dispatch.channel import SUITE_RECEIVER, SUITE_SENDER, SuiteReceiver
from pytest_makespan.imports import plain_imports
from pytest_makespan.recording.collection import CollectionWatcher
from pytest_makespan.recording.fixture_timer import FixtureTimer
from pytest_makespan.recording.stale_ids import StaleIds
from pytest_makespan.recording.stopwatch import Stopwatch
from pytest_makespan.recording.storing import Destination, Storing
from pytest_makespan.records.run_log import RunLog
from pytest_makespan.records.writing import RecordWriter
from pytest_makespan.settings import Settings, Shard, default_file, is_among, pytest_split_shard
from pytest_makespan.sharding import Sharding


def activate(
    config: pytest.Config, settings: Settings, watcher: CollectionWatcher
) -> Sharding | None:
    """Return the part that selects a shard's tests, if a shard is to be run."""
    plugins = config.pluginmanager
    stopwatch = Stopwatch()
    plugins.register(stopwatch, "makespan-stopwatch")
    paths = settings.durations or [default_file(config)]
    sources = {path: _read(path) for path in paths}
    timings = [source for source in sources.values() if source is not None]
    stale = StaleIds(watcher, timings, is_reported=settings.shard is not None)
    plugins.register(stale, "makespan-stale-ids")

    if settings.store:
        timer = FixtureTimer()
        plugins.register(timer, "makespan-fixture-timer")
        # Under pytest-xdist every report reaches the controller, so it alone stores.
        is_xdist_worker = hasattr(config, "workerinput")
        if not is_xdist_worker:
            shard = settings.shard or pytest_split_shard(config)
            path = _path_to_store_in(config, sources, shard)
            destination = Destination(path, shard is not None, settings.history)
            storing = Storing(destination, timings, stopwatch, timer, stale)
            plugins.register(storing, "makespan-storing")

    if settings.dispatch:
        _activate_dispatch(config, timings)

    if settings.shard is None:
        return None
    writer = None
    log = plugins.get_plugin("makespan-run-log")
    if settings.output and isinstance(log, RunLog):
        writer = RecordWriter(config, settings.output, log)
        plugins.register(writer, "makespan-record-writer")
    sharding = Sharding(settings.shard, settings, sources, stopwatch, writer)
    plugins.register(sharding, "makespan-sharding")
    return sharding


def _activate_dispatch(config: pytest.Config, timings: list[Timings]) -> None:
    """The controller and the worker each import their own part, which other runs are spared."""
    receiver = config.pluginmanager.get_plugin(SUITE_RECEIVER)
    if isinstance(receiver, SuiteReceiver):
        with plain_imports(config):
            from pytest_makespan.dispatch.controller import Dispatching

        config.pluginmanager.register(Dispatching(receiver), "makespan-dispatching")
    else:
        with plain_imports(config):
            from pytest_makespan.dispatch.worker import SuiteSender

        config.pluginmanager.register(SuiteSender(config, timings), SUITE_SENDER)


def _read(path: Path) -> Timings | None:
    """None for a file that does not exist."""
    if not os.path.exists(path):
        return None
    try:
        return read_timings(path)
    except InputError as error:
        raise pytest.UsageError(f"makespan: {error}") from None


def _path_to_store_in(
    config: pytest.Config, sources: dict[Path, Timings | None], shard: Shard | None
) -> Path:
    """The last JSON file. A shard stores beside it, as others may still have to plan from it."""
    json_paths = [path for path, timings in sources.items() if not _is_junit(path, timings)]
    path = json_paths[-1] if json_paths else default_file(config)
    if shard is None:
        return path
    path = path.with_name(f"{path.name}.shard-{shard.number}-of-{shard.total}")
    if is_among(path, sources):
        raise pytest.UsageError(f"makespan: cannot store in {path}: shards plan from it")
    return path


def _is_junit(path: Path, timings: Timings | None) -> bool:
    """By the file's contents, or by its name if it does not exist."""
    if timings is None:
        return path.suffix.lower() == ".xml"
    return timings.is_junit
