"""A suite as the planner sees it, and its source order: by file, place in the file, id.

Tests are held in columns. An object apiece would cost more than all of the planning, as it sets
off the garbage collector over everything that pytest has collected.
"""

from itertools import groupby
from typing import NamedTuple

import numpy as np


class Scope(NamedTuple):
    """Where a test is: its file, and the name and line of its outermost class if it has one."""

    file: str
    name: str = ""
    line: int = 0


class Tests(NamedTuple):
    """Tests in any order. Those that have one of their `groups` in common share a shard."""

    ids: list[str]
    scopes: list[Scope]
    lines: list[int]
    groups: dict[int, list[str]]


class Suite:
    """Numbers the distinct tests by id, and their files and classes by name.

    Attributes:
        numbers: The number of each of the given tests. Tests that have the same id count as one.
        order: The numbers in source order.
        files: The number of each test's file.
        classes: The number of each test's class. A test outside any is a class of its own.
    """

    def __init__(self, tests: Tests) -> None:
        runs = [(scope, len(list(run))) for scope, run in groupby(tests.scopes)]
        scopes = sorted({scope for scope, _ in runs})
        ranks = dict(zip(scopes, range(len(scopes)), strict=True))
        given = np.repeat([ranks[scope] for scope, _ in runs], [length for _, length in runs])
        lines = np.array(tests.lines, np.int64)

        # Sorting by scope and line first settles which of two tests with one id stands for both.
        by_id = np.array(
            sorted(np.lexsort((lines, given)).tolist(), key=tests.ids.__getitem__), np.int64
        )
        ids = np.array(tests.ids, dtype=object)[by_id]
        new = np.append(True, ids[1:] != ids[:-1])
        self.ids: list[str] = ids[new].tolist()
        self.numbers = np.empty_like(by_id)
        self.numbers[by_id] = new.cumsum() - 1
        self.groups: dict[int, list[str]] = {}
        for index, names in tests.groups.items():
            self.groups.setdefault(int(self.numbers[index]), []).extend(names)

        scope_of, lines = given[by_id[new]], lines[by_id[new]]
        files: dict[str, int] = {}
        self.files = np.array([files.setdefault(s.file, len(files)) for s in scopes])[scope_of]
        in_class = np.array([bool(s.name) for s in scopes])[scope_of]
        places = np.where(in_class, np.array([s.line for s in scopes])[scope_of], lines)
        self.classes = np.where(in_class, scope_of, len(scopes) + np.arange(len(lines)))
        self.order = np.lexsort((lines, scope_of, places, self.files))


def function_of(test: str) -> str:
    """An id without its parameters. Those may hold any text, and a file's name may hold a "["."""
    file, separator, rest = test.partition("::")
    return file + separator + rest.partition("[")[0]


def group_suffix(names: list[str]) -> str:
    """What pytest-xdist before 3.9 adds to the id of a test in these groups."""
    return "@" + "_".join(names)
