"""Reads from source code where a test function's parameters come from.

A process sees only its own parameters, so their values cannot tell whether another process has the
same. The code that makes them often can: `range(50)` is the same everywhere, and `uuid4()` is not.
Nothing is evaluated, and whatever is not understood counts as unknown.
"""

import ast
import inspect
import linecache
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

# Builtins and modules that give the same result for the same arguments in every process.
_PLAIN_NAMES = {
    *("abs", "bool", "bytes", "chr", "dict", "enumerate", "float", "int", "len", "list", "max"),
    *("min", "pytest", "range", "reversed", "sorted", "str", "sum", "tuple", "zip"),
}
_PLAIN_MODULES = {"decimal", "fractions", "itertools", "math", "pytest", "string"}
# Sources of chance, time and surroundings, whose values may match the timings by luck: today's
# date does so until midnight.
_VOLATILE = {
    *("faker", "random", "secrets", "urandom", "uuid", "time", "now", "today", "utcnow"),
    *("environ", "getenv", "gethostname", "getpid"),
}
_UNORDERED = {"frozenset", "glob", "iterdir", "listdir", "rglob", "scandir", "set"}
_MUTATORS = {"add", "append", "extend", "insert", "shuffle", "update"}
_DEF = re.compile(r"\s*(async\s+)?def\s")
_OTHER_MARK = re.compile(r"(pytest\.)?mark\.(?!parametrize)")


@dataclass
class Origin:
    """What the source says about a function's parameters.

    Attributes:
        constant: They are built from constants alone, so every process has the same ones.
        volatile: They draw on chance, the clock or the environment.
        ordered: For each argument whose values were found, whether their order is fixed.
        mislabelled: Values in no fixed order take their ids from a list in a fixed order.
    """

    constant: bool = True
    volatile: bool = False
    ordered: dict[str, bool] = field(default_factory=dict)
    mislabelled: bool = False


