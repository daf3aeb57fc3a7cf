"""Groups each test with those that it depends on, by the rules of the plugins that tie them.

pytest-dependency and pytest-depends skip a test whose prerequisite has not run, so a shard without
the prerequisite would hide the test's failure. Both generators yield (index of a test, group name).
"""

from collections import defaultdict
from collections.abc import Collection, Generator, Iterable, Iterator
from typing import Any

import pytest

from makespan.sharding.matching.collected.ids import function_of
from pytest_makespan.ties.depends_calls import DependsCalls

# pytest-dependency's scopes: the node that holds the results, and how many leading parts of an id
# a name in that scope leaves out.
_SCOPES = {
    "session": (pytest.Session, 0),
    "package": (pytest.Package, 0),
    "module": (pytest.Module, 1),
    "class": (pytest.Class, 2),
}


def has_automark(config: pytest.Config) -> bool:
    """Whether pytest-dependency records every test, and not only those with its mark."""
    try:
        return bool(config.getini("automark_dependency"))
    except ValueError:  # the plugin is not installed
        return False


def dependency_groups(items: list[pytest.Item], ids: list[str]) -> Iterator[tuple[int, str]]:
    """For pytest-dependency's mark and its `depends()` function."""
    automark, calls = has_automark(items[0].config), DependsCalls()
    # The tests that are recorded under each name, for each scope and node of that scope.
    recorded: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    marks = [item.get_closest_marker("dependency") for item in items]
    for index, mark in enumerate(marks):
        for scope, owner in _owners(items[index]).items() if mark or automark else ():
            recorded[scope, owner][_recorded_name(mark, ids[index], scope)].append(index)
    # The tests that ask for each name. None stands for any name of the scope.
    wanted: dict[tuple[str, str, str | None], list[int]] = defaultdict(list)
    for index, (item, mark) in enumerate(zip(items, marks, strict=True)):
        strings = calls.strings(item)
        for scope, owner in _owners(item).items() if mark or strings is not None else ():
            known = recorded[scope, owner]
            for name in (*_marked_names(mark, scope), *_called_names(strings, scope, known)):
                wanted[scope, owner, name].append(index)
    for (scope, owner, name), dependents in wanted.items():
        known = recorded[scope, owner]
        found = known.get(name) if name else [i for tests in known.values() for i in tests]
        if found:
            yield from ((i, f"dependency {scope} {owner} {name}") for i in found + dependents)


def _marked_names(mark: pytest.Mark | None, scope: str) -> Iterable[str | None]:
    if mark is None or mark.kwargs.get("scope", "module") != scope:
        return ()
    names = mark.kwargs.get("depends") or ()
    # Reading an iterator would leave it empty for pytest-dependency.
    return map(str, names) if isinstance(names, Collection) else [None]


def _called_names(
    strings: set[str] | None, scope: str, known: Collection[str]
) -> Iterable[str | None]:
    """What a test may pass to `depends()`, given the strings in its code.

    It is tied to all that is recorded in its module, which covers the class scope too. A wider
    scope may be the whole suite, so it is taken whole only if the code does not spell names out.
    """
    if strings is None or scope == "class" or scope not in {"module", *strings}:
        return ()
    names = [text for text in strings if text in known or "::" in text]
    spelled_out = names and all(name in known for name in names)
    return names if spelled_out and scope != "module" else [None]


def _owners(item: pytest.Item) -> dict[str, str]:
    """The id of the node that holds a test's result, for each scope that the test is in."""
    nodes: dict[str, Any] = {scope: item.getparent(kind) for scope, (kind, _) in _SCOPES.items()}
    return {scope: node.nodeid for scope, node in nodes.items() if node}


def _recorded_name(mark: pytest.Mark | None, test: str, scope: str) -> str:
    alias = mark and mark.kwargs.get("name")
    return str(alias or test.split("::", _SCOPES[scope][1])[-1])


def relative_groups(items: list[pytest.Item], ids: list[str]) -> Iterator[tuple[int, str]]:
    """For pytest-order's `before` and `after`, and pytest-depends' `on`.

    Both take the id of a test, function, class or file, less any start that it shares with the
    marked test's own id.
    """
    named, wanted = defaultdict(list), defaultdict(list)
    for index, (item, test) in enumerate(zip(items, ids, strict=True)):
        names = {test, function_of(test), *(node.nodeid for node in item.listchain()[1:-1])}
        for mark in item.iter_markers("depends"):
            names.update(_labels(mark, "name"))
        for name in names:
            named[name].append(index)
    for index, (item, test) in enumerate(zip(items, ids, strict=True)):
        for mark in item.iter_markers():
            keywords = {"order": ("before", "after"), "depends": ("on",)}.get(mark.name, ())
            for label in _labels(mark, *keywords):
                for name in (test[:shared] + label for shared in range(len(function_of(test)))):
                    if name in named:
                        wanted[name].append(index)
    for name, dependents in wanted.items():
        yield from ((index, f"relative to {name}") for index in named[name] + dependents)


def _labels(mark: pytest.Mark, *keywords: str) -> Iterator[str]:
    for keyword in keywords:
        given = mark.kwargs.get(keyword) or ()
        yield from map(str, given if isinstance(given, list | tuple | set) else [given])


class DependencyGuard:
    """Fails a test that pytest-dependency skips because its prerequisite is on another shard.

    That takes a call of `depends()` that the plan did not foresee, such as one behind `getattr`.
    """

    def __init__(self, elsewhere: list[pytest.Item]) -> None:
        self._elsewhere = elsewhere

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: "pytest.CallInfo[None]"
    ) -> Generator[None, Any, Any]:
        report = yield
        if report.skipped and call.excinfo:
            # The frame of the check that raised the skip holds the scope and the results so far.
            for entry in call.excinfo.traceback:
                if entry.name == "checkDepend":
                    name = str(call.excinfo.value).partition(" depends on ")[2]
                    self._check(item, entry.locals["self"], name, report)
        return report

    def _check(self, item: pytest.Item, manager: Any, name: str, report: Any) -> None:
        scope, automark = manager.scope, has_automark(item.config)
        if name in manager.results:
            return
        for other in self._elsewhere:
            mark = other.get_closest_marker("dependency")
            recorded = (mark or automark) and _recorded_name(mark, other.nodeid, scope) == name
            if recorded and _owners(other).get(scope) == _owners(item).get(scope):
                report.outcome = "failed"
                report.longrepr = (
                    f"makespan: this test depends on {other.nodeid}, which is on another shard. "
                    "Mark both with @pytest.mark.makespan_together('a name')."
                )
                return
