"""A caller's constraints, checked, with every job referred to by its index."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from makespan import _core
from makespan.model.arguments import flag, whole_number
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.errors import InfeasibleError, InputError, defect, shown
from makespan.model.workload import Workload


class Rules(NamedTuple):
    """Each machine takes from `fewest` to `most` jobs. `given` names the arguments in force."""

    given: tuple[str, ...]
    fewest: int
    most: int
    pinned: dict[int, int]
    together: list[list[int]]

    @property
    def count_rule(self) -> str:
        """How a message refers to the job limits."""
        return "equal_counts" if "equal_counts" in self.given else f"max_jobs={self.most}"

    def verify(self, assignment: Indices, machines: int) -> None:
        """The last check on a plan, apart from whatever made it."""
        kept = all(assignment[job] == machine for job, machine in self.pinned.items())
        if self.together:
            placed = assignment.tolist()
            kept &= all(placed[job] == placed[group[0]] for group in self.together for job in group)
        if self.fewest > 0 or self.most < len(assignment):
            fewest, most = _core.count_range(assignment, machines)
            kept &= self.fewest <= fewest and most <= self.most
        if "contiguous" in self.given:
            kept &= not (assignment[1:] < assignment[:-1]).any()
        if not kept:
            raise defect(f"a plan broke one of {', '.join(self.given)}")


def checked_rules(
    workload: Workload,
    machines: int,
    max_jobs: Any,
    equal_counts: Any,
    pinned: Any,
    together: Any,
    contiguous: Any,
) -> Rules | None:
    """The constraints, or None where there are none."""
    if (
        max_jobs is pinned is together is workload.initial is None
        and equal_counts is contiguous is False
    ):
        return None
    jobs = len(workload.ticks)
    if workload.initial is not None and len(workload.initial) != machines:
        raise InputError(
            f"initial_loads has {len(workload.initial):,} entries for {machines:,} machines"
        )
    fewest, most = 0, jobs
    if max_jobs is not None:
        most = min(jobs, whole_number(max_jobs, "max_jobs", 1, MAX_TIME))
    index_of = _finder(workload)
    pins = {} if pinned is None else _pins(pinned, index_of, workload, machines)
    groups = [] if together is None else _groups(together, index_of)
    in_force = {
        "max_jobs": max_jobs is not None,
        "equal_counts": flag(equal_counts, "equal_counts"),
        "initial_loads": workload.initial is not None,
        "pinned": pins,
        "together": groups,
        "contiguous": flag(contiguous, "contiguous"),
    }
    if contiguous and (pins or groups):
        raise InputError(f"contiguous cannot be combined with {'pinned' if pins else 'together'}")
    if jobs > machines * most:
        noun = "machine" if machines == 1 else "machines"
        raise InfeasibleError(f"{jobs} jobs do not fit on {machines} {noun} with max_jobs={most}")
    if equal_counts:
        fewest, most = jobs // machines, -(-jobs // machines)
    given = tuple(name for name, value in in_force.items() if value)
    return Rules(given, fewest, most, pins, groups) if given else None


def _pins(
    pinned: Any, index_of: Callable[[Any, str], int], workload: Workload, machines: int
) -> dict[int, int]:
    if not isinstance(pinned, Mapping) and not hasattr(pinned, "iloc"):
        raise InputError(f"pinned must be a mapping from job to machine, not {shown(pinned)}")
    pins: dict[int, int] = {}
    for job, machine in pinned.items():
        index = index_of(job, "pinned")
        if type(machine) is not int or not 0 <= machine < machines:
            label = f"the machine that {workload.job(index)} is pinned to"
            machine = whole_number(machine, label, 0, machines - 1)
        if pins.setdefault(index, machine) != machine:
            raise InfeasibleError(f"{workload.job(index)} is pinned to two machines")
    return pins


def _groups(together: Any, index_of: Callable[[Any, str], int]) -> list[list[int]]:
    def members(value: Any, what: str) -> Iterable[Any]:
        scalar = not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
        if scalar or isinstance(value, str | bytes | Mapping):
            raise InputError(f"{what}, not {shown(value)}")
        return value.tolist() if hasattr(value, "tolist") else value  # type: ignore[no-any-return]

    each = "each group in together must be a list of jobs"
    groups = (
        [index_of(job, "together") for job in members(group, each)]
        for group in members(together, "together must be a list of groups of jobs")
    )
    return [group for group in groups if len(group) > 1]


def _finder(workload: Workload) -> Callable[[Any, str], int]:
    """A function from a reference to a job, and the argument that it is in, to the job's index."""
    names, jobs = workload.names, len(workload.ticks)
    by_name: dict[Hashable, int | None] = {}

    def index_of(job: Any, argument: str) -> int:
        if names is None:
            is_index = isinstance(job, int | np.integer) and not isinstance(job, bool)
            if is_index and 0 <= job < jobs:
                return int(job)
            raise InputError(
                f"{argument} refers to an unknown job, {shown(job)}: "
                f"the {jobs:,} jobs have no names, and their indices count from 0"
            )
        try:
            if not by_name:
                for index, name in enumerate(names):
                    by_name[name] = None if name in by_name else index
            found = by_name[job]
        except (KeyError, TypeError):
            raise InputError(f"{argument} refers to an unknown job, {shown(job)}") from None
        if found is None:
            raise InputError(f"{argument} refers to {shown(job)}, which names more than one job")
        return found

    return index_of
