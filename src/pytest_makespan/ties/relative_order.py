"""Groups each test with those that its `order` or `depends` marks name.

pytest-order runs a test `before` or `after` others. pytest-depends skips a test unless those that
it depends `on` have passed, so a shard without them would hide the test's failure. Both take the id
of a test, function, class or file, less any start that it shares with the marked test's own id.
"""

from collections import defaultdict
from collections.abc import Iterator

import pytest

from makespan.sharding.matching.collected.ids import function_of

_KEYWORDS_OF_MARK = {"order": ("before", "after"), "depends": ("on",)}


def relative_groups(items: list[pytest.Item], ids: list[str]) -> Iterator[tuple[int, str]]:
    """Pairs of a test's index and a group's name. Each name that marks refer to makes one group."""
    tests_named = defaultdict(list)
    for index, item in enumerate(items):
        for name in _names_of(item, ids[index]):
            tests_named[name].append(index)

    dependents = defaultdict(list)
    for index, item in enumerate(items):
        for name in _possible_references(item, ids[index]):
            if name in tests_named:
                dependents[name].append(index)

    for name in dependents:
        for index in tests_named[name] + dependents[name]:
            yield index, f"relative to {name}"


def _names_of(item: pytest.Item, test: str) -> set[str]:
    """All names by which a mark can refer to this test."""
    _session, *collectors, _item = item.listchain()
    names = {test, function_of(test)}
    names.update(collector.nodeid for collector in collectors)
    for mark in item.iter_markers("depends"):
        names.update(_labels(mark, "name"))
    return names


def _possible_references(item: pytest.Item, test: str) -> Iterator[str]:
    """Each label in a test's marks, after each start of the test's own id."""
    for mark in item.iter_markers():
        for keyword in _KEYWORDS_OF_MARK.get(mark.name, ()):
            for label in _labels(mark, keyword):
                for shared_length in range(len(function_of(test))):
                    yield test[:shared_length] + label


def _labels(mark: pytest.Mark, keyword: str) -> list[str]:
    """A keyword may have one label or several."""
    given = mark.kwargs.get(keyword)
    if not given:
        return []
    if isinstance(given, list | tuple | set):
        return [str(label) for label in given]
    return [str(given)]
