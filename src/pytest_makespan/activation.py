"""Reads the timings, and registers the parts of the plugin that the settings call for."""

import os
from pathlib import Path

import pytest

from makespan import InputError
from makespan.sharding.timings.stored import Timings, read_timings
from pytest_makespan.recording.fixture_timer import FixtureTimer
from pytest_makespan.recording.stopwatch import Stopwatch
from pytest_makespan.recording.storing import Storing
from pytest_makespan.settings import Settings, among, default_file, their_shard
from pytest_makespan.sharding import Sharding


def activate(config: pytest.Config, settings: Settings) -> Sharding | None:
    """Return the part that selects a shard's tests, if a shard is to be run."""
    paths = settings.durations or [default_file(config)]
    register = config.pluginmanager.register
    stopwatch = Stopwatch()
    register(stopwatch, "makespan-stopwatch")
    sources = {path: _read(path) for path in paths}
    timer = FixtureTimer()
    if settings.store:
        register(timer, "makespan-fixture-timer")
    # Under pytest-xdist every report reaches the controller, so it alone stores.
    if settings.store and not hasattr(config, "workerinput"):
        path = _last_json(sources) or default_file(config)
        shard = settings.shard or their_shard(config)
        if shard:
            path = path.with_name(f"{path.name}.shard-{shard.number}-of-{shard.total}")
            if among(path, paths):
                raise pytest.UsageError(f"makespan: cannot store in {path}: shards plan from it")
        register(Storing(path, stopwatch, timer, merge=not shard), "makespan-storing")
    if not settings.shard:
        return None
    sharding = Sharding(settings.shard, settings.keep, sources, stopwatch)
    register(sharding, "makespan-sharding")
    return sharding


def _read(path: Path) -> Timings | None:
    try:
        return read_timings(path) if os.path.exists(path) else None
    except InputError as error:
        raise pytest.UsageError(f"makespan: {error}") from None


def _last_json(sources: dict[Path, Timings | None]) -> Path | None:
    for path, timings in reversed(sources.items()):
        if not (timings.is_junit if timings else path.suffix.lower() == ".xml"):
            return path
    return None
