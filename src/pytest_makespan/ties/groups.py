"""Finds the tests that must share a shard, as groups with names."""

from collections import defaultdict
from collections.abc import Iterator

import pytest

from makespan.sharding.matching.collected.ids import function_of, group_suffix
from pytest_makespan.ties.dependencies import dependency_groups, has_automark, relative_groups


def find_groups(
    items: list[pytest.Item], ids: list[str], parents: set[pytest.Collector], marks: set[str]
) -> dict[int, list[str]]:
    """The sorted names of each item's groups, by its index. Items in no group are left out.

    `marks` names all marks in the suite. Most have none of these, and are spared a pass for each.
    """
    memberships: list[tuple[int, str]] = []
    if marks & {"xdist_group", "makespan_together"} or any(map(_is_notebook, parents)):
        memberships += [(i, name) for i, item in enumerate(items) for name in _own_groups(item)]
    if "dependency" in marks or has_automark(items[0].config):
        memberships += dependency_groups(items, ids)
    if marks & {"order", "depends"}:
        memberships += relative_groups(items, ids)
    groups = defaultdict(list)
    for index, name in sorted(set(memberships)):
        groups[index].append(name)
    return dict(groups)


def plain_id(item: pytest.Item) -> str:
    """The id without the names of its groups, which pytest-xdist before 3.9 may have added."""
    test = item.nodeid
    if "@" in test and (names := {_name(m, "default") for m in item.iter_markers("xdist_group")}):
        return test.removesuffix(group_suffix(sorted(names)))
    return test


def _own_groups(item: pytest.Item) -> Iterator[str]:
    for node, mark in item.iter_markers_with_node():
        if mark.name == "xdist_group":
            yield _name(mark, "default")
        elif mark.name == "makespan_together":
            yield _name(mark, function_of(plain_id(item)) if node is item else node.nodeid)
    if _is_notebook(item):  # cells depend on those before them
        yield item.nodeid.partition("::")[0]


def _is_notebook(node: pytest.Item | pytest.Collector) -> bool:
    return node.path.suffix == ".ipynb"


def _name(mark: pytest.Mark, default: str) -> str:
    return str(mark.args[0] if mark.args else mark.kwargs.get("name", default))
