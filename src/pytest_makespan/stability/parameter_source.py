"""Reads from source code where a test function's parameters come from.

A process sees only its own parameters, so their values cannot tell whether another process has the
same. The code that makes them often can: `range(50)` is the same everywhere, and `uuid4()` is not.
Nothing is evaluated, and whatever is not understood counts as unknown: neither constant nor
volatile.
"""

import ast
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import pytest

from pytest_makespan.stability.code_inputs import is_plain_code, needs_only_files, reads_files
from pytest_makespan.stability.decorators import read_decorators
from pytest_makespan.stability.source_files import SourceFile, case_marks
from pytest_makespan.stability.syntax import called_name, imported_words, unparse
from pytest_makespan.stability.value_order import has_fixed_order

# Sources of chance, time and surroundings, whose values may match the timings by luck: today's
# date does so until midnight.
_VOLATILE_WORDS = {
    *("faker", "random", "secrets", "urandom", "uuid", "time", "now", "today", "utcnow"),
    *("environ", "getenv", "gethostname", "getpid"),
}
_UNORDERED_CALLS = {"frozenset", "glob", "iterdir", "listdir", "rglob", "scandir", "set"}
# Calls that pair each value with its position, or with another value at that position.
_PAIRING_CALLS = {"enumerate", "zip"}

_SETS = (ast.Set, ast.SetComp)


@dataclass
class ParameterOrigin:
    """What the source says about a function's parameters.

    Attributes:
        is_constant: They are built from constants alone, so every process has the same ones.
        is_volatile: They draw on chance, the clock or the environment, or on an order that may
            differ.
        is_mislabelled: Values in no fixed order take their ids from a list in a fixed order.
        reads_files: The code lists or reads files.
        has_other_sources: It draws on something else than constants and files.
        has_case_marks: Some cases have marks of their own.
        has_varying_marks: Those marks may differ between processes.
        is_ordered: For each argument whose values were found, whether their order is fixed.
    """

    is_constant: bool = True
    is_volatile: bool = False
    is_mislabelled: bool = False
    reads_files: bool = False
    has_other_sources: bool = False
    has_case_marks: bool = False
    has_varying_marks: bool = False
    is_ordered: dict[str, bool] = field(default_factory=dict)

    @property
    def has_constant_marks(self) -> bool:
        """Whether the source gives the same cases the same marks in every process."""
        return self.is_constant and self.has_case_marks and not self.has_varying_marks

    @property
    def is_from_files(self) -> bool:
        """Whether processes that find the same files have the same parameters."""
        return self.reads_files and not self.has_other_sources


