"""Finds the tests that must share a shard, as groups with names."""

from collections import defaultdict
from collections.abc import Iterator

import pytest

from makespan.sharding.matching.collected.ids import file_of, function_of, group_suffix
from pytest_makespan.ties.dependencies import dependency_groups, has_automark
from pytest_makespan.ties.relative_order import relative_groups

_DEFAULT_XDIST_GROUP = "default"


def find_groups(
    items: list[pytest.Item], ids: list[str], parents: set[pytest.Collector], marks: set[str]
) -> dict[int, list[str]]:
    """The sorted names of each item's groups, by its index. Items in no group are left out.

    `marks` names all marks in the suite. Most suites use none that ties tests, and are spared a
    pass over the items for each.
    """
    memberships: set[tuple[int, str]] = set()
    has_notebook = any(_is_in_notebook(parent) for parent in parents)
    if has_notebook or marks & {"xdist_group", "makespan_together"}:
        for index, item in enumerate(items):
            for name in _own_groups(item):
                memberships.add((index, name))
    if "dependency" in marks or has_automark(items[0].config):
        memberships.update(dependency_groups(items, ids))
    if marks & {"order", "depends"}:
        memberships.update(relative_groups(items, ids))

    groups = defaultdict(list)
    for index, name in sorted(memberships):
        groups[index].append(name)
    return dict(groups)


def plain_id(item: pytest.Item) -> str:
    """The id without the names of its groups, which pytest-xdist before 3.9 may have added."""
    test = item.nodeid
    if "@" not in test:
        return test
    marks = item.iter_markers("xdist_group")
    names = {_group_name(mark, _DEFAULT_XDIST_GROUP) for mark in marks}
    if not names:
        return test
    return test.removesuffix(group_suffix(sorted(names)))


def _own_groups(item: pytest.Item) -> Iterator[str]:
    """The groups that can be told from one item alone."""
    for node, mark in item.iter_markers_with_node():
        if mark.name == "xdist_group":
            yield _group_name(mark, _DEFAULT_XDIST_GROUP)
        elif mark.name == "makespan_together":
            marked = node.nodeid
            if node is item:  # the mark is on the function, so it ties all of its cases
                marked = function_of(plain_id(item))
            yield _group_name(mark, marked)
    if _is_in_notebook(item):  # cells depend on those before them
        yield file_of(item.nodeid)


def _is_in_notebook(node: pytest.Item | pytest.Collector) -> bool:
    return node.path.suffix == ".ipynb"


def _group_name(mark: pytest.Mark, default: str) -> str:
    if mark.args:
        return str(mark.args[0])
    return str(mark.kwargs.get("name", default))
