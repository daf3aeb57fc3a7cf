"""Tells from the source whether a collection has its members in the same order in every process."""

import ast

from pytest_makespan.stability.source_files import SourceFile
from pytest_makespan.stability.syntax import called_name

# Calls that give a fixed order whatever their arguments, and those that keep their arguments'.
_ORDERING = {"range", "sorted"}
_ORDER_KEEPING = {"list", "tuple", "enumerate", "zip", "product"}


def has_fixed_order(node: ast.AST, file: SourceFile, followed: tuple[str, ...] = ()) -> bool:
    """Whether the code fixes the order of a collection. What is not understood does not.

    `followed` has the names that led to this node, so that a circle of names ends.
    """
    parts: list[ast.expr]  # the collections whose order this one takes over
    match node:
        case ast.Constant(value=str()):
            return True
        case ast.List(elts=entries) | ast.Tuple(elts=entries):
            parts = [entry.value for entry in entries if isinstance(entry, ast.Starred)]
        case ast.ListComp(generators=loops) | ast.GeneratorExp(generators=loops):
            parts = [loop.iter for loop in loops]
        case ast.BinOp(op=ast.Add()):
            parts = [node.left, node.right]
        case ast.Call() if called_name(node) in _ORDER_KEEPING:
            parts = node.args
        case ast.Call():
            return called_name(node) in _ORDERING
        case ast.Name(id=name) if name not in followed:
            value = _only_value(name, file)
            return value is not None and has_fixed_order(value, file, (*followed, name))
        case _:
            return False
    return all(has_fixed_order(part, file, followed) for part in parts)


def _only_value(name: str, file: SourceFile) -> ast.expr | None:
    """What is assigned to a name, unless a second statement may reorder the collection."""
    match file.definitions(name):
        case [ast.Assign(targets=[ast.Name()], value=value)]:
            return value
    return None
