"""Describes pytest's items for the planner: their ids, places in the source and groups.

The order of collection is left out, as it may differ between shards.
"""

import inspect
import re
from functools import cache
from itertools import groupby
from operator import attrgetter
from pathlib import Path

import pytest

from makespan.sharding.matching.collected.suite import CollectedTests, SourceScope
from pytest_makespan.stability.skips import SKIP_MARKS, always_skipped, may_skip_children
from pytest_makespan.ties.groups import find_groups, plain_id

_CLASS = re.compile(rb"\n[ \t]*class +([^\s(:\[]+)")


def describe(items: list[pytest.Item]) -> CollectedTests:
    """One entry for each item, in the items' order."""
    class_lines = cache(_class_lines)
    scope_of_parent: dict[pytest.Collector, SourceScope] = {}
    ids: list[str] = []
    scopes = []
    lines = []
    marks: set[str] = set()
    skipping_parents = set()
    maybe_skipped = []
    # All is asked of an item in one pass, while it is in the processor's cache.
    for parent, siblings in groupby(items, attrgetter("parent")):
        if parent not in scope_of_parent:
            file, _, classes = parent.nodeid.partition("::")
            outer_class, _, _ = classes.partition("::")
            line = 0
            if outer_class:
                line = class_lines(parent.path).get(outer_class, 0)
            scope_of_parent[parent] = SourceScope(file, outer_class, line)
            marks.update(mark.name for mark in parent.iter_markers())
            if may_skip_children(parent):
                skipping_parents.add(parent)
        scope = scope_of_parent[parent]
        first_sibling = len(ids)
        for item in siblings:
            test = item.nodeid
            if "@" in test:  # spares most items a call
                test = plain_id(item)
            ids.append(test)
            scopes.append(scope)
            lines.append(_first_line(item))
            for mark in item.own_markers:
                marks.add(mark.name)
                if mark.name in SKIP_MARKS:
                    maybe_skipped.append(len(ids) - 1)
        if parent in skipping_parents:
            maybe_skipped += range(first_sibling, len(ids))
    groups = find_groups(items, ids, set(scope_of_parent), marks)
    return CollectedTests(ids, scopes, lines, groups, always_skipped(items, maybe_skipped))


def _first_line(item: pytest.Item) -> int:
    """The line on which a test starts. `item.location` has it too, but is slow to find it."""
    if isinstance(item, pytest.Function):
        try:
            code = item.obj.__code__
            if code.co_name != item.originalname:  # this is a decorator's wrapper
                code = inspect.unwrap(item.obj).__code__
        except (AttributeError, ValueError):  # a callable without code, or wrappers in a circle
            pass
        else:
            first_line: int = code.co_firstlineno
            return first_line
    _, line_from_zero, _ = item.reportinfo()
    return (line_from_zero or 0) + 1


def _class_lines(path: Path) -> dict[str, int]:
    """Where each class starts. Its methods cannot tell, as they may be inherited."""
    try:
        source = b"\n" + path.read_bytes()
    except OSError:
        return {}
    lines = {}
    line = counted_up_to = 0
    for match in _CLASS.finditer(source):
        line += source.count(b"\n", counted_up_to, match.end())
        counted_up_to = match.end()
        name = match.group(1).decode(errors="replace")
        lines[name] = line
    return lines
