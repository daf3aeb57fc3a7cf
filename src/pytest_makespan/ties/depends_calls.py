"""Finds the tests that call pytest-dependency's `depends()` while they run.

Its arguments do not exist before then. What can be seen is the compiled code of a test, of its
fixtures and of the helpers that those name, with the strings in it.

Values are told apart by `type`, since `isinstance` would set off lazy proxies among the globals.
"""

import inspect
import sys
import sysconfig
from collections.abc import Callable
from functools import cache
from types import CodeType, FunctionType, ModuleType

import pytest

# The search for helpers stays out of the standard library and of installed packages.
_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


class DependsCalls:
    """Remembers what it found in each function, as many tests share fixtures and helpers."""

    def __init__(self) -> None:
        plugin = sys.modules.get("pytest_dependency")
        self._depends = getattr(plugin, "depends", None)
        self._strings_if_calling = cache(self._search)

    def strings(self, item: pytest.Item) -> set[str] | None:
        """The strings in the code by which a test calls `depends()`, or None if it does not."""
        if not isinstance(item, pytest.Function):
            return None
        if "request" not in item.fixturenames:  # which `depends()` needs
            return None
        functions = [item.obj]
        for definitions in item._fixtureinfo.name2fixturedefs.values():
            functions += [fixture.func for fixture in definitions]

        found = []
        for function in functions:
            unbound = getattr(function, "__func__", function)
            strings = self._strings_if_calling(unbound, item.cls)
            if strings is not None:
                found.append(strings)
        if not found:
            return None
        return set().union(*found)

    def _search(self, function: Callable[..., object], cls: type | None) -> set[str] | None:
        """All strings that a function and its helpers use, if one of them names `depends`."""
        start = inspect.unwrap(function)
        pending: list[object] = [start]
        seen = set()
        strings = set()
        calls_depends = False
        while pending:
            value = pending.pop()
            if id(value) in seen:
                continue
            seen.add(id(value))
            if type(value) is str:
                strings.add(value)
            elif type(value) is list or type(value) is tuple or type(value) is frozenset:
                pending += value
            elif type(value) is FunctionType:
                helper = inspect.unwrap(value)
                if helper is self._depends:
                    calls_depends = True
                code = getattr(helper, "__code__", None)
                if code is None or (helper is not start and _is_installed(code)):
                    continue
                names, constants = _names_and_constants(code)
                if {"pytest_dependency", "depends"} <= names:  # it is imported inside the helper
                    calls_depends = True
                pending += constants
                pending += helper.__defaults__ or ()
                pending += _named_values(helper, cls, names)
        return strings if calls_depends else None


def _is_installed(code: CodeType) -> bool:
    return code.co_filename.startswith(_INSTALLED)


def _names_and_constants(code: CodeType) -> tuple[set[str], list[object]]:
    """Those of this code, and of the functions and comprehensions within it."""
    names = set(code.co_names)
    constants = list(code.co_consts)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            inner_names, inner_constants = _names_and_constants(inner)
            names |= inner_names
            constants += inner_constants
    return names, constants


def _named_values(function: FunctionType, cls: type | None, names: set[str]) -> list[object]:
    """What the names may refer to: globals, and attributes of global modules or of the class."""
    namespace = function.__globals__
    values = [namespace[name] for name in names & namespace.keys()]
    owners: list[object] = [value for value in values if type(value) is ModuleType]
    owners += getattr(cls, "__mro__", ())
    for owner in owners:
        attributes = vars(owner)
        values += [attributes[name] for name in names & attributes.keys()]
    return [_without_method_wrapper(value) for value in values]


def _without_method_wrapper(value: object) -> object:
    if type(value) is staticmethod or type(value) is classmethod:
        return value.__func__
    return value
