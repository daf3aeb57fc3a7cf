"""Finds the tests whose ids may differ between processes, and plans each such family as one test.

Shards agree on a plan by test id. Where ids hold random values, or stand for positions in a
collection with no fixed order, each shard would pick other cases, and some would never run. A
family's ids are trusted if the source shows them to be constant, or if the timings, which an
earlier process wrote, list exactly these ids. Any other family becomes a single job. That job's
id and duration do not depend on the cases, not even on their number, so all shards agree on it.
Cases that come from files are spared that, as `file_cases` explains.
"""

import enum
import re
from string import digits
from typing import NamedTuple

import pytest

from makespan.sharding.matching.collected.stored_ids import StoredIds
from makespan.sharding.matching.collected.suite import CollectedTests, SourceScope
from makespan.sharding.timings.stored import Timings
from pytest_makespan.stability.families import IdFamily, find_families
from pytest_makespan.stability.file_cases import can_plan_by_stored_ids, plan_by_stored_ids
from pytest_makespan.stability.parameter_source import ParameterSource
from pytest_makespan.ties.groups import plain_id

_SEPARATOR = re.compile(r"[-\[\]]")  # between the parameters in an id


class _Stability(enum.Enum):
    """What the source says on whether each id means the same case in every process."""

    STABLE = enum.auto()
    UNSTABLE = enum.auto()
    UNKNOWN = enum.auto()  # the timings must tell
    AS_THE_FILES = enum.auto()  # it does, but the cases come from files, which may come and go


class MergedFamilies(NamedTuple):
    """The families that are planned as one test each.

    Attributes:
        seconds: The stored time of each, by its id.
        incomparable: Those whose cases may rightly differ between shards. The others' come from
            files, so a shard that finds other cases has other files.
    """

    seconds: dict[str, float]
    incomparable: set[str]


def merge_unstable(
    tests: CollectedTests,
    items: list[pytest.Item],
    deselected: list[pytest.Item],
    timings: list[Timings],
) -> MergedFamilies:
    """Give all tests of an unstable family its id, in `tests`.

    The `deselected` cases count as evidence too, or the timings would seem to list too many.
    """
    all_items = items + deselected
    all_ids = tests.ids + [plain_id(item) for item in deselected]
    stored_ids = StoredIds(timings, all_ids)
    source = ParameterSource()
    merged = MergedFamilies({}, set())
    for family in find_families(all_items, all_ids):
        has_selected_case = family.members[0] < len(items)
        cases = [all_items[index] for index in family.members]
        if not has_selected_case or all(map(_is_vouched_for, cases)):
            continue
        ids = [all_ids[index] for index in family.members]
        if family.is_generated:
            stability = _Stability.UNKNOWN
            stored = stored_ids.of_file(family.name, ids)
        else:
            stability = _stability_by_source(cases, ids, source)
            if stability is _Stability.STABLE:
                continue
            stored = stored_ids.of_function(family.name, ids)

        selected = [index for index in family.members if index < len(items)]
        is_tied = not tests.groups.keys().isdisjoint(selected)
        if stability is _Stability.AS_THE_FILES and stored.timed_ids and not is_tied:
            plan_by_stored_ids(tests, selected, stored.timed_ids)
        elif stability is _Stability.UNSTABLE or not stored.is_exact:
            merged.seconds[family.name] = stored.seconds
            if stability is not _Stability.AS_THE_FILES:
                merged.incomparable.add(family.name)
            _merge(family, tests)
    return merged


def _merge(family: IdFamily, tests: CollectedTests) -> None:
    for index in family.members:
        if index < len(tests.ids):  # the later ones are deselected
            tests.ids[index] = family.name
            if family.is_generated:  # the names of its classes may differ too
                tests.scopes[index] = SourceScope(family.name)


def _is_vouched_for(item: pytest.Item) -> bool:
    return item.get_closest_marker("makespan_stable_ids") is not None


def _stability_by_source(
    items: list[pytest.Item], ids: list[str], source: ParameterSource
) -> _Stability:
    cases = [item for item in items if isinstance(item, pytest.Function)]
    if len(cases) < len(items):
        return _Stability.UNSTABLE  # there is no source to read, so the safe answer stands
    origin = source.origin(cases[0])
    if origin.is_volatile or origin.is_mislabelled:
        return _Stability.UNSTABLE
    ordered = {argument for argument, is_ordered in origin.is_ordered.items() if is_ordered}
    if _has_positional_ids(cases, ids, ordered):
        return _Stability.UNSTABLE
    if origin.is_constant:
        return _Stability.STABLE
    # A position means another case once a file before it is added, however fixed the order.
    is_named_by_files = can_plan_by_stored_ids(cases[0].config, origin, ids)
    if is_named_by_files and not _has_positional_ids(cases, ids, ordered=set()):
        return _Stability.AS_THE_FILES
    return _Stability.UNKNOWN


def _has_positional_ids(cases: list[pytest.Function], ids: list[str], ordered: set[str]) -> bool:
    """Whether pytest numbered values of an argument that is not among the `ordered` ones.

    It does so after the argument's name (`point0`) for a value that it cannot name, and after the
    id (`a0`, `a1`) for ids that repeat.
    """
    unordered = cases[0].callspec.params.keys() - ordered
    if not unordered:
        return False
    parts = set()
    for test in ids:
        _, _, parameters = test.partition("[")
        parts.update(_SEPARATOR.split(parameters))

    for part in parts - _parts_of_plain_values(cases):
        if any(_is_numbered(part, argument) for argument in unordered):
            return True
        is_first_repeat = part.endswith("0") and part[:-1] + "1" in parts
        if is_first_repeat and part.rstrip(digits) not in ordered:
            return True
    return False


def _is_numbered(part: str, argument: str) -> bool:
    return part.startswith(argument) and part.removeprefix(argument).isdigit()


def _parts_of_plain_values(cases: list[pytest.Function]) -> set[str]:
    """The parts of ids that spell a value. A number in those is no position."""
    labels = set()
    for case in cases:
        for value in case.callspec.params.values():
            if isinstance(value, str | int | float | enum.Enum):
                labels.add(str(value))
    return {part for label in labels for part in _SEPARATOR.split(label)}
