"""Describes pytest's items by what is the same in every shard: never by their order."""

import enum
import inspect
import linecache
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import pytest

from pytest_makespan.planning.suite import Test

_CLASS = re.compile(r"\s*class\s+(\w+)")
_NAMED_BY_VALUE = (str, bytes, int, float, complex, enum.Enum, re.Pattern, type(None))


def describe(items: list[pytest.Item]) -> list[Test]:
    """One for each item. What a whole class or function has in common is worked out once."""
    class_lines = cache(_class_lines)
    shuffled: dict[int, bool] = {}

    def groups_of(marks: Iterable[pytest.Mark], owner: str) -> tuple[str, ...]:
        groups: tuple[str, ...] = ()
        for mark in marks:
            if mark.name == "xdist_group":
                groups += (str(mark.args[0] if mark.args else mark.kwargs.get("name", "default")),)
            elif mark.name == "parametrize":
                if id(mark) not in shuffled:
                    shuffled[id(mark)] = _ids_are_shuffled(mark)
                if shuffled[id(mark)]:
                    groups += (owner.rpartition("[")[0] or owner,)
        return groups

    @cache
    def context(parent: pytest.Collector) -> tuple[str, str, int, tuple[str, ...]]:
        file, scope, *_ = *parent.nodeid.split("::"), ""
        groups = groups_of(parent.iter_markers(), parent.nodeid)
        if file.endswith(".ipynb"):  # a notebook's cells depend on each other
            groups += (file,)
        return file, scope, class_lines(parent.path).get(scope, 0) if scope else 0, groups

    tests = []
    for item in items:
        file, scope, place, groups = context(item.parent)
        test, line = item.nodeid, _line(item)
        if item.own_markers:
            groups += groups_of(item.own_markers, test)
        if groups:
            groups = tuple(sorted(set(groups)))
            test = test.removesuffix("@" + "_".join(groups))  # added by pytest-xdist before 3.9
        tests.append(Test(file, place if scope else line, scope, line, test, groups))
    return tests


def _line(item: Any) -> int:
    """Counted from 1. `item.location` has it too, but at 100 times the cost."""
    try:
        function = item.obj
        if hasattr(function, "__wrapped__"):
            function = inspect.unwrap(function)
        return int(function.__code__.co_firstlineno)
    except (AttributeError, ValueError):
        return int(item.reportinfo()[1] or 0) + 1


def _class_lines(path: Path) -> dict[str, int]:
    """Where each class starts. Its methods cannot tell, as they may be inherited."""
    lines = enumerate(linecache.getlines(str(path)), start=1)
    return {match[1]: number for number, line in lines if (match := _CLASS.match(line))}


def _ids_are_shuffled(mark: pytest.Mark) -> bool:
    """Whether parameters come from a set, and get ids by position, such as `point0`.

    Such an id can mean another value in each process, so one shard has to run them all.
    """
    given = dict(zip(("argnames", "argvalues", "indirect", "ids"), mark.args, strict=False))
    given |= mark.kwargs
    values, names = given.get("argvalues"), given.get("argnames", "")
    if not isinstance(values, set | frozenset):
        return False
    if given.get("ids") is not None:
        return not callable(given["ids"])
    if not isinstance(names, str) or "," in names:
        values = {value for row in values for value in (row if type(row) is tuple else [row])}
    return not all(isinstance(v, _NAMED_BY_VALUE) or hasattr(v, "__name__") for v in values)
