"""Finds the tests that are sure to be skipped on every runner, and so cost nothing.

Shards must weigh each test alike, or their plans differ and tests are lost. That a test has a skip
mark here does not show that it has one elsewhere: the condition may read the environment, or a
conftest.py may have added the mark. So a skip counts only where the source spells it out, with no
condition or a constant one. All shards read the same source.
"""

import ast
import inspect
import unittest
from collections.abc import Iterable, Iterator
from functools import cache

import pytest

from pytest_makespan.stability.parameter_source import ParameterSource
from pytest_makespan.stability.source_files import SourceFile
from pytest_makespan.stability.syntax import unparse

SKIP_MARKS = frozenset({"skip", "skipif"})

_ALWAYS = {"pytest.mark.skip", "mark.skip", "unittest.skip"}
_IF = {"pytest.mark.skipif", "mark.skipif", "unittest.skipIf"}
_UNLESS = "unittest.skipUnless"
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_MOST_STEPS = 10  # from name to name, so that a circle of names ends


def always_skipped(items: list[pytest.Item], suspects: Iterable[int]) -> set[int]:
    """Those of the `suspects`, which are indices of items, that every runner skips."""
    source_file = cache(SourceFile)
    parameters = ParameterSource()
    has_constant_cases: dict[tuple[object, str], bool] = {}

    @cache
    def is_function_skipped(parent: pytest.Collector, name: str) -> bool:
        classes = [node.name for node in parent.listchain() if isinstance(node, pytest.Class)]
        return _is_skipped_in_source(source_file(str(parent.path)), [*classes, name])

    skipped = set()
    for index in suspects:
        item = items[index]
        if not isinstance(item, pytest.Function) or not _is_skipped_here(item):
            continue
        function = (item.parent, item.originalname)
        if is_function_skipped(*function):
            skipped.add(index)
        elif hasattr(item, "callspec") and any(map(_skips, item.callspec.marks)):
            if function not in has_constant_cases:
                origin = parameters.origin(item)
                has_constant_cases[function] = origin.has_constant_marks
            if has_constant_cases[function]:
                skipped.add(index)
    return skipped


def may_skip_children(parent: pytest.Collector) -> bool:
    """Whether a module or class has a skip here, or unittest's skip on one of its methods."""
    if any(map(_skips, parent.iter_markers())):
        return True
    if not isinstance(parent, pytest.Class) or not issubclass(parent.obj, unittest.TestCase):
        return False
    methods = filter(inspect.isfunction, vars(parent.obj).values())
    return any(map(_has_unittest_skip, [parent.obj, *methods]))


def _has_unittest_skip(owner: object) -> bool:
    return bool(getattr(owner, "__unittest_skip__", False))


def _is_skipped_here(item: pytest.Function) -> bool:
    """Whether this runner skips the test. If it does not, the file need not be parsed."""
    if _has_unittest_skip(item.cls) or _has_unittest_skip(item.obj):
        return True
    return any(map(_skips, item.iter_markers()))


def _skips(mark: pytest.Mark) -> bool:
    """Whether the mark skips. A condition that is text would need evaluating, so is ignored."""
    if mark.name != "skipif":
        return mark.name == "skip"
    conditions = [*mark.args, mark.kwargs.get("condition")]
    return any(isinstance(condition, int) and condition != 0 for condition in conditions)


def _is_skipped_in_source(file: SourceFile, names: list[str]) -> bool:
    """Whether the module, or a class or function on the way to a test, has a sure skip mark."""
    return any(_is_sure_skip(mark, file) for mark in _marks_on_the_way(file, names))


def _marks_on_the_way(file: SourceFile, names: list[str]) -> Iterator[ast.expr]:
    body = file.statements
    for name in names:
        match file.sole_binding("pytestmark", body):
            case ast.Assign(value=marks) if not file.may_shrink("pytestmark"):
                yield marks
        definition = file.sole_binding(name, body)
        if not isinstance(definition, _DEFINITIONS):
            return
        yield from definition.decorator_list
        body = definition.body


def _is_sure_skip(node: ast.expr, file: SourceFile) -> bool:
    """Whether this is a mark that skips whatever the runner, or a list that has one."""
    match _value_of(node, file):
        case ast.List(elts=marks) | ast.Tuple(elts=marks):
            values = [_value_of(mark, file) for mark in marks]
        case value:
            values = [value]
    return any(_is_sure_mark(value, file) for value in values)


def _is_sure_mark(node: ast.expr, file: SourceFile) -> bool:
    if not isinstance(node, ast.Call):
        return unparse(node) in _ALWAYS
    name = unparse(node.func)
    conditions = [keyword.value for keyword in node.keywords if keyword.arg == "condition"]
    conditions += node.args[:1]
    truths = [_truth(condition, file) for condition in conditions]
    if name in _IF:
        return True in truths
    if name == _UNLESS:
        return False in truths
    return name in _ALWAYS


def _truth(node: ast.expr, file: SourceFile) -> bool | None:
    """The value of a constant condition, such as `True` or `not ENABLED`, and otherwise None."""
    is_negated = False
    node = _value_of(node, file)
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
        is_negated = True
        node = _value_of(node.operand, file)
    if isinstance(node, ast.Constant) and isinstance(node.value, int):
        return bool(node.value) != is_negated
    return None


def _value_of(node: ast.expr, file: SourceFile) -> ast.expr:
    """What a name stands for, if the file assigns it once and for all. Else the node itself."""
    for _ in range(_MOST_STEPS):
        if not isinstance(node, ast.Name) or file.may_shrink(node.id):
            break
        assignment = file.sole_binding(node.id, file.statements)
        if not isinstance(assignment, ast.Assign) or not file.is_bound_once(node.id):
            break
        node = assignment.value
    return node
