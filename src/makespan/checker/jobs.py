"""Compares a plan with the file of jobs that it was made from.

The *planned* jobs are the plan's, and the *listed* ones are the file's, in its *rows*.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from makespan.checker.amounts import LimitedAmount
from makespan.checker.arrays import indices_where
from makespan.checker.fixed_point import Array, as_written
from makespan.checker.groups import JobGroups
from makespan.checker.instance import Allocation, Instance, RuleCheck
from makespan.checker.rules import RULE_CHECKS, violations
from makespan.checker.rules.contiguous import ContiguousCheck


class JobList(NamedTuple):
    """The jobs of one file, in its own order and unit, and the rules that it gives them."""

    source: str  # what messages call the file
    names: Sequence[str]
    durations: Array
    instance: Instance


class _SortKey(NamedTuple):
    """A value for each job of either file, to match them by."""

    planned: Array
    listed: Array


class _Disagreement(NamedTuple):
    """Two jobs that only one of the files has in one group."""

    first: int
    second: int
    is_listed: bool  # whether that file is the list of jobs


class _RuleComparison:
    """What the two files say under one rule."""

    def __init__(self, rule: type[RuleCheck], planned: JobList, listed: JobList) -> None:
        self._rule = rule
        self._planned = planned
        self._listed = listed
        self._planned_terms = rule.job_terms(planned.instance)
        self._listed_terms = rule.job_terms(listed.instance)
        self._planned_groups = rule.job_groups(planned.instance)
        self._listed_groups = rule.job_groups(listed.instance)

    def hints(self) -> Iterator[_SortKey]:
        """What may tell apart jobs of one name and duration."""
        if self._planned_terms is not None and self._listed_terms is not None:
            yield _coded(self._planned_terms, self._listed_terms)
        elif self._planned_groups is not None and self._listed_groups is not None:
            yield _coded(self._planned_groups.label_of_each(), self._listed_groups.label_of_each())

    def term_faults(self, row_of: Array) -> Iterator[str]:
        if self._planned_terms is None or self._listed_terms is None:
            return
        for job, row in enumerate(row_of.tolist()):
            here = self._planned_terms[job]
            there = self._listed_terms[row]
            if here != there:
                name = self._planned.instance.describe(job)
                yield f"{name} {there} in {self._listed.source}, but {here} here"

    def group_faults(self, job_of: Array) -> Iterator[str]:
        """Groups are compared by their members, whatever their labels."""
        if self._planned_groups is None or self._listed_groups is None:
            return
        describe = self._planned.instance.describe
        source = self._listed.source
        listed_groups = self._listed_groups.reordered(job_of)
        for first, second, is_listed in _disagreements(self._planned_groups, listed_groups):
            fact = f"{describe(first)} and {describe(second)} {self._rule.relation}"
            if is_listed:
                yield f"{fact} in {source}, but not here"
            else:
                yield f"{fact} here, but not in {source}"

    def limit_faults(self) -> Iterator[str]:
        here = _limits_in_words(self._rule.limits(self._planned.instance))
        there = _limits_in_words(self._rule.limits(self._listed.instance))
        if here != there:
            yield f"the plan limits {here:.400}, not {there:.400}"


def job_faults(
    assignment: Array, planned: JobList, listed: JobList, compared: Collection[str]
) -> Iterator[str]:
    """The plan must hold each listed job once, and keep the rules that are listed.

    Of the rules `compared`, by their keywords, it must also record just what is listed: with a
    rule that it made up, a bad plan could be "optimal".
    """
    if len(planned.names) != len(listed.names):
        yield from _unmatched_jobs(planned, listed)
        return
    rules = [RULE_CHECKS[keyword] for keyword in compared if keyword in RULE_CHECKS]
    comparisons = [_RuleComparison(rule, planned, listed) for rule in rules]
    hints = [hint for comparison in comparisons for hint in comparison.hints()]
    row_of = _matching_rows(planned, listed, hints)
    if row_of is None:
        yield from _unmatched_jobs(planned, listed)
        return
    job_of = np.argsort(row_of)

    is_contiguous = planned.instance.find(ContiguousCheck) is not None
    if is_contiguous and np.any(np.diff(row_of) < 0):
        yield f"the plan is contiguous, but its jobs are not in the order of {listed.source}"

    def describe_row(row: int) -> str:
        return planned.instance.describe(int(job_of[row]))

    as_listed = replace(listed.instance, describe=describe_row)
    yield from violations(Allocation(as_listed, assignment[job_of]))
    for comparison in comparisons:
        yield from comparison.term_faults(row_of)
        yield from comparison.group_faults(job_of)
    for comparison in comparisons:
        yield from comparison.limit_faults()


def _matching_rows(planned: JobList, listed: JobList, hints: list[_SortKey]) -> Array | None:
    """For each planned job, its row among the listed ones. None if the jobs are not the same."""
    count = len(planned.names)
    if planned.durations.dtype == listed.durations.dtype:
        durations = _SortKey(planned.durations, listed.durations)
    else:
        durations = _coded(_written_durations(planned), _written_durations(listed))
    keys = [*hints, durations]
    has_same_names = list(planned.names) == list(listed.names)
    if has_same_names and all(np.array_equal(key.planned, key.listed) for key in keys):
        return np.arange(count)

    # Sort both alike, and match them in that order. The last key counts most.
    names = _coded(planned.names, listed.names)
    keys.append(names)
    jobs = np.lexsort([key.planned for key in keys])
    rows = np.lexsort([key.listed for key in keys])
    row_of = np.empty(count, np.intp)
    row_of[jobs] = rows
    for key in (names, durations):
        if not np.array_equal(key.planned, key.listed[row_of]):
            return None
    return row_of


def _coded(planned: Sequence[object], listed: Sequence[object]) -> _SortKey:
    """Integers in place of the values, which are equal just where the values are."""
    codes: dict[object, int] = {}

    def coded(values: Sequence[object]) -> Array:
        numbers = [codes.setdefault(value, len(codes)) for value in values]
        return np.array(numbers, np.intp)

    return _SortKey(coded(planned), coded(listed))


def _written_durations(jobs: JobList) -> list[Decimal | Fraction]:
    return [as_written(duration) for duration in jobs.durations.tolist()]


def _unmatched_jobs(planned: JobList, listed: JobList) -> Iterator[str]:
    """Says which jobs are missing, extra or of another duration."""
    here = Counter(zip(planned.names, _written_durations(planned), strict=True))
    there = Counter(zip(listed.names, _written_durations(listed), strict=True))
    missing = there - here
    extra = here - there
    duration_of_extra = dict(extra.keys())
    for name, duration in missing.elements():
        other = duration_of_extra.get(name, duration)
        if extra[name, other] > 0:
            extra[name, other] -= 1
            yield f"job {name!r:.200} takes {duration} in {listed.source}, but {other} here"
        else:
            yield f"job {name!r:.200} is missing from the plan"

    listed_names = set(listed.names)
    for name, _ in extra.elements():
        if name in listed_names:
            yield f"job {name!r:.200} is planned more often than it is in {listed.source}"
        else:
            yield f"job {name!r:.200} is not in {listed.source}"


def _disagreements(planned: JobGroups, listed: JobGroups) -> Iterator[_Disagreement]:
    """Some pairs on which the two disagree, and at least one if there is any."""
    if planned.overlap or listed.overlap:
        for first, second in _pairs_only_in(listed, planned):
            yield _Disagreement(first, second, is_listed=True)
        for first, second in _pairs_only_in(planned, listed):
            yield _Disagreement(first, second, is_listed=False)
        return
    # Groups that share no job are the same just where each job has the same first member in both.
    first_here = planned.representatives()
    first_there = listed.representatives()
    for job in indices_where(first_here != first_there):
        partner = int(first_there[job])
        if first_here[partner] != first_here[job]:
            yield _Disagreement(partner, job, is_listed=True)
        else:
            yield _Disagreement(int(first_here[job]), job, is_listed=False)


def _pairs_only_in(one: JobGroups, other: JobGroups) -> Iterator[tuple[int, int]]:
    """Pairs of jobs that share a group in `one`, but none in `other`."""
    groups_in_other = [frozenset(groups) for groups in other.groups_of_each()]
    # Jobs that are in just the same groups of `other` are alike, so the first stands for them all.
    seen_in: dict[int, dict[frozenset[int], int]] = defaultdict(dict)
    for job, group in one.memberships():
        own = groups_in_other[job]
        for theirs, earlier in seen_in[group].items():
            if own.isdisjoint(theirs):
                yield earlier, job
                break
        seen_in[group].setdefault(own, job)


def _limits_in_words(amounts: Sequence[LimitedAmount] | None) -> str:
    limits = [amount.written_limit() for amount in amounts or () if len(amount.capacities)]
    if not limits:
        return "nothing"
    return " and ".join(sorted(limits))
