"""The tests that pytest collected, numbered so that the order of collection plays no part."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from makespan.sharding.problem import SourceLayout, number_names
from makespan.sharding.weights import Booleans, Integers


class SourceScope(NamedTuple):
    """Where a test is: its file, and the name and line of its outermost class if it has one."""

    file: str
    class_name: str = ""
    class_line: int = 0


@dataclass
class CollectedTests:
    """Tests in any order, in columns.

    Attributes:
        groups: The names of a test's groups, by its index.
        skipped: The indices of the tests that every runner skips.
        absent: Ids to plan although they were not collected, each with the index of a case of the
            same function.
    """

    ids: list[str]
    scopes: list[SourceScope]
    lines: list[int]
    groups: dict[int, list[str]]
    skipped: set[int] = field(default_factory=set)
    absent: dict[str, int] = field(default_factory=dict)


class NumberedSuite(NamedTuple):
    """The distinct tests, numbered by id. Most fields mean what they do in `WeighedTests`."""

    ids: list[str]
    numbers: Integers
    groups: dict[int, list[str]]
    layout: SourceLayout
    is_skipped: Booleans


def number_tests(tests: CollectedTests) -> NumberedSuite:
    """Tests that have the same id count as one, at the earliest of their places."""
    collected_count = len(tests.ids)
    if tests.absent:
        tests = _with_absent(tests)
    scopes, scope_numbers = _number_scopes(tests.scopes)
    lines = np.array(tests.lines, np.int64)
    by_place = np.lexsort((lines, scope_numbers)).tolist()
    by_id = sorted(by_place, key=tests.ids.__getitem__)
    ids, numbers, earliest = number_names(tests.ids, by_id)

    groups: dict[int, list[str]] = {}
    for index, names in tests.groups.items():
        number = int(numbers[index])
        groups.setdefault(number, []).extend(names)
    layout = _layout(scopes, scope_numbers[earliest], lines[earliest])

    runs = np.ones(len(numbers), bool)
    runs[list(tests.skipped)] = False
    is_skipped = np.ones(len(ids), bool)
    is_skipped[numbers[runs]] = False
    return NumberedSuite(ids, numbers[:collected_count], groups, layout, is_skipped)


def _with_absent(tests: CollectedTests) -> CollectedTests:
    """The absent tests follow the others, each with the place and the marks of its sibling."""
    siblings = list(tests.absent.values())
    skipped = set(tests.skipped)
    for index, sibling in enumerate(siblings, start=len(tests.ids)):
        if sibling in tests.skipped:
            skipped.add(index)
    return CollectedTests(
        ids=tests.ids + list(tests.absent),
        scopes=tests.scopes + [tests.scopes[sibling] for sibling in siblings],
        lines=tests.lines + [tests.lines[sibling] for sibling in siblings],
        groups=tests.groups,
        skipped=skipped,
    )


def _number_scopes(scope_of_test: list[SourceScope]) -> tuple[list[SourceScope], Integers]:
    """The distinct scopes in sorted order, and the position among those of each test's scope."""
    # Neighbours mostly share a scope, so each run of them is looked up once.
    run_scopes = []
    run_lengths = []
    for scope, run in groupby(scope_of_test):
        run_scopes.append(scope)
        run_lengths.append(len(list(run)))
    scopes = sorted(set(run_scopes))
    number_of = {scope: number for number, scope in enumerate(scopes)}
    run_numbers = [number_of[scope] for scope in run_scopes]
    return scopes, np.repeat(run_numbers, run_lengths)


def _layout(scopes: list[SourceScope], scope_of: Integers, lines: Integers) -> SourceLayout:
    file_numbers: dict[str, int] = {}
    for scope in scopes:
        file_numbers.setdefault(scope.file, len(file_numbers))
    files = np.array([file_numbers[scope.file] for scope in scopes])[scope_of]
    is_in_class = np.array([scope.class_name != "" for scope in scopes])[scope_of]
    class_lines = np.array([scope.class_line for scope in scopes])[scope_of]

    own_classes = len(scopes) + np.arange(len(lines))
    classes = np.where(is_in_class, scope_of, own_classes)
    # A method stands where its class does, since it may be inherited from anywhere.
    outer_lines = np.where(is_in_class, class_lines, lines)
    order = np.lexsort((lines, scope_of, outer_lines, files))  # the last key counts most
    return SourceLayout(order, files, classes)
