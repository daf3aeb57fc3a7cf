"""Reads Python files, and finds the code behind their global names."""

import ast
import linecache
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from pytest_makespan.stability.syntax import (
    bound_names,
    called_name,
    global_names,
    global_names_among,
    parse,
    shrunk_names,
    unparse,
)

# Names that give the same result for the same arguments in every process, unless they are assigned.
PLAIN_NAMES = {
    *("abs", "bool", "bytes", "chr", "dict", "enumerate", "float", "int", "len", "list", "max"),
    *("min", "pytest", "range", "reversed", "sorted", "str", "sum", "tuple", "zip"),
}
_MUTATORS = {"add", "append", "extend", "insert", "shuffle", "update"}
_OTHER_MARK = re.compile(r"(pytest\.)?mark\.(?!parametrize)")
# Outside decorators, a bare `mark` may be any variable.
_SURE_OTHER_MARK = re.compile(
    r"pytest\.mark\.(?!parametrize)\w+|mark\.(skip|skipif|xfail)|(unittest\.)?skip(If|Unless)"
)


def source_lines(path: str) -> list[str]:
    """The lines of a Python file, of which there are none if the file cannot be read."""
    linecache.checkcache(path)
    return linecache.getlines(path)


def source_text(path: str) -> str:
    return "".join(source_lines(path))


def parametrizing_decorators(definition: ast.FunctionDef | ast.ClassDef) -> list[ast.AST]:
    """The decorators that may parametrize a test, which are all but pytest's other marks."""
    found: list[ast.AST] = []
    for decorator in definition.decorator_list:
        function = decorator.func if isinstance(decorator, ast.Call) else decorator
        if not _OTHER_MARK.match(unparse(function)):
            found.append(decorator)
    return found


def _walk_without_marks(root: ast.AST) -> list[ast.AST]:
    """As `ast.walk`, but without marks such as `skipif`, which have no part in a test's id."""
    nodes = []
    pending = [root]
    while pending:
        node = pending.pop()
        if not isinstance(node, ast.Call):
            nodes.append(node)
            pending += ast.iter_child_nodes(node)
        elif not _is_other_mark(node):
            nodes.append(node)
            marks = case_marks(node)
            pending += [child for child in ast.iter_child_nodes(node) if child is not marks]
    return nodes


def _is_other_mark(call: ast.Call) -> bool:
    is_named = isinstance(call.func, ast.Attribute | ast.Name)
    return is_named and _SURE_OTHER_MARK.fullmatch(unparse(call.func)) is not None


def case_marks(call: ast.Call) -> ast.keyword | None:
    """The `marks=` of a call of `pytest.param`."""
    for keyword in call.keywords:
        if keyword.arg == "marks" and unparse(call.func) in ("pytest.param", "param"):
            return keyword
    return None


class ReachedCode(NamedTuple):
    """All nodes of some expressions, and of the code behind their names."""

    nodes: list[ast.AST]
    undefined: set[str]  # the names whose code was not found


class SourceFile:
    """A Python file. It is parsed only once a name has to be looked up in it."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._bindings: dict[int, dict[str, list[ast.stmt]]] = {}  # by the identity of a body

    def definitions(self, name: str) -> list[ast.AST]:
        """The top-level code that may define a name or change its value."""
        return self._definitions_by_name.get(name, [])

    def sole_binding(self, name: str, body: list[ast.stmt]) -> ast.stmt | None:
        """The statement in the body of this module or of a class that alone binds a name."""
        if id(body) not in self._bindings:
            self._bindings[id(body)] = _statements_by_bound_name(body)
        bindings = self._bindings[id(body)]
        statements = bindings.get(name, [])
        if len(statements) != 1 or "*" in bindings:  # a star import may bind any name
            return None
        return statements[0]

    def is_bound_once(self, name: str) -> bool:
        """Whether no second statement, in any class or function, binds the name."""
        return self._binding_counts[name] == 1

    def may_shrink(self, name: str) -> bool:
        """Whether any code in the file may take an element from the list of this name."""
        return name in self._shrunk_names

    def reach(self, roots: list[ast.AST], *, with_marks: bool = False) -> ReachedCode:
        """Follow the names in `roots` to their definitions, the names in those, and so on."""
        walk = ast.walk if with_marks else _walk_without_marks
        pending = list(roots)
        seen: set[str] = set()
        nodes = []
        undefined = set()
        while pending:
            new_nodes = list(walk(pending.pop()))
            nodes += new_nodes
            for name in global_names_among(new_nodes) - seen:
                seen.add(name)
                if name in PLAIN_NAMES and not self._assigns(name):
                    continue
                definitions = self.definitions(name)
                pending += definitions
                if not definitions:
                    undefined.add(name)
        return ReachedCode(nodes, undefined)

    def _assigns(self, name: str) -> bool:
        """Whether a line at the top level assigns the name. This needs no parsing."""
        if f"\n{name}" not in self._text:  # quicker than the pattern
            return False
        return re.search(rf"\n{name} *[:=]", self._text) is not None

    @cached_property
    def statements(self) -> list[ast.stmt]:
        """Those at the top level."""
        return parse(source_text(self.path))

    @cached_property
    def _binding_counts(self) -> Counter[str]:
        return Counter(name for statement in self.statements for name in bound_names(statement))

    @cached_property
    def _shrunk_names(self) -> set[str]:
        return {name for statement in self.statements for name in shrunk_names(statement)}

    @cached_property
    def _text(self) -> str:
        """With a line break before the first line too."""
        return "\n" + source_text(self.path)

    @cached_property
    def _definitions_by_name(self) -> dict[str, list[ast.AST]]:
        found = defaultdict(list)
        for statement in self.statements:
            for name, node in _definitions_in(statement):
                found[name].append(node)
        return found


def _statements_by_bound_name(body: list[ast.stmt]) -> dict[str, list[ast.stmt]]:
    found: dict[str, list[ast.stmt]] = defaultdict(list)
    for statement in body:
        if isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            found[statement.name].append(statement)
        else:
            for name in bound_names(statement):
                found[name].append(statement)
    return found


def _definitions_in(statement: ast.stmt) -> Iterator[tuple[str, ast.AST]]:
    """Each name that a top-level statement may define or change, with the code that does so.

    The bodies of tests are left out, since they run after collection.
    """
    is_test = getattr(statement, "name", "").lower().startswith("test")
    if isinstance(statement, ast.ClassDef):
        if is_test:
            for decorator in parametrizing_decorators(statement):
                yield statement.name, decorator
        else:
            yield statement.name, statement
    elif isinstance(statement, ast.Import):
        for alias in statement.names:
            package, _, _ = alias.name.partition(".")
            yield alias.asname or package, ast.Import([alias])
    elif isinstance(statement, ast.ImportFrom):
        for alias in statement.names:
            yield alias.asname or alias.name, ast.ImportFrom(statement.module, [alias], 0)
    elif not is_test:
        for name in _changed_names(statement):
            yield name, statement


def _changed_names(statement: ast.stmt) -> set[str]:
    """A plain assignment is taken to change only its target, and other code all that it names."""
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)]):
            return {name}
        case ast.FunctionDef() | ast.AsyncFunctionDef():
            # A helper counts for the collections that it changes, and not for those that it reads.
            names = {statement.name}
            for node in ast.walk(statement):
                if isinstance(node, ast.Global):
                    names.update(node.names)
                elif isinstance(node, ast.Call) and called_name(node) in _MUTATORS:
                    names |= global_names(node)
            return names
    return global_names(statement)
