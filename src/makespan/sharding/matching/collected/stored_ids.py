"""Compares the ids of a function's cases, or of a file's generated tests, with the timings."""

import math
import sys
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

from makespan.sharding.matching.collected.estimates import junit_name, without_prefix
from makespan.sharding.matching.collected.suite import function_of
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import MOST_SECONDS


class StoredIds:
    """Each lookup says whether the timings list exactly these ids, and what their entries total."""

    def __init__(self, timings: Sequence[Timings], ids: list[str]) -> None:
        # JUnit reports name tests in their own way, so the two kinds of file are kept apart.
        self._seconds: dict[bool, dict[str, float]] = {}
        for source in timings:
            known = source.seconds
            if source.junit:
                known = without_prefix(known, list(map(junit_name, ids)))
            self._seconds.setdefault(source.junit, {}).update(known)
        self._sorted = cache(lambda junit: sorted(self._seconds[junit]))
        self._functions = cache(lambda junit: set(map(function_of, _named(ids, junit))))

    def of_function(self, function: str, ids: list[str]) -> tuple[bool, float]:
        found = {
            junit: self._starting(_named([function], junit)[0] + "[", junit)
            for junit in self._seconds
        }
        return self._compared(found, ids)

    def of_file(self, file: str, ids: list[str]) -> tuple[bool, float]:
        """For a file's generated tests: all of its entries but those of its other functions."""
        found = {}
        for junit in self._seconds:
            module = file.removesuffix(".py").replace("/", ".")
            prefixes = (f"{module}::", f"{module}.") if junit else (f"{file}::",)
            own, functions = set(map(function_of, _named(ids, junit))), self._functions(junit)
            found[junit] = [
                name
                for prefix in prefixes
                for name in self._starting(prefix, junit)
                if function_of(name) in own or function_of(name) not in functions
            ]
            # A plugin may add a test whose id is the file's alone.
            found[junit] += self._seconds[junit].keys() & _named([file], junit)
        return self._compared(found, ids)

    def _starting(self, prefix: str, junit: bool) -> list[str]:
        names = self._sorted(junit)
        return names[bisect_left(names, prefix) : bisect_left(names, prefix + chr(sys.maxunicode))]

    def _compared(self, found: dict[bool, list[str]], ids: list[str]) -> tuple[bool, float]:
        """An entry too many shows that ids change, as much as an entry too few."""
        missing, extra, seconds = set(ids), False, 0.0
        for junit, names in found.items():
            id_of = dict(zip(_named(ids, junit), ids, strict=True))
            missing.difference_update(map(id_of.get, names))
            extra |= not id_of.keys() >= set(names)
            times = (min(self._seconds[junit][name], MOST_SECONDS) for name in names)
            seconds = max(seconds, math.fsum(times))
        return not missing and not extra, seconds


def _named(ids: list[str], junit: bool) -> list[str]:
    return list(map(junit_name, ids)) if junit else ids
