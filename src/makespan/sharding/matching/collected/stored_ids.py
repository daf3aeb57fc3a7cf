"""Compares the ids of a function's cases, or of a file's generated tests, with the timings."""

import math
import sys
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from makespan.sharding.matching.collected.ids import (
    function_of,
    junit_module,
    junit_name,
    without_junit_prefix,
)
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import MOST_SECONDS


class StoredFamily(NamedTuple):
    """What the timings say of the cases of a function, or of the generated tests of a file."""

    is_exact: bool  # whether they list all of the collected ids, and no others
    seconds: float  # the total of their entries, also of those that were not collected
    timed_ids: dict[str, float]  # the entries above 0 in JSON files, whose names are ids


class _StoredNames:
    """The entries of all JSON files, or of all JUnit reports, which name tests in their own way."""

    def __init__(self, is_junit: bool, collected_ids: list[str]) -> None:
        self.seconds: dict[str, float] = {}
        self._is_junit = is_junit
        self._collected_ids = collected_ids

    def add(self, seconds: dict[str, float]) -> None:
        if self._is_junit:
            seconds = without_junit_prefix(seconds, self.spelled(self._collected_ids))
        self.seconds.update(seconds)

    def spelled(self, ids: list[str]) -> list[str]:
        """The names that these ids have in this kind of file."""
        if self._is_junit:
            return [junit_name(test) for test in ids]
        return ids

    def of_function(self, function: str) -> list[str]:
        (name,) = self.spelled([function])
        return self._starting_with(name + "[")

    def of_generated_tests(self, file: str, ids: list[str]) -> list[str]:
        """All entries of a file, except those of collected functions that `ids` have no case of."""
        if self._is_junit:
            module = junit_module(file)
            in_file = self._starting_with(module + "::") + self._starting_with(module + ".")
        else:
            in_file = self._starting_with(file + "::")
        own_functions = {function_of(name) for name in self.spelled(ids)}
        names = []
        for name in in_file:
            function = function_of(name)
            if function in own_functions or function not in self._collected_functions:
                names.append(name)
        # A plugin may add a test whose id is the file's alone.
        (file_name,) = self.spelled([file])
        if file_name in self.seconds:
            names.append(file_name)
        return names

    def _starting_with(self, prefix: str) -> list[str]:
        first = bisect_left(self._sorted_names, prefix)
        stop = bisect_left(self._sorted_names, prefix + chr(sys.maxunicode))
        return self._sorted_names[first:stop]

    @cached_property
    def _sorted_names(self) -> list[str]:
        return sorted(self.seconds)

    @cached_property
    def _collected_functions(self) -> set[str]:
        return {function_of(name) for name in self.spelled(self._collected_ids)}


class StoredIds:
    """Looks up families of tests in the timings. `ids` are those of all collected tests."""

    def __init__(self, timings: Sequence[Timings], ids: list[str]) -> None:
        self._kinds: dict[bool, _StoredNames] = {}
        for source in timings:
            if source.is_junit not in self._kinds:
                self._kinds[source.is_junit] = _StoredNames(source.is_junit, ids)
            self._kinds[source.is_junit].add(source.seconds)

    def of_function(self, function: str, ids: list[str]) -> StoredFamily:
        """Compare the ids of a parametrized function's cases with the stored ones."""
        return self._compare(ids, lambda stored: stored.of_function(function))

    def of_file(self, file: str, ids: list[str]) -> StoredFamily:
        """Compare the ids of a file's generated tests with the stored ones."""
        return self._compare(ids, lambda stored: stored.of_generated_tests(file, ids))

    def _compare(
        self, ids: list[str], entries_in: Callable[[_StoredNames], list[str]]
    ) -> StoredFamily:
        """An entry too many shows that ids change, as much as an entry too few."""
        missing = set(ids)
        has_extra = False
        seconds = 0.0
        timed_ids = {}
        for is_junit, stored in self._kinds.items():
            id_of = dict(zip(stored.spelled(ids), ids, strict=True))
            times = []
            for name in entries_in(stored):
                times.append(min(stored.seconds[name], MOST_SECONDS))
                if not is_junit and stored.seconds[name] > 0:
                    timed_ids[name] = stored.seconds[name]
                if name in id_of:
                    missing.discard(id_of[name])
                else:
                    has_extra = True
            seconds = max(seconds, math.fsum(times))
        is_exact = not missing and not has_extra
        return StoredFamily(is_exact, seconds, timed_ids)
