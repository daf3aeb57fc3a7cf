"""Reads a function's decorators from its source, without parsing the whole file."""

import ast
import inspect
import re
from collections.abc import Callable
from typing import NamedTuple

from pytest_makespan.stability.source_files import (
    PLAIN_NAMES,
    parametrizing_decorators,
    source_lines,
)
from pytest_makespan.stability.syntax import global_names, parse

_DEF = re.compile(r"\s*(async\s+)?def\s")


class Decorators(NamedTuple):
    """Decorators, and the file whose global names they use."""

    path: str
    nodes: list[ast.AST]


def read_decorators(function: Callable[..., object], cls: type | None) -> Decorators | None:
    """Those that may parametrize a function of this class, or None if they cannot be traced."""
    inner = inspect.unwrap(function)
    if not hasattr(inner, "__code__"):
        return None
    path = inner.__globals__.get("__file__", "")  # cached code may name a folder that has moved
    text = _text_before_def(path, inner.__code__.co_firstlineno)

    # The decorators parse once a function follows them, and indented ones once they are in a block.
    indent = text.removesuffix(text.lstrip())
    text += f"{indent}def function(): pass"
    if indent:
        text = "if True:\n" + text
    match parse(text):
        case [ast.FunctionDef() as definition]:
            return Decorators(path, parametrizing_decorators(definition))
        case [ast.If(body=[ast.FunctionDef() as definition])]:
            nodes = parametrizing_decorators(definition)
            if not _may_use_inner_names(nodes, inner.__qualname__, cls):
                return Decorators(path, nodes)
    return None


def _text_before_def(path: str, first_line: int) -> str:
    """A function's first line, counted from 1, is that of its first decorator."""
    lines = []
    for line in source_lines(path)[first_line - 1 :]:
        if _DEF.match(line):
            break
        lines.append(line)
    return "".join(lines)


def _may_use_inner_names(nodes: list[ast.AST], qualified_name: str, cls: type | None) -> bool:
    """Whether a name may belong to the class or to an enclosing function, and not to the module."""
    names = set()
    for node in nodes:
        names |= global_names(node) - PLAIN_NAMES
    if "<locals>" in qualified_name:
        return bool(names)
    return not names.isdisjoint(dir(cls))
