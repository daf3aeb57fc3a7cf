"""Keeps every rule of the plan while tasks change machine.

The dispatcher always holds a machine for every task, started or not, and that assignment keeps the
rules from the start. It is only ever changed into another that keeps them. So whatever happens to
the durations, what has run in the end is such an assignment.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from makespan.model.support import Support
from makespan.running.dispatch.tasks import Tasks, by_task

# These restrict no move: `Tasks` has merged the groups, and the others only change times.
_UNRESTRICTIVE = frozenset({"together", "initial", "speeds", "setups"})


class Limit(Protocol):
    """One primitive, with running totals for the present assignment."""

    def shift(self, task: int, source: int, target: int) -> None:
        """Update the totals for a move, whether it is allowed or not."""

    def holds(self, task: int, source: int, target: int) -> bool:
        """Whether the totals that such a move has touched are within their limits."""


class _JobCounts:
    def __init__(self, tasks: Tasks) -> None:
        limits = tasks.data.cardinality
        assert limits is not None
        self._jobs_in: list[int] = limits.counts.tolist()
        self._least: list[int] = limits.min_jobs.tolist()
        self._most: list[int] = limits.max_jobs.tolist()
        self._counts = [0] * tasks.data.machines
        for task, machine in enumerate(tasks.planned):
            self._counts[machine] += self._jobs_in[task]

    def shift(self, task: int, source: int, target: int) -> None:
        self._counts[source] -= self._jobs_in[task]
        self._counts[target] += self._jobs_in[task]

    def holds(self, task: int, source: int, target: int) -> bool:
        keeps_enough = self._counts[source] >= self._least[source]
        return keeps_enough and self._counts[target] <= self._most[target]


class _ResourceUse:
    def __init__(self, tasks: Tasks) -> None:
        resources = tasks.data.resources
        assert resources is not None
        left = resources.limits.copy()
        np.subtract.at(left, tasks.planned, resources.uses)
        self._uses: list[list[int]] = resources.uses.tolist()
        self._left: list[list[int]] = left.tolist()

    def shift(self, task: int, source: int, target: int) -> None:
        for resource, use in enumerate(self._uses[task]):
            self._left[source][resource] += use
            self._left[target][resource] -= use

    def holds(self, task: int, source: int, target: int) -> bool:
        return min(self._left[target]) >= 0


class _Eligibility:
    def __init__(self, tasks: Tasks) -> None:
        eligible = tasks.data.eligible
        assert eligible is not None
        self._machines_of = by_task(eligible.jobs, eligible.others)

    def shift(self, task: int, source: int, target: int) -> None:
        pass

    def holds(self, task: int, source: int, target: int) -> bool:
        machines = self._machines_of.get(task)
        return machines is None or target in machines


class _ConflictGroups:
    def __init__(self, tasks: Tasks) -> None:
        conflicts = tasks.data.conflicts
        assert conflicts is not None
        self._groups_of = by_task(conflicts.jobs, conflicts.others)
        self._members: Counter[tuple[int, int]] = Counter()  # by group and machine
        for task, groups in self._groups_of.items():
            for group in groups:
                self._members[group, tasks.planned[task]] += 1

    def shift(self, task: int, source: int, target: int) -> None:
        for group in self._groups_of.get(task, ()):
            self._members[group, source] -= 1
            self._members[group, target] += 1

    def holds(self, task: int, source: int, target: int) -> bool:
        groups = self._groups_of.get(task, ())
        return all(self._members[group, target] <= 1 for group in groups)


class _MoveBudget:
    """A job costs nothing on the machine that it had in the previous plan, its *home*."""

    def __init__(self, tasks: Tasks) -> None:
        moves = tasks.data.moves
        assert moves is not None
        self._budget = moves.budget
        self._spent = moves.total(np.array(tasks.planned, np.int32))
        self._saved_at: Counter[tuple[int, int]] = Counter()  # by task and home
        for task, home, cost in zip(
            moves.jobs.tolist(), moves.others.tolist(), moves.costs.tolist(), strict=True
        ):
            self._saved_at[task, home] += cost

    def shift(self, task: int, source: int, target: int) -> None:
        self._spent += self._saved_at[task, source] - self._saved_at[task, target]

    def holds(self, task: int, source: int, target: int) -> bool:
        return self._budget is None or self._spent <= self._budget


class _ContiguousRuns:
    """Tasks are numbered against the input order, so their machines must never rise."""

    def __init__(self, tasks: Tasks) -> None:
        self._machine_of = list(tasks.planned)

    def shift(self, task: int, source: int, target: int) -> None:
        self._machine_of[task] = target

    def holds(self, task: int, source: int, target: int) -> bool:
        around = self._machine_of[max(task - 1, 0) : task + 2]
        return around == sorted(around, reverse=True)


_LIMITS: dict[str, Callable[[Tasks], Limit]] = {
    "cardinality": _JobCounts,
    "resources": _ResourceUse,
    "eligible": _Eligibility,
    "conflicts": _ConflictGroups,
    "moves": _MoveBudget,
    "contiguous": _ContiguousRuns,
}
_SUPPORT = Support("the dispatcher", {*_LIMITS, *_UNRESTRICTIVE})


class Limits:
    """All the primitives of a problem that restrict where tasks may go.

    An *exchange* moves the tasks `given` from `source` to `target`, and `returned` the other way.
    """

    def __init__(self, tasks: Tasks) -> None:
        _SUPPORT.require(tasks.data)
        restrictive = sorted(tasks.data.primitives - _UNRESTRICTIVE)
        self._limits = [_LIMITS[name](tasks) for name in restrictive]

    def allow(
        self, source: int, target: int, given: Sequence[int], returned: Sequence[int] = ()
    ) -> bool:
        """Whether the assignment would keep every rule after this exchange."""
        for limit in self._limits:
            _shift(limit, source, target, given, returned)
            holds = _hold(limit, source, target, given) and _hold(limit, target, source, returned)
            _shift(limit, target, source, given, returned)
            if not holds:
                return False
        return True

    def record(
        self, source: int, target: int, given: Sequence[int], returned: Sequence[int] = ()
    ) -> None:
        """Take note of an exchange that was made."""
        for limit in self._limits:
            _shift(limit, source, target, given, returned)


def _shift(
    limit: Limit, source: int, target: int, given: Sequence[int], returned: Sequence[int]
) -> None:
    for task in given:
        limit.shift(task, source, target)
    for task in returned:
        limit.shift(task, target, source)


def _hold(limit: Limit, source: int, target: int, tasks: Sequence[int]) -> bool:
    return all(limit.holds(task, source, target) for task in tasks)
