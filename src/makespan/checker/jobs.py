"""Compares a plan with the file of jobs that it was made from."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from makespan.checker.fixed_point import Array
from makespan.checker.instance import Allocation, Instance, Resource
from makespan.checker.rules import violations
from makespan.checker.terms import GROUPS, TERMS, setup_labels


class JobList(NamedTuple):
    """The jobs of one file, in its own order and unit, and the rules that it gives them."""

    source: str  # what messages call the file
    names: Sequence[str]
    durations: Array
    instance: Instance


def job_faults(
    assignment: Array, planned: JobList, listed: JobList, compared: Collection[str]
) -> Iterator[str]:
    """The plan must hold each listed job once, and keep the rules that are listed.

    Of the rules `compared`, by their keywords, it must also record just what is listed: with a
    constraint that it made up, a bad plan could be "optimal".
    """
    if len(planned.names) != len(listed.names):
        yield from _unmatched(planned, listed)
        return
    terms = {
        rule: (TERMS[rule](planned.instance), TERMS[rule](listed.instance))
        for rule in compared
        if rule in TERMS
    }
    rows = _matching_rows(planned, listed, [_codes(*sides) for sides in terms.values()])
    if rows is None:
        yield from _unmatched(planned, listed)
        return
    recorded, source = planned.instance, listed.source
    if recorded.contiguous and (np.diff(rows) < 0).any():
        yield f"the plan is contiguous, but its jobs are not in the order of {source}"
    job_of = np.argsort(rows)
    wanted = replace(listed.instance, describe=lambda row: recorded.describe(int(job_of[row])))
    yield from violations(Allocation(wanted, assignment[job_of]))
    for rule, (here, listed_terms) in terms.items():
        there = list(map(listed_terms.__getitem__, rows.tolist()))
        if rule in GROUPS:
            yield from _different_groups(recorded, here, there, GROUPS[rule], source)
            continue
        for job, (ours, theirs) in enumerate(zip(here, there, strict=True)):
            if ours != theirs:
                yield f"{recorded.describe(job)} {theirs} in {source}, but {ours} here"
    if "setups" in compared:
        here, there = setup_labels(recorded), [*map(setup_labels(wanted).__getitem__, rows)]
        yield from _different_groups(recorded, here, there, "share a setup", source)
    yield from _different_limits(recorded, wanted, compared)


def _matching_rows(planned: JobList, listed: JobList, hints: list[Array]) -> Array | None:
    """For each planned job, its row among the listed ones. None if the jobs are not the same."""
    count = len(planned.names)
    if planned.durations.dtype == listed.durations.dtype:
        durations = np.stack((planned.durations, listed.durations))
    else:
        durations = _codes(_decimals(planned), _decimals(listed))
    # The last key counts most. The hints only tell apart jobs of one name and duration.
    keys = [*hints, durations]
    same_names = all(map(str.__eq__, planned.names, listed.names))
    if same_names and all(np.array_equal(*key) for key in keys):
        return np.arange(count)
    names = _codes(planned.names, listed.names)
    ours, theirs = (np.lexsort([key[side] for key in (*keys, names)]) for side in (0, 1))
    rows = np.empty(count, np.intp)
    rows[ours] = theirs
    is_match = all(np.array_equal(key[0], key[1][rows]) for key in (names, durations))
    return rows if is_match else None


def _codes(one: Sequence[object], other: Sequence[object]) -> Array:
    """Two rows of integers, which are equal just where the values are."""
    codes: dict[object, int] = {}
    values = (codes.setdefault(value, len(codes)) for side in (one, other) for value in side)
    return np.fromiter(values, np.intp).reshape(2, len(one))


def _decimals(jobs: JobList) -> list[Decimal]:
    return [Decimal(str(duration)) for duration in jobs.durations.tolist()]


def _unmatched(planned: JobList, listed: JobList) -> Iterator[str]:
    ours, theirs = (Counter(zip(j.names, _decimals(j), strict=True)) for j in (planned, listed))
    missing, extra = theirs - ours, ours - theirs
    planned_duration, known = dict(extra.keys()), set(listed.names)
    for name, duration in missing.elements():
        if extra[name, other := planned_duration.get(name, duration)]:
            extra[name, other] -= 1
            yield f"job {name!r:.200} takes {duration} in {listed.source}, but {other} here"
        else:
            yield f"job {name!r:.200} is missing from the plan"
    for name, _ in extra.elements():
        where = "planned more often than it is in" if name in known else "not in"
        yield f"job {name!r:.200} is {where} {listed.source}"


def _different_groups(
    recorded: Instance, here: Sequence[str], there: Sequence[str], verb: str, source: str
) -> Iterator[str]:
    """Groups are compared by their members, whatever their labels."""
    first, wanted = (replace(recorded, groups=side).representatives for side in (here, there))
    for job in np.flatnonzero(first != wanted):
        is_dropped = first[wanted[job]] != first[job]
        partner = (wanted if is_dropped else first)[job]
        where = f"in {source}, but not here" if is_dropped else f"here, but not in {source}"
        pair = " and ".join(recorded.describe(int(member)) for member in (partner, job))
        yield f"{pair} {verb} {where}"


def _different_limits(
    recorded: Instance, wanted: Instance, compared: Collection[str]
) -> Iterator[str]:
    def limits(resources: Sequence[Resource | None]) -> str:
        texts = [
            f"{r.name!r:.200} to {', '.join(cells if len(set(cells)) > 1 else cells[:1])}"
            for r in resources
            if r is not None and (cells := list(map(r.written, r.capacities.tolist())))
        ]
        return " and ".join(sorted(texts)) or "nothing"

    for rule, here, there in (
        ("resources", recorded.resources, wanted.resources),
        ("max_moves", [recorded.move_costs], [wanted.move_costs]),
    ):
        if rule in compared and limits(here) != limits(there):
            yield f"the plan limits {limits(here):.400}, not {limits(there):.400}"
