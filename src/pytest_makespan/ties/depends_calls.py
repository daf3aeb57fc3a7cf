"""Finds the tests that call pytest-dependency's `depends()` while they run.

Its arguments do not exist before then. What can be seen is the compiled code of a test, of its
fixtures and of the helpers that those name, with the strings in it.
"""

import inspect
import sys
import sysconfig
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

# The search for helpers stays out of the standard library and of installed packages.
_INSTALLED = tuple(map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))


class DependsCalls:
    """Remembers what it found in each function, as many tests share fixtures and helpers."""

    def __init__(self) -> None:
        self._depends = getattr(sys.modules.get("pytest_dependency"), "depends", None)
        self._search = cache(self._strings_if_calling)

    def strings(self, item: Any) -> set[str] | None:
        """The strings in the code by which a test calls `depends()`, or None if it does not."""
        if "request" not in getattr(item, "fixturenames", ()) or not hasattr(item, "cls"):
            return None
        fixtures = item._fixtureinfo.name2fixturedefs.values()
        functions = item.obj, *(fixture.func for chain in fixtures for fixture in chain)
        found = [self._search(getattr(f, "__func__", f), item.cls) for f in functions]
        calling = [strings for strings in found if strings is not None]
        return set().union(*calling) if calling else None

    def _strings_if_calling(self, function: Any, cls: object) -> set[str] | None:
        """All strings that a function and its helpers use, if one of them names `depends`."""
        start = inspect.unwrap(function)
        pending, seen, strings, calls = [start], set(), set(), False
        while pending:
            value = pending.pop()
            if id(value) in seen:
                continue
            seen.add(id(value))
            if type(value) is str:
                strings.add(value)
            elif type(value) in (list, tuple, frozenset):
                pending += value
            elif type(value) is FunctionType:
                value = inspect.unwrap(value)
                calls |= value is self._depends
                code = getattr(value, "__code__", None)
                if code and (value is start or not code.co_filename.startswith(_INSTALLED)):
                    names, constants = _names_and_constants(code)
                    calls |= {"pytest_dependency", "depends"} <= names  # imported inside it
                    pending += [*constants, *(value.__defaults__ or ())]
                    pending += _named_values(value, cls, names)
        return strings if calls else None


def _names_and_constants(code: CodeType) -> tuple[set[str], list[object]]:
    names, constants = set(code.co_names), list(code.co_consts)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            more_names, more_constants = _names_and_constants(inner)
            names |= more_names
            constants += more_constants
    return names, constants


def _named_values(function: FunctionType, cls: object, names: set[str]) -> list[object]:
    """What the names may refer to: globals, and attributes of global modules or of the class."""
    values = [function.__globals__[name] for name in names & function.__globals__.keys()]
    owners = [value for value in values if type(value) is ModuleType]
    for owner in (*owners, *getattr(cls, "__mro__", ())):
        values += [vars(owner)[name] for name in names & vars(owner).keys()]
    return [
        value.__func__ if type(value) in (staticmethod, classmethod) else value for value in values
    ]