class ParameterSource:
    """Finds the origin of parameters, and remembers the files that it has read for that."""

    def __init__(self) -> None:
        self._file = cache(SourceFile)

    def origin(self, item: pytest.Function) -> ParameterOrigin:
        """Look at the function's own decorators, and further afield if those leave arguments."""
        origin = ParameterOrigin()

        def unexplained() -> set[str]:
            return item.callspec.params.keys() - origin.is_ordered.keys()

        self._trace_decorators(item.obj, item.cls, origin)
        for name in unexplained() - _marked_arguments(item):
            for fixture in item._fixtureinfo.name2fixturedefs.get(name, ()):
                if fixture.params is not None:
                    self._trace_decorators(fixture.func, item.cls, origin, fixture=name)
        if unexplained():
            self._trace_surroundings(item, origin)
        if unexplained():
            origin.is_constant = False
            origin.has_other_sources = True
        return origin

    def _trace_decorators(
        self,
        function: Callable[..., object],
        cls: type | None,
        origin: ParameterOrigin,
        fixture: str = "",
    ) -> None:
        decorators = read_decorators(function, cls)
        if decorators is not None:
            self._trace(self._file(decorators.path), decorators.nodes, origin, fixture)

    def _trace_surroundings(self, item: pytest.Function, origin: ParameterOrigin) -> None:
        """Trace the marks of the test's module and class, and the hooks that generate tests."""
        names = ["pytestmark", "pytest_generate_tests", getattr(item.cls, "__name__", "")]
        paths = [str(item.path)]
        for hook in item.ihook.pytest_generate_tests.get_hookimpls():
            if "conftest.py" in hook.plugin_name:  # a conftest's name is its path
                paths.append(hook.plugin_name)
        for path in paths:
            file = self._file(path)
            roots = [node for name in names for node in file.definitions(name)]
            self._trace(file, roots, origin)

    def _trace(
        self, file: SourceFile, roots: list[ast.AST], origin: ParameterOrigin, fixture: str = ""
    ) -> None:
        """Add to `origin` what these nodes show, and the file's code behind the names in them."""
        reached = file.reach(roots)
        nodes = reached.nodes
        calls = [node for node in nodes if isinstance(node, ast.Call)]
        for call in calls:
            _note_order(call, file, origin, fixture)

        shows_set_order = _shows_order_of_a_set(nodes, calls)
        if shows_set_order or not is_plain_code(reached):
            origin.is_constant = False
            if reads_files(calls):
                origin.reads_files = True
            if shows_set_order or not needs_only_files(reached, calls):
                origin.has_other_sources = True
        if any(map(case_marks, calls)):
            origin.has_case_marks = True
            if not is_plain_code(file.reach(roots, with_marks=True)):
                origin.has_varying_marks = True

        if self._names_volatile_source(file, nodes, visited={file.path}):
            origin.is_volatile = True
        has_unordered = shows_set_order or any(called_name(c) in _UNORDERED_CALLS for c in calls)
        if has_unordered and _pairs_in_no_fixed_order(calls, file):
            origin.is_volatile = True

    def _names_volatile_source(
        self, file: SourceFile, nodes: list[ast.AST], visited: set[str]
    ) -> bool:
        """Whether these nodes, or the nearby helpers that they import, have a volatile word."""
        imported = set()
        attributes = set()
        for node in nodes:
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.update(imported_words(node))
            elif isinstance(node, ast.Attribute):
                attributes.add(node.attr)
        words = imported | attributes
        if words & _VOLATILE_WORDS:
            return True

        for path in set(_nearby_modules(file.path, imported)) - visited:
            helper = self._file(path)
            roots = [node for word in words for node in helper.definitions(word)]
            if self._names_volatile_source(helper, helper.reach(roots).nodes, visited | {path}):
                return True
        return False


def _nearby_modules(path: str, names: set[str]) -> Iterator[str]:
    """The modules of these names in a file's folder and the one above, where helpers live."""
    for name in names:
        for folder in Path(path).parents[:2]:
            module = folder / f"{name}.py"
            if module.is_file():
                yield str(module)


def _shows_order_of_a_set(nodes: list[ast.AST], calls: list[ast.Call]) -> bool:
    """A set that `parametrize` gets whole gives the same cases everywhere. Other uses may not."""
    passed_whole = []
    for call in calls:
        if called_name(call) == "parametrize" and len(call.args) > 1:
            passed_whole.append(call.args[1])
    return any(isinstance(node, _SETS) and node not in passed_whole for node in nodes)


def _pairs_in_no_fixed_order(calls: list[ast.Call], file: SourceFile) -> bool:
    pairings = [call for call in calls if called_name(call) in _PAIRING_CALLS]
    return not all(has_fixed_order(call, file) for call in pairings)


def _note_order(call: ast.Call, file: SourceFile, origin: ParameterOrigin, fixture: str) -> None:
    """If the call gives arguments their values, note whether those come in a fixed order."""
    given = dict(zip(("argnames", "argvalues"), call.args, strict=False))
    for keyword in call.keywords:
        if keyword.arg is not None:
            given[keyword.arg] = keyword.value

    function = called_name(call)
    if function == "parametrize" and "argnames" in given and "argvalues" in given:
        arguments = re.findall(r"\w+", unparse(given["argnames"]))
        values = given["argvalues"]
    elif function == "fixture" and "params" in given:
        arguments = [fixture]
        values = given["params"]
    else:
        return

    if has_fixed_order(values, file):
        for argument in arguments:
            origin.is_ordered.setdefault(argument, True)  # another call may have said otherwise
        return
    for argument in arguments:
        origin.is_ordered[argument] = False
    if "ids" in given and has_fixed_order(given["ids"], file):
        origin.is_mislabelled = True


def _marked_arguments(item: pytest.Function) -> set[str]:
    """The arguments that have a `parametrize` mark, which overrides a fixture's own `params`."""
    arguments = set()
    for mark in item.iter_markers("parametrize"):
        # The names are one string with commas, or a sequence. Its `repr` has them as words too.
        names = mark.args[0] if mark.args else mark.kwargs.get("argnames")
        arguments.update(re.findall(r"\w+", repr(names)))
    return arguments
