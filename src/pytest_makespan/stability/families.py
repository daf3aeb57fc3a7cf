"""Finds the families of tests whose ids are made at run time.

A family is the cases of one parametrized function, or the *generated* tests of one file: those
whose names are not in its source, as with `parameterized.expand`.
"""

import inspect
import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest

from makespan.sharding.matching.collected.ids import file_of, function_of
from pytest_makespan.stability.source_files import source_text

# A pattern that starts with fixed text is several times as quick as one with alternatives.
_DEFINITIONS = (re.compile(r"def +(\w+)"), re.compile(r"class +(\w+)"))


class IdFamily(NamedTuple):
    """Tests whose ids are trusted or doubted together."""

    name: str  # the id of the function, or of the file
    members: list[int]  # indices of items, in rising order
    is_generated: bool


def find_families(items: list[pytest.Item], ids: list[str]) -> list[IdFamily]:
    """The families among these items. A plain test function is in none."""
    source = _SourceNames()
    members = defaultdict(list)
    generated_files = set()
    # These are found once for each run of neighbours, as there may be very many items.
    parent = None
    defined: set[str] = set()
    is_in_generated_class = False
    function = ""
    case_prefix = None

    for index, item in enumerate(items):
        if item.parent is not parent:
            parent = item.parent
            defined = source.defined(item.path)
            is_in_generated_class = source.is_in_generated_class(item)
        is_defined = getattr(item, "originalname", None) in defined
        if is_in_generated_class or (not is_defined and source.is_generated(item)):
            file = file_of(ids[index])
            generated_files.add(file)
            members[file].append(index)
        elif hasattr(item, "callspec"):
            if case_prefix is None or not ids[index].startswith(case_prefix):
                function = function_of(ids[index])
                case_prefix = function + "[" if "::" in function else None
            members[function].append(index)
    return [IdFamily(name, members[name], name in generated_files) for name in members]


class _SourceNames:
    """The names in source files. The defined ones are quick to find, and settle most questions."""

    def __init__(self) -> None:
        self.defined = cache(_defined_names)
        self._words = cache(_all_words)

    def is_in_generated_class(self, item: pytest.Item) -> bool:
        if not isinstance(item.parent, pytest.Class):
            return False
        name = item.parent.name
        return name not in self.defined(item.path) and name not in self._words(str(item.path))

    def is_generated(self, item: pytest.Item) -> bool:
        """Whether a test's name is missing from its file, and from the one with its function."""
        if not isinstance(item, pytest.Function):
            return not hasattr(item, "dtest")  # a doctest is named after its docstring's owner
        namespace = getattr(inspect.unwrap(item.obj), "__globals__", {})
        paths = (item.path, namespace.get("__file__", ""))
        return not any(item.originalname in self._words(str(path)) for path in paths)


def _defined_names(path: Path) -> set[str]:
    """The names of a Python file's functions and classes."""
    names = set()
    if path.suffix == ".py":
        text = source_text(str(path))
        for pattern in _DEFINITIONS:
            names.update(pattern.findall(text))
    return names


def _all_words(path: str) -> set[str]:
    return set(re.findall(r"\w+", source_text(path)))
