"""Small questions about syntax trees."""

import ast
import warnings
from collections.abc import Iterator

_REMOVERS = {"clear", "pop", "remove"}


def parse(text: str) -> list[ast.stmt]:
    """The top-level statements, or none if the text is not valid Python."""
    try:
        with warnings.catch_warnings(action="ignore"):  # pytest has already shown any
            return ast.parse(text).body
    except (SyntaxError, ValueError):
        return []


def unparse(node: ast.AST) -> str:
    """As `ast.unparse`, which is too slow for every dotted name and string in a large suite."""
    match node:
        case ast.Name(id=name):
            return name
        case ast.Attribute(value=ast.Name() | ast.Attribute() as owner, attr=name):
            return f"{unparse(owner)}.{name}"
        case ast.Constant(value=str(text)):
            return repr(text)
    return ast.unparse(node)


def called_name(call: ast.Call) -> str:
    """The last part of what is called: "product" for `itertools.product(...)`."""
    if isinstance(call.func, ast.Attribute):
        return call.func.attr
    if isinstance(call.func, ast.Name):
        return call.func.id
    return ""


def imported_words(node: ast.Import | ast.ImportFrom) -> list[str]:
    """The parts of all dotted names in an import: a, b and c for `from a.b import c`."""
    dotted_names = [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom) and node.module:
        dotted_names.insert(0, node.module)
    return ".".join(dotted_names).split(".")


def bound_names(tree: ast.AST) -> Iterator[str]:
    """The name of each assignment, definition and import in a tree. A star import gives "*"."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            yield node.id
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.alias):
            yield node.asname or node.name


def shrunk_names(tree: ast.AST) -> Iterator[str]:
    """The names of the lists from which a tree may take an element, or replace one."""
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(value=ast.Name(id=name), attr=method) if method in _REMOVERS:
                yield name
            case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store() | ast.Del()):
                yield name


def global_names(tree: ast.AST) -> set[str]:
    """The names in a tree, without parameters and the variables of comprehensions."""
    return global_names_among(list(ast.walk(tree)))


def global_names_among(nodes: list[ast.AST]) -> set[str]:
    """As `global_names`, for a caller that has walked the tree already."""
    names = set()
    local_names = set()
    for node in nodes:
        if isinstance(node, ast.Name):
            names.add(node.id)
        elif isinstance(node, ast.arg):
            local_names.add(node.arg)
        elif isinstance(node, ast.comprehension):
            for target in ast.walk(node.target):
                if isinstance(target, ast.Name):
                    local_names.add(target.id)
    return names - local_names
