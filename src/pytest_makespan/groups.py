"""Finds the tests that must share a shard."""

import enum
import re
from collections.abc import Callable

import pytest

from pytest_makespan.planning.suite import function_of, group_suffix

_NAMED_BY_VALUE = (str, bytes, int, float, complex, enum.Enum, re.Pattern)


def find_groups(items: list[pytest.Item], parents: set[pytest.Collector]) -> dict[int, list[str]]:
    """The sorted names of each item's groups, by its index. Items in no group are left out."""
    ancestors = {node for parent in parents for node in parent.listchain()}
    marks = {id(mark): mark for node in (*ancestors, *items) for mark in node.own_markers}
    binding = {key for key, mark in marks.items() if _binds(mark)}
    notebooks = {parent for parent in parents if parent.path.suffix == ".ipynb"}
    if not binding and not notebooks:
        return {}
    inherited: dict[object, list[pytest.Mark]] = {
        parent: [mark for mark in parent.iter_markers() if id(mark) in binding]
        for parent in parents
    }
    groups = {}
    for index, item in enumerate(items):
        names = {
            _name(mark, item)
            for mark in item.own_markers + inherited[item.parent]
            if id(mark) in binding
        }
        if item.parent in notebooks:  # cells depend on those before them
            names.add(item.nodeid.partition("::")[0])
        if names:
            groups[index] = sorted(names)
    return groups


def plain_id(item: pytest.Item) -> str:
    """The id without the names of its groups, which pytest-xdist before 3.9 may have added."""
    test = item.nodeid
    if "@" in test and (names := {_name(m, item) for m in item.iter_markers("xdist_group")}):
        return test.removesuffix(group_suffix(sorted(names)))
    return test


def _binds(mark: pytest.Mark) -> bool:
    return mark.name == "xdist_group" or (mark.name == "parametrize" and _ids_are_shuffled(mark))


def _name(mark: pytest.Mark, item: pytest.Item) -> str:
    if mark.name == "parametrize":
        return function_of(item.nodeid)
    return str(mark.args[0] if mark.args else mark.kwargs.get("name", "default"))


def _ids_are_shuffled(mark: pytest.Mark) -> bool:
    """Whether parameters come from a set, and get ids by position, such as `point0`.

    Such an id can mean another value in each process, so one shard has to run them all.
    """
    given = dict(zip(("argnames", "argvalues", "indirect", "ids"), mark.args, strict=False))
    given |= mark.kwargs
    values, names, namer = given.get("argvalues"), given.get("argnames", ""), given.get("ids")
    if not isinstance(values, set | frozenset):
        return False
    if namer is not None and not callable(namer):
        return True
    several = not isinstance(names, str) or "," in names
    rows = [row if several and type(row) is tuple else (row,) for row in values]
    labels = [[_label(value, namer) for value in row] for row in rows]
    if any(None in row for row in labels):
        return True
    return len({"-".join(map(str, row)) for row in labels}) < len(rows)  # pytest numbers repeats


def _label(value: object, namer: Callable[[object], object] | None) -> str | None:
    """What pytest calls a value in an id, or None where it falls back on the position."""
    for source in (namer(value), value) if namer else (value,):
        if isinstance(source, _NAMED_BY_VALUE):
            return str(source)
        if isinstance(name := getattr(source, "__name__", None), str):
            return name
    return "None" if value is None else None
