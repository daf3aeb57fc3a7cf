"""Finds the tests whose ids may differ between processes, and plans each such family as one test.

Shards agree on a plan by test id. Where ids hold random values, or stand for positions in a
collection with no fixed order, each shard would pick other cases, and some would never run. A
family is the cases of one parametrized function, or the tests of one file that get their names at
run time. Its ids are trusted if the source shows them to be constant, or if the timings, which an
earlier process wrote, list exactly these ids. Any other family becomes a single job. That job's
id and duration do not depend on the cases, not even on their number, so all shards agree on it.
"""

import enum
import inspect
import re
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from string import digits
from typing import Any

import pytest

from makespan.sharding.matching.collected.ids import function_of
from makespan.sharding.matching.collected.stored_ids import StoredIds
from makespan.sharding.matching.collected.suite import CollectedTests, SourceScope
from makespan.sharding.timings.stored import Timings
from pytest_makespan.stability.parameter_source import ParameterSource, source_text
from pytest_makespan.ties.groups import plain_id

# A pattern that starts with fixed text is several times as quick as one with alternatives.
_DEFINITIONS = re.compile(r"def +(\w+)"), re.compile(r"class +(\w+)")
_SEPARATOR = re.compile(r"[-\[\]]")  # between the parameters in an id


def merge_unstable(
    tests: CollectedTests,
    items: list[pytest.Item],
    deselected: list[pytest.Item],
    timings: list[Timings],
) -> dict[str, float]:
    """Give all tests of an unstable family its id, in `tests`. Return those ids' stored seconds."""
    collected = items + deselected
    ids = tests.ids + list(map(plain_id, deselected))
    families, generated = _families(collected, ids)
    stored, source = StoredIds(timings, ids), ParameterSource()
    merged = {}
    for family, members in families.items():
        cases, case_ids = [collected[i] for i in members], [ids[i] for i in members]
        if members[0] >= len(items) or all(map(_is_vouched_for, cases)):
            continue
        trusted = None if family in generated else _trusted_by_source(cases, case_ids, source)
        if trusted:
            continue
        look_up = stored.of_file if family in generated else stored.of_function
        listed, seconds = look_up(family, case_ids)
        if listed and trusted is None:
            continue
        merged[family] = seconds
        for index in members:
            if index < len(items):
                tests.ids[index] = family
                if family in generated:
                    tests.scopes[index] = SourceScope(family)
    return merged


def _families(items: list[Any], ids: list[str]) -> tuple[dict[str, list[int]], set[str]]:
    """The members of each family by its function's id or its file, and which of those are files."""
    defined = cache(_defined_names)
    words = cache(lambda path: set(re.findall(r"\w+", source_text(path))))
    families, generated = defaultdict(list), set()
    parent, names, function, start = None, set(), "", "\0"
    for index, item in enumerate(items):
        if item.parent is not parent:
            parent = item.parent
            names = defined(item.path)
            in_generated_class = isinstance(parent, pytest.Class) and not (
                parent.name in names or parent.name in words(item.path)
            )
        name = getattr(item, "originalname", None)
        if in_generated_class or (name not in names and _is_generated(item, words)):
            generated.add(file := ids[index].partition("::")[0])
            families[file].append(index)
        elif hasattr(item, "callspec"):
            if not ids[index].startswith(start):  # as it does for a function's further cases
                function = function_of(ids[index])
                start = function + "[" if "::" in function else "\0"
            families[function].append(index)
    return families, generated


def _defined_names(path: Path) -> set[str]:
    text = source_text(path) if path.suffix == ".py" else ""
    return set().union(*(pattern.findall(text) for pattern in _DEFINITIONS))


def _is_generated(item: Any, words: Callable[[object], set[str]]) -> bool:
    """Whether a test's name is missing from the source, as with `parameterized.expand`."""
    if not isinstance(item, pytest.Function):
        return not hasattr(item, "dtest")  # a doctest is named after its docstring's owner
    paths = item.path, getattr(inspect.unwrap(item.obj), "__globals__", {}).get("__file__", "")
    return not any(item.originalname in words(path) for path in paths)


def _is_vouched_for(item: pytest.Item) -> bool:
    return item.get_closest_marker("makespan_stable_ids") is not None


def _trusted_by_source(cases: list[Any], ids: list[str], source: ParameterSource) -> bool | None:
    """Whether each id means the same case in every process, or None if the timings must tell."""
    origin = source.origin(cases[0])
    ordered = {name for name, fixed in origin.ordered.items() if fixed}
    if origin.volatile or origin.mislabelled or _has_positional_ids(cases, ids, ordered):
        return False
    return origin.constant or None


def _has_positional_ids(cases: list[Any], ids: list[str], ordered: set[str]) -> bool:
    """Whether pytest numbered values that come in no fixed order.

    It does so after the argument's name (`point0`) for a value that it cannot name, and after the
    id (`a0`, `a1`) for ids that repeat.
    """
    unordered = cases[0].callspec.params.keys() - ordered
    if not unordered:
        return False
    parts = {part for test in ids for part in _SEPARATOR.split(test.partition("[")[2])}
    labels = {_label(value) for case in cases for value in case.callspec.params.values()}
    for part in parts.difference(*map(_SEPARATOR.split, labels)):
        if any(part.startswith(name) and part[len(name) :].isdigit() for name in unordered):
            return True
        if part.endswith("0") and part[:-1] + "1" in parts and part.rstrip(digits) not in ordered:
            return True
    return False


def _label(value: object) -> str:
    """What pytest calls a plain value in an id."""
    return str(value) if isinstance(value, str | int | float | enum.Enum) else ""
