"""Watches pytest's collection, to tell which stored ids belong to tests that were deleted.

That a test was not collected proves little: the command line may name other tests, or its module
may fail to import. An id is *stale* only if its whole file was collected without it. Collection
comes before `-k`, `-m` and the choice of a shard, so none of those makes an id stale.

This is loaded before collection, so it imports nothing of `makespan`, which would load NumPy.
"""

from collections.abc import Iterable
from pathlib import PurePosixPath

import pytest


class CollectionWatcher:
    """The part of the plugin that remembers what each file was found to hold."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._reports: list[pytest.CollectReport] = []

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        """Keep the report. A file gets one only if it was asked for whole, or failed to collect."""
        self._reports.append(report)

    def ids(self) -> set[str]:
        """The ids of `items` and of the collectors around them, which is quicker to tell."""
        return {node.nodeid for report in self._reports for node in report.result}

    def items(self) -> list[pytest.Item]:
        """The tests of all files and classes that were collected whole, deselected or not."""
        nodes = [node for report in self._reports for node in report.result]
        return [node for node in nodes if isinstance(node, pytest.Item)]

    def within_whole_files(self, tests: Iterable[str]) -> list[str]:
        """Those of the ids that this run would have collected, if such tests existed."""
        files = self._whole_files()
        has_doctests = self._config.getoption("doctestmodules", False)
        found = []
        for test in tests:
            file, _, name = test.partition("::")
            if file in files and (has_doctests or not _is_doctest(file, name)):
                found.append(test)
        return found

    def _whole_files(self) -> set[str]:
        if self._config.getoption("lf", False):  # --lf leaves tests out while they are collected
            return set()
        whole = set()
        broken = set()
        for report in self._reports:
            file, _, inner = report.nodeid.partition("::")
            if not report.passed:
                broken.add(file)
            elif not inner:
                whole.add(file)
        # Outside the root folder, different files may go by one id.
        return {file for file in whole - broken if (self._config.rootpath / file).is_file()}


def _is_doctest(file: str, name: str) -> bool:
    """Whether an id is a doctest's: its name is dotted, or it is in a package's `__init__.py`."""
    path = PurePosixPath(file)
    outermost, _, _ = name.partition("[")
    if path.suffix != ".py":
        return False
    if path.stem == "__init__":
        return True
    return "." in outermost
