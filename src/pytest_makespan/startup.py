"""Holds back the rest of the plugin until the suite has been collected.

That rest imports NumPy, which reads variables such as OPENBLAS_NUM_THREADS once, as it loads. Any
conftest.py must have had its chance to set them, and those in subfolders load during collection.
"""

import gc
import os
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

from pytest_makespan.dispatch.channel import SUITE_RECEIVER, SUITE_SENDER, SuiteReceiver
from pytest_makespan.imports import plain_imports
from pytest_makespan.recording.collection import CollectionWatcher
from pytest_makespan.records.run_log import RunLog
from pytest_makespan.settings import DEFAULT_FILE, Settings, default_file, is_among

if TYPE_CHECKING:
    from pytest_makespan.sharding import Sharding


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Each full pass would walk all that pytest has collected, and take longer than planning."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Startup:
    """Protects the timings from other plugins at once, and activates sharding and storing later."""

    def __init__(self, config: pytest.Config, settings: Settings) -> None:
        if settings.shard:
            # A file that appears in the current folder would take the place of a missing default.
            defaults = [default_file(config), config.invocation_params.dir / DEFAULT_FILE]
            planned_from = settings.durations or defaults
            _refuse_report_in(planned_from, config)
            if settings.output and is_among(settings.output, planned_from):
                raise pytest.UsageError(
                    f"makespan: --makespan-output would overwrite the timings in {settings.output}"
                )
            if _pytest_split_stores_in(planned_from, config):
                # That would change the plan of the shards that start later, so we store instead.
                config.option.store_durations = False
                config.option.makespan_store = True  # pytest-xdist's workers get these options
                settings = settings._replace(store=True)
        if settings.output:
            config.pluginmanager.register(RunLog(), "makespan-run-log")
        if settings.dispatch and not hasattr(config, "workerinput"):
            config.pluginmanager.register(SuiteReceiver(), SUITE_RECEIVER)
        self._config = config
        self._settings = settings
        self._deselected: list[pytest.Item] = []
        self._sharding: Sharding | None = None
        self._watcher = CollectionWatcher(config)
        config.pluginmanager.register(self._watcher, "makespan-collection")

    def pytest_deselected(self, items: Sequence[pytest.Item]) -> None:
        if not self._sharding:  # once there is one, these are the other shards' tests
            self._deselected += (item for item in items if isinstance(item, pytest.Item))

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self) -> None:
        """pytest-xdist's controller collects nothing, so it activates while its workers start."""
        if self._config.pluginmanager.has_plugin("dsession"):
            self._activate()

    # No ordering of pytest_collection_modifyitems is sure to come after everyone else's.
    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> Generator[None, None, None]:
        with without_garbage_collection():
            self._activate()
            if self._sharding and session.items:
                self._sharding.select(self._config, session.items, self._deselected)
        sender = self._config.pluginmanager.get_plugin(SUITE_SENDER)
        if sender is not None:
            sender.send(session.items)
        return (yield)

    def _activate(self) -> None:
        is_active = self._config.pluginmanager.has_plugin("makespan-stopwatch")
        if is_active:
            return
        with plain_imports(self._config):
            from pytest_makespan.activation import activate

        self._sharding = activate(self._config, self._settings, self._watcher)


def _refuse_report_in(paths: list[Path], config: pytest.Config) -> None:
    report = config.getoption("xmlpath", None)
    if not report:
        return
    expanded = os.path.expanduser(os.path.expandvars(report))  # as pytest does
    if is_among(expanded, paths):
        raise pytest.UsageError(
            f"makespan: --junitxml would overwrite {report}, which the other shards plan from: "
            "give the new report another name"
        )


def _pytest_split_stores_in(paths: list[Path], config: pytest.Config) -> bool:
    if not config.getoption("store_durations", None):
        return False
    return is_among(config.option.durations_path, paths)