class ParameterSource:
    """Finds the origin of parameters. It parses a whole file only to look up a name in it."""

    def __init__(self) -> None:
        self._module = cache(lambda path: _statements_by_name(_parsed(source_text(path))))
        self._text = cache(lambda path: "\n" + source_text(path))

    def origin(self, item: Any) -> Origin:
        """Look at the function's own decorators, and further afield if those leave arguments."""
        origin, arguments = Origin(), item.callspec.params.keys()
        self._trace(*_decorators(item.obj, item.cls), origin)
        for name in arguments - origin.ordered.keys() - _marked_arguments(item):
            for fixture in item._fixtureinfo.name2fixturedefs.get(name, ()):
                if fixture.params is not None:
                    self._trace(*_decorators(fixture.func, item.cls), origin, fixture=name)
        if arguments - origin.ordered.keys():
            hooks = item.ihook.pytest_generate_tests.get_hookimpls()
            conftests = [hook.plugin_name for hook in hooks if "conftest.py" in hook.plugin_name]
            names = "pytestmark", "pytest_generate_tests", getattr(item.cls, "__name__", "")
            for path in (str(item.path), *conftests):
                module = self._module(path)
                self._trace(path, [node for name in names for node in module.get(name, ())], origin)
        origin.constant &= arguments <= origin.ordered.keys()
        return origin

    def _trace(self, path: str, roots: list[ast.AST], origin: Origin, fixture: str = "") -> None:
        """Add what these nodes show, and the module's statements behind the names in them."""
        nodes, resolved = self._expanded(path, roots)
        origin.constant &= resolved
        origin.volatile |= self._is_volatile(path, nodes, {path})
        calls = [node for node in nodes if isinstance(node, ast.Call)]
        for call in calls:
            self._note_order(path, call, origin, fixture)
        # A set that is passed whole has the same members everywhere. Other uses show its order.
        whole = [call.args[1:2] for call in calls if _called(call) == "parametrize"]
        unordered = not _UNORDERED.isdisjoint(map(_called, calls))
        for node in nodes:
            if isinstance(node, ast.Import | ast.ImportFrom):
                origin.constant &= _imported_words(node)[0] in _PLAIN_MODULES
            elif isinstance(node, ast.FunctionDef | ast.Lambda | ast.ClassDef):
                origin.constant = False  # an address may end up in an id
            elif isinstance(node, ast.Set | ast.SetComp) and [node] not in whole:
                origin.constant, unordered = False, True
        for call in calls if unordered else ():
            if _called(call) in ("enumerate", "zip"):
                origin.volatile |= not self._is_ordered(path, call)

    def _expanded(self, path: str, roots: list[ast.AST]) -> tuple[list[ast.AST], bool]:
        """All nodes of `roots` and of the code behind their names, and whether each was found."""
        pending, seen, resolved = list(roots), set[str](), True
        nodes: list[ast.AST] = []
        while pending:
            statement = pending.pop()
            nodes += (inner := list(ast.walk(statement)))
            for name in _global_names_among(inner) - seen:
                seen.add(name)
                if name in _PLAIN_NAMES and not _is_assigned(name, self._text(path)):
                    continue
                resolved &= name in self._module(path)
                pending += self._module(path).get(name, ())
        return nodes, resolved

    def _is_volatile(self, path: str, nodes: list[ast.AST], visited: set[str]) -> bool:
        """Imports are followed into the file's folder and the one above, where helpers live."""
        imports = [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
        imported = {word for node in imports for word in _imported_words(node)}
        words = imported | {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        if words & _VOLATILE:
            return True
        nearby = (folder / f"{word}.py" for word in imported for folder in Path(path).parents[:2])
        for helper in {str(file) for file in nearby if file.is_file()} - visited:
            roots = [node for word in words for node in self._module(helper).get(word, ())]
            if self._is_volatile(helper, self._expanded(helper, roots)[0], {helper, *visited}):
                return True
        return False

    def _note_order(self, path: str, call: ast.Call, origin: Origin, fixture: str) -> None:
        given = dict(zip(("argnames", "argvalues"), call.args, strict=False))
        given |= {keyword.arg or "": keyword.value for keyword in call.keywords}
        if _called(call) == "parametrize" and {"argnames", "argvalues"} <= given.keys():
            names, values = re.findall(r"\w+", _text(given["argnames"])), given["argvalues"]
        elif _called(call) == "fixture" and "params" in given:
            names, values = [fixture], given["params"]
        else:
            return
        ordered = self._is_ordered(path, values)
        for name in names:
            origin.ordered[name] = ordered and origin.ordered.get(name, True)
        origin.mislabelled |= not ordered and self._is_ordered(path, given.get("ids"))

    def _is_ordered(self, path: str, node: ast.AST | None, within: Iterable[str] = ()) -> bool:
        """Whether the code fixes the order of a collection. `within` has the names on the way."""
        parts: list[ast.expr]
        match node:
            case ast.List(elts=entries) | ast.Tuple(elts=entries):
                parts = [entry.value for entry in entries if isinstance(entry, ast.Starred)]
            case ast.ListComp(generators=loops) | ast.GeneratorExp(generators=loops):
                parts = [loop.iter for loop in loops]
            case ast.BinOp(op=ast.Add()):
                parts = [node.left, node.right]
            case ast.Call() if _called(node) in ("list", "tuple", "enumerate", "zip", "product"):
                parts = node.args
            case ast.Call():
                return _called(node) in ("range", "sorted")
            case ast.Name(id=name) if name not in within:
                # A second statement that mentions the name may reorder the collection.
                match self._module(path).get(name):
                    case [ast.Assign(targets=[ast.Name()], value=value)]:
                        return self._is_ordered(path, value, [*within, name])
                return False
            case _:
                return isinstance(node, ast.Constant) and isinstance(node.value, str)
        return all(self._is_ordered(path, part, within) for part in parts)


def source_text(path: object) -> str:
    """The text of a Python file, which is empty if the file cannot be read."""
    return "".join(_lines(str(path)))


def _lines(path: str) -> list[str]:
    linecache.checkcache(path)
    return linecache.getlines(path)


def _is_assigned(name: str, text: str) -> bool:
    """At the top level of a module, whose text must start with a line break."""
    return f"\n{name}" in text and bool(re.search(rf"\n{name} *[:=]", text))


def _decorators(function: Any, cls: type | None) -> tuple[str, list[ast.AST]]:
    """A function's file, and those of its decorators that may parametrize it."""
    function = inspect.unwrap(function)
    if not hasattr(function, "__code__"):
        return "", []
    path = function.__globals__.get("__file__", "")  # cached code may name a folder that has moved
    lines = _lines(path)[function.__code__.co_firstlineno - 1 :]
    text = "".join(takewhile(lambda line: not _DEF.match(line), lines))
    indent = text[: len(text) - len(text.lstrip())]
    match _parsed(("if True:\n" if indent else "") + f"{text}{indent}def function(): pass"):
        case [ast.FunctionDef() as found]:
            return path, _parametrizing(found)
        case [ast.If(body=[ast.FunctionDef() as found])]:
            decorators = _parametrizing(found)
            # A name may belong to the class or to an enclosing function, and not to the module.
            names = set().union(*map(_global_names, decorators)) - _PLAIN_NAMES
            if not (names if "<locals>" in function.__qualname__ else names.intersection(dir(cls))):
                return path, decorators
    return "", []


def _marked_arguments(item: Any) -> set[str]:
    """The arguments that have a `parametrize` mark, which overrides a fixture's own `params`."""
    marks = item.iter_markers("parametrize")
    given = [mark.args[:1] or mark.kwargs.get("argnames") for mark in marks]
    return set(re.findall(r"\w+", str(given)))


def _parametrizing(definition: ast.FunctionDef | ast.ClassDef) -> list[ast.AST]:
    return [
        decorator
        for decorator in definition.decorator_list
        if not _OTHER_MARK.match(_text(getattr(decorator, "func", decorator)))
    ]


def _text(node: ast.AST) -> str:
    """As `ast.unparse`, which is too slow for every dotted name and string in a large suite."""
    match node:
        case ast.Name(id=name):
            return name
        case ast.Attribute(value=ast.Name() | ast.Attribute() as owner, attr=name):
            return f"{_text(owner)}.{name}"
        case ast.Constant(value=str(text)):
            return repr(text)
    return ast.unparse(node)


def _parsed(text: str) -> list[ast.stmt]:
    try:
        with warnings.catch_warnings(action="ignore"):  # pytest has already shown any
            return ast.parse(text).body
    except (SyntaxError, ValueError):
        return []


def _statements_by_name(module: list[ast.stmt]) -> dict[str, list[ast.AST]]:
    """For each name, the top-level code that may define or change its value."""
    found: dict[str, list[ast.AST]] = {}
    for statement in module:
        for name, node in _definitions(statement):
            found.setdefault(name, []).append(node)
    return found


def _definitions(statement: ast.stmt) -> Iterator[tuple[str, ast.AST]]:
    is_test = getattr(statement, "name", "").lower().startswith("test")
    if isinstance(statement, ast.ClassDef):
        nodes = _parametrizing(statement) if is_test else [statement]
        yield from ((statement.name, node) for node in nodes)
    elif isinstance(statement, ast.Import):
        for alias in statement.names:
            yield alias.asname or alias.name.partition(".")[0], ast.Import([alias])
    elif isinstance(statement, ast.ImportFrom):
        for alias in statement.names:
            yield alias.asname or alias.name, ast.ImportFrom(statement.module, [alias], 0)
    elif not is_test:
        yield from ((name, statement) for name in _changed_names(statement))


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
                elif isinstance(node, ast.Call) and _called(node) in _MUTATORS:
                    names |= _global_names(node)
            return names
    return _global_names(statement)


def _global_names(statement: ast.AST) -> set[str]:
    """The names in a statement, without parameters and the variables of comprehensions."""
    return _global_names_among(list(ast.walk(statement)))


def _global_names_among(nodes: list[ast.AST]) -> set[str]:
    local = {node.arg for node in nodes if isinstance(node, ast.arg)}
    for loop in (node for node in nodes if isinstance(node, ast.comprehension)):
        local.update(node.id for node in ast.walk(loop.target) if isinstance(node, ast.Name))
    return {node.id for node in nodes if isinstance(node, ast.Name)} - local


def _imported_words(node: ast.Import | ast.ImportFrom) -> list[str]:
    dotted = [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]
    return re.findall(r"[^.]+", ".".join(dotted))


def _called(call: ast.Call) -> str:
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")
