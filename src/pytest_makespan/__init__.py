"""A pytest plugin that splits a test suite into even shards.

pytest loads this module in every run, so it only declares the options and marks, and must get
along with releases of pytest that are too old for sharding. `startup` takes over once there is
something to do.

The plan itself is made by `makespan.sharding`. This package holds what is about pytest: `collected`
describes its items, `ties` and `stability` find those that must share a shard, `sharding` deselects
the other shards' items, `recording` stores fresh timings, and `records` writes what was planned and
what ran.

PYTEST_DONT_REWRITE
"""

from __future__ import annotations

import re
import sys

import pytest

from pytest_makespan.imports import plain_imports

_MARKS = (
    "makespan_together(name=None): run on one shard all tests that have this name; "
    "without a name, all tests of the marked function, class or module.",
    "makespan_stable_ids: each id means the same test in every process, "
    "so shards may split these tests.",
)


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("makespan", "splitting the suite into even shards")

    text = "Run shard K of N, counted from 1"
    group.addoption("--makespan-shard", metavar="K/N", help=text)
    parser.addini("makespan_shard", text)

    text = "What to keep together on a shard: file (the default), class, order or none"
    group.addoption("--makespan-keep", metavar="WHAT", help=text)
    parser.addini("makespan_keep", text, default="file")

    text = "Timings, as JSON or JUnit XML; of several, the later wins (default: .test_durations)"
    group.addoption("--makespan-durations", action="append", metavar="PATH", help=text)
    parser.addini("makespan_durations", text, type="args")

    text = "Record timings; a shard writes them to PATH.shard-K-of-N"
    group.addoption("--makespan-store", action="store_true", default=None, help=text)
    parser.addini("makespan_store", text, type="bool", default=False)

    text = "Store the median of each test's last N passing runs"
    group.addoption("--makespan-history", metavar="N", help=text)
    parser.addini("makespan_history", text)

    text = "Write the shard's plan and what ran to this file, for makespan check-shards"
    group.addoption("--makespan-output", metavar="RECORD", help=text)
    parser.addini("makespan_output", text)

    text = "Leave tests on the shards that they have in this record of an earlier run"
    group.addoption("--makespan-previous", metavar="RECORD", help=text)
    parser.addini("makespan_previous", text)

    text = "How far that plan may be behind the best before tests move: 0.02 unless given, or inf"
    group.addoption("--makespan-gap", metavar="FRACTION", help=text)
    parser.addini("makespan_gap", text)

    text = "How many tests each shard runs at a time, as with -n W (default: 1)"
    group.addoption("--makespan-workers", metavar="W", help=text)
    parser.addini("makespan_workers", text)

    text = "Schedule pytest-xdist's workers by the timings"
    group.addoption("--makespan-dispatch", action="store_true", default=None, help=text)
    parser.addini("makespan_dispatch", text, type="bool", default=False)


@pytest.hookimpl(tryfirst=True)  # before any conftest.py can end the run
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    from pytest_makespan.settings import record_to_write

    path = record_to_write(early_config)
    if path is not None:
        from pytest_makespan.records.stale import mark_stale

        mark_stale(path)


@pytest.hookimpl(tryfirst=True)  # before pytest-split acts on its options
def pytest_configure(config: pytest.Config) -> None:
    from pytest_makespan.settings import read_settings

    for mark in _MARKS:
        config.addinivalue_line("markers", mark)
    settings = read_settings(config)
    if settings.dispatch:
        settings = settings._replace(dispatch=_can_dispatch(config))
    if settings.shard or settings.store or settings.dispatch:
        _require_release("pytest", 7, 0)
        _require_release("pluggy", 1, 2)
        with plain_imports(config):
            from pytest_makespan.startup import Startup

        config.pluginmanager.register(Startup(config, settings), "makespan-startup")


def _can_dispatch(config: pytest.Config) -> bool:
    with plain_imports(config):
        from pytest_makespan.dispatch.modes import can_dispatch

    if not can_dispatch(config):
        return False
    _require_release("xdist", 3, 2)
    return True


def _require_release(package: str, *least: int) -> None:
    version = sys.modules[package].__version__
    numbers = tuple(int(number) for number in re.findall("[0-9]+", version))
    if numbers < least:
        wanted = ".".join(map(str, least))
        raise pytest.UsageError(f"makespan needs {package} {wanted} or later, not {version}")
