"""Go's subtests, such as `TestA/b`, whose time their parent `TestA` holds."""

import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from makespan.cells.parsing import exact_value
from makespan.readers.syntax.reports import Entry

_SUBTEST = re.compile(r"(?P<top>(?:[^:]*::)?(?:Test|Fuzz|Benchmark|Example)\w*)/\S*")
_PARENT_AND_SLASH = re.compile(r"(?:Test|Fuzz|Benchmark|Example)\w*+/")
_GO_ROUNDING = Decimal("0.01")  # Go prints a test's seconds with two places


def may_have_subtests(names: Iterable[str]) -> bool:
    """A quick test, which spares the reports of other languages the search for parents."""
    text = "\n".join(names)
    return "/" in text and bool(_PARENT_AND_SLASH.search(text))


def fold_subtests(tests: list[Entry], packages: list[str]) -> dict[int, Entry]:
    """The tests that have no parent among these, by their position. Each has a package.

    A parent's time includes its subtests, but for those that run in parallel. So a parent that
    took less than its subtests together gets their sum.
    """
    subtests = _subtests_by_parent(tests, packages)
    folded = dict(enumerate(tests))
    # A subtest has a longer name than its parent, so its own sum is settled first.
    parents = sorted(subtests, key=lambda row: len(tests[row].name), reverse=True)
    for parent in parents:
        total = Decimal(0)
        for row in subtests[parent]:
            subtest = folded.pop(row)
            total += _seconds(subtest) or 0
        own = _seconds(tests[parent])
        rounding = _GO_ROUNDING * len(subtests[parent])
        if own is not None and own < total - rounding:
            folded[parent] = tests[parent]._replace(amount=total)
    return folded


def _subtests_by_parent(tests: list[Entry], packages: list[str]) -> dict[int, list[int]]:
    """A subtest's parent is the nearest of its ancestors that the report lists."""
    row_of = {(packages[row], test.name): row for row, test in enumerate(tests)}
    subtests: dict[int, list[int]] = defaultdict(list)
    for row, test in enumerate(tests):
        if "/" not in test.name:
            continue
        match = _SUBTEST.fullmatch(test.name)
        if match is None:
            continue
        ancestor = test.name
        while ancestor != match["top"]:
            ancestor, _, _ = ancestor.rpartition("/")
            parent = row_of.get((packages[row], ancestor))
            if parent is not None:
                subtests[parent].append(row)
                break
    return subtests


def _seconds(test: Entry) -> Decimal | None:
    return exact_value(str(test.amount))
