"""Groups each test with those that it depends on, by the rules of pytest-dependency.

That plugin skips a test whose prerequisite has not run, so a shard without the prerequisite would
hide the test's failure. It records each test's result under a name, once for each scope that the
test is in: its session, package, module and class. A dependent test asks for a name in one of its
own scopes, by a mark or by calling `depends()`.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

import pytest

from pytest_makespan.ties.depends_calls import DependsCalls

_NODE_OF_SCOPE: dict[str, type[pytest.Collector]] = {
    "session": pytest.Session,
    "package": pytest.Package,
    "module": pytest.Module,
    "class": pytest.Class,
}
# How many leading parts of a test's id its name in each scope leaves out.
_OMITTED_PARTS = {"session": 0, "package": 0, "module": 1, "class": 2}
# Stands for a name that cannot be known before the test runs, and so may be any in its scope.
_ANY_NAME = None


class ResultStore(NamedTuple):
    """One of the places in which pytest-dependency records results."""

    scope: str
    node_id: str  # of the session, package, module or class


# For each store, the indices of the tests that are recorded under each name.
_Recorded = dict[ResultStore, dict[str, list[int]]]


def has_automark(config: pytest.Config) -> bool:
    """Whether pytest-dependency records every test, and not only those with its mark."""
    try:
        return bool(config.getini("automark_dependency"))
    except ValueError:  # the plugin is not installed
        return False


def stores_of(item: pytest.Item) -> list[ResultStore]:
    """A store for each scope that a test is in."""
    stores = []
    for scope, kind in _NODE_OF_SCOPE.items():
        node = item.getparent(kind)
        if node is not None:
            stores.append(ResultStore(scope, node.nodeid))
    return stores


def recorded_name(mark: pytest.Mark | None, test: str, scope: str) -> str:
    """The name in a test's `dependency` mark, or else its id as this scope shortens it."""
    if mark is not None and mark.kwargs.get("name"):
        return str(mark.kwargs["name"])
    parts = test.split("::", maxsplit=_OMITTED_PARTS[scope])
    return parts[-1]


def dependency_groups(items: list[pytest.Item], ids: list[str]) -> Iterator[tuple[int, str]]:
    """Pairs of a test's index and a group's name. Each name that tests ask for makes one group."""
    marks = [item.get_closest_marker("dependency") for item in items]
    recorded = _recorded_tests(items, ids, marks)
    for (store, name), dependents in _dependents(items, marks, recorded).items():
        prerequisites = _recorded_under(name, recorded[store])
        if prerequisites:
            group = f"dependency {store.scope} {store.node_id} {name}"
            for index in prerequisites + dependents:
                yield index, group


def _recorded_tests(
    items: list[pytest.Item], ids: list[str], marks: list[pytest.Mark | None]
) -> _Recorded:
    records_all = has_automark(items[0].config)
    recorded: _Recorded = defaultdict(dict)
    for index, mark in enumerate(marks):
        if mark is None and not records_all:
            continue
        for store in stores_of(items[index]):
            name = recorded_name(mark, ids[index], store.scope)
            recorded[store].setdefault(name, []).append(index)
    return recorded


def _dependents(
    items: list[pytest.Item], marks: list[pytest.Mark | None], recorded: _Recorded
) -> dict[tuple[ResultStore, str | None], list[int]]:
    """The indices of the tests that ask each store for each name."""
    calls = DependsCalls()
    dependents = defaultdict(list)
    for index, item in enumerate(items):
        mark = marks[index]
        strings = calls.strings(item)
        if mark is None and strings is None:
            continue
        for store in stores_of(item):
            names: list[str | None] = []
            if mark is not None:
                names += _names_in_mark(mark, store.scope)
            if strings is not None:
                names += _names_in_calls(strings, store.scope, recorded[store])
            for name in names:
                dependents[store, name].append(index)
    return dependents


def _recorded_under(name: str | None, tests_by_name: dict[str, list[int]]) -> list[int]:
    if name:
        return tests_by_name.get(name, [])
    return [index for tests in tests_by_name.values() for index in tests]


def _names_in_mark(mark: pytest.Mark, scope: str) -> Collection[str | None]:
    """What a `dependency` mark asks for in this scope."""
    if mark.kwargs.get("scope", "module") != scope:
        return []
    names = mark.kwargs.get("depends") or ()
    if not isinstance(names, Collection):
        return [_ANY_NAME]  # reading an iterator would leave it empty for pytest-dependency
    return [str(name) for name in names]


def _names_in_calls(
    strings: set[str], scope: str, recorded_names: Collection[str]
) -> Collection[str | None]:
    """What a test may pass to `depends()` in this scope, given the strings in its code.

    It is tied to all that is recorded in its module, which covers the class scope too. A wider
    scope may be the whole suite, so it is taken whole only if the code does not spell names out.
    """
    if scope == "module":
        return [_ANY_NAME]
    if scope == "class" or scope not in strings:
        return []
    names = [text for text in strings if text in recorded_names or "::" in text]
    if names and all(name in recorded_names for name in names):
        return names
    return [_ANY_NAME]
