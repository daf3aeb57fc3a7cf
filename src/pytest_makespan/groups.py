"""Finds the tests that must share a shard."""

import enum
import re

import pytest

from pytest_makespan.planning.suite import function_of

_NAMED_BY_VALUE = (str, bytes, int, float, complex, enum.Enum, re.Pattern, type(None))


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
    values, names = given.get("argvalues"), given.get("argnames", "")
    if not isinstance(values, set | frozenset):
        return False
    if given.get("ids") is not None:
        return not callable(given["ids"])
    if not isinstance(names, str) or "," in names:
        values = {value for row in values for value in (row if type(row) is tuple else [row])}
    return not all(isinstance(v, _NAMED_BY_VALUE) or hasattr(v, "__name__") for v in values)
