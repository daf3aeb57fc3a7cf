"""Reads the timings, and registers the parts of the plugin that the settings call for."""

import os
from pathlib import Path

import pytest

from makespan import InputError
from makespan.formats.timings import Timings, read_timings
from pytest_makespan.settings import DEFAULT_FILE, Settings, default_file, their_shard
from pytest_makespan.sharding import Sharding
from pytest_makespan.stopwatch import Stopwatch
from pytest_makespan.storing import Storing


def start(config: pytest.Config, settings: Settings) -> None:
    paths = settings.durations or [default_file(config)]
    register = config.pluginmanager.register
    stopwatch = Stopwatch()
    register(stopwatch, "makespan-stopwatch")
    sources = {path: _read(path) for path in paths}
    store = settings.store
    if settings.shard:
        # A file that appears in the current folder would take the place of a missing default.
        planned_from = settings.durations or [*paths, config.invocation_params.dir / DEFAULT_FILE]
        _refuse_report_in(planned_from, config)
        store |= _take_over_storing_in(planned_from, config)
        register(Sharding(settings.shard, settings.keep, sources, stopwatch), "makespan-sharding")
    # Under pytest-xdist every report reaches the controller, so it alone stores.
    if store and not hasattr(config, "workerinput"):
        path = _last_json(sources) or default_file(config)
        shard = settings.shard or their_shard(config)
        if shard:
            path = path.with_name(f"{path.name}.shard-{shard.number}-of-{shard.total}")
            if _among(path, paths):
                raise pytest.UsageError(f"makespan: cannot store in {path}: shards plan from it")
        register(Storing(path, stopwatch, merge=not shard), "makespan-storing")


def _refuse_report_in(paths: list[Path], config: pytest.Config) -> None:
    report = config.getoption("xmlpath", None)
    if report and _among(os.path.expanduser(os.path.expandvars(report)), paths):
        raise pytest.UsageError(
            f"makespan: --junitxml would overwrite {report}, which the other shards plan from: "
            "give the new report another name"
        )


def _take_over_storing_in(paths: list[Path], config: pytest.Config) -> bool:
    """pytest-split's --store-durations would change the plan of the shards that start later."""
    if config.getoption("store_durations", None) and _among(config.option.durations_path, paths):
        config.option.store_durations = False
        return True
    return False


def _among(path: str | Path, paths: list[Path]) -> bool:
    return os.path.realpath(path) in map(os.path.realpath, paths)


def _read(path: Path) -> Timings | None:
    try:
        return read_timings(path) if os.path.exists(path) else None
    except InputError as error:
        raise pytest.UsageError(f"makespan: {error}") from None


def _last_json(sources: dict[Path, Timings | None]) -> Path | None:
    for path, timings in reversed(sources.items()):
        if not (timings.junit if timings else path.suffix.lower() == ".xml"):
            return path
    return None
