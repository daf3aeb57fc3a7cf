"""Describes pytest's items for the planner: their ids, places in the source and groups.

The order of collection is left out, as it may differ between shards.
"""

import inspect
import re
from functools import cache
from itertools import chain, groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

import pytest

from makespan.sharding.matching.collected.suite import CollectedTests, SourceScope
from pytest_makespan.ties.groups import find_groups, plain_id

_NAME, _OWN_MARKS = attrgetter("name"), attrgetter("own_markers")
_CLASS = re.compile(rb"\n[ \t]*class +([^\s(:\[]+)")


def describe(items: list[pytest.Item]) -> CollectedTests:
    """One entry for each item, in the items' order."""
    class_lines = cache(_class_lines)
    parents: dict[pytest.Collector, SourceScope] = {}
    tests, marks = CollectedTests([], [], [], {}), set[str]()
    # All is asked of a few items at a time, while they are in the processor's cache.
    for parent, run in groupby(items, attrgetter("parent")):
        if parent not in parents:
            file, name, *_ = f"{parent.nodeid}::".split("::")
            line = class_lines(parent.path).get(name, 0) if name else 0
            parents[parent] = SourceScope(file, name, line)
            marks.update(mark.name for mark in parent.iter_markers())
        siblings = list(run)
        tests.scopes.extend([parents[parent]] * len(siblings))
        tests.ids.extend([plain_id(item) if "@" in (x := item.nodeid) else x for item in siblings])
        tests.lines.extend(_lines(siblings))
        marks.update(map(_NAME, chain.from_iterable(map(_OWN_MARKS, siblings))))
    return tests._replace(groups=find_groups(items, tests.ids, set(parents), marks))


def _lines(items: list[Any]) -> list[int]:
    """As `_line` for each, but without a call for each plain function."""
    try:
        return [
            code.co_firstlineno
            if (code := item.obj.__code__).co_name == item.originalname
            else _line(item)
            for item in items
        ]
    except AttributeError:
        return list(map(_line, items))


def _line(item: Any) -> int:
    """The line on which a test starts. `item.location` has it too, but is slow to find it."""
    try:
        code = item.obj.__code__
        if code.co_name != item.originalname:
            code = inspect.unwrap(item.obj).__code__
        line: int = code.co_firstlineno
    except (AttributeError, ValueError):
        line = (item.reportinfo()[1] or 0) + 1
    return line


def _class_lines(path: Path) -> dict[str, int]:
    """Where each class starts. Its methods cannot tell, as they may be inherited."""
    try:
        source = b"\n" + path.read_bytes()
    except OSError:
        return {}
    lines, line, position = {}, 0, 0
    for match in _CLASS.finditer(source):
        line += source.count(b"\n", position, match.end())
        position = match.end()
        lines[match[1].decode(errors="replace")] = line
    return lines
