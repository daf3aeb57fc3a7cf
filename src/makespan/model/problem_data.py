"""The one form of a problem, from the checked arguments to the kernels: integers and primitives.

A caller's rules are lowered to a few primitives, such as limits on the number of jobs. Bounds,
reductions and subsolvers know only those, and each names the ones that it supports (`support.py`).
So do the methods here that must carry every primitive over.
"""

from typing import TypeVar

import numpy as np

from makespan._core import KernelData, checked_total, scatter, sort_descending
from makespan.model.arrays import MAX_TIME, Indices, Times, exact_sum, filled
from makespan.model.loads import tick_loads
from makespan.model.primitives import Cardinality, Moves, Pairs, Resources, Setups
from makespan.model.solution import Solution
from makespan.model.speeds import Speeds
from makespan.model.support import Support

Amounts = TypeVar("Amounts", Times, Indices)

_SORTING = Support(
    "sorting the jobs",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)
_REGROUPING = Support(
    "regrouping the jobs",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)
_RESIZING = Support(
    "changing the number of machines",
    {"initial", "cardinality", "resources", "conflicts", "setups", "contiguous"},
)
_LOADS = Support(
    "adding up loads",
    {
        "initial",
        "cardinality",
        "resources",
        "eligible",
        "conflicts",
        "setups",
        "moves",
        "speeds",
        "contiguous",
    },
)
# The kernels are not told of the last two. They work on loads, which a caller turns into finishing
# times, and only the one that places separators keeps the jobs' order.
_KERNELS = Support(
    "the kernels' data",
    {
        "initial",
        "cardinality",
        "resources",
        "eligible",
        "conflicts",
        "setups",
        "moves",
        "speeds",
        "contiguous",
    },
)
# These ask nothing of a job but its duration, its count and its place in the order.
_BLIND_TO_JOBS = Support(
    "taking jobs for alike", {"initial", "cardinality", "speeds", "contiguous"}
)

# The primitives that are lists of pairs, with the job of each pair in `jobs`.
_RELATIONS = ("eligible", "conflicts", "setups", "moves")
# Whatever else `replace` is given is a primitive, so that none can come in unnoticed.
_NOT_PRIMITIVES = ("durations", "machines")


class ProblemData:
    """Jobs with integer durations, machines, and the primitives on them. It is never changed.

    All durations, all setups and any one initial load must fit in an int64 together. Most
    algorithms need the jobs `sorted`.

    Attributes:
        initial: The load that each machine starts with.
        cardinality: Limits on each machine's number of jobs.
        together: Groups whose jobs share a machine. Presolve removes this primitive.
        eligible: The machines that a job may go to. A job that is in no pair may go anywhere.
        conflicts: Groups, no two jobs of which share a machine.
        resources: Further dimensions in which the machines are limited.
        setups: Costs that a machine pays once for all its jobs that need them.
        moves: The jobs' previous machines, what leaving them costs, and any budget for that.
        speeds: The machines' speeds, if they differ. A makespan is then a value of `Speeds`.
        contiguous: Whether machine k takes the k-th run of jobs.
        primitives: The names of those of the above that are in force.
        order: After sorting, the place that each job had before.
    """

    initial: Times | None = None
    cardinality: Cardinality | None = None
    together: Pairs | None = None
    eligible: Pairs | None = None
    conflicts: Pairs | None = None
    resources: Resources | None = None
    setups: Setups | None = None
    moves: Moves | None = None
    speeds: Speeds | None = None
    contiguous: bool | None = None
    primitives: frozenset[str] = frozenset()
    order: Indices
    _kernel_data: KernelData | None = None

    def __init__(self, durations: Times, machines: int) -> None:
        self.durations = durations
        self.total = _total_of(durations)
        self.jobs = len(durations)
        self.machines = machines

    @property
    def tells_jobs_apart(self) -> bool:
        """Whether jobs of equal duration and count may differ. The search is dearer if they do."""
        return not _BLIND_TO_JOBS.covers(self)

    @property
    def longest(self) -> int:
        """The longest duration of sorted jobs."""
        return self.durations.item(0) if self.jobs else 0

    @property
    def total_with_initial(self) -> int:
        """All durations and all initial loads together, which may pass 64 bits."""
        if self.initial is None:
            return self.total
        return self.total + exact_sum(self.initial)

    @property
    def horizon(self) -> int:
        """A capacity that every solution fits."""
        _LOADS.require(self)
        horizon = self.total
        if self.setups is not None:
            horizon += int(self.setups.costs.sum())
        if self.initial is not None:
            horizon += int(self.initial.max())
        return horizon

    def machine_table(self) -> Times:
        """A row for each machine: its initial load, and its limits on jobs and on resources."""
        columns: list[Times | Indices] = [self.initial_loads()]
        if self.cardinality is not None:
            columns += [self.cardinality.min_jobs, self.cardinality.max_jobs]
        if self.resources is not None:
            columns.append(self.resources.limits)
        return np.column_stack(columns).astype(np.int64, copy=False)

    # Other problems that are made from this one.

    def replace(self, **changes: object) -> "ProblemData":
        """A copy with other durations, machines or primitives. None takes a primitive away."""
        other = self._copy()
        for name, value in changes.items():
            setattr(other, name, value)
            if value is None:
                other.primitives -= {name}
            elif name not in _NOT_PRIMITIVES:
                other.primitives |= {name}
        if "durations" in changes:
            other.total = _total_of(other.durations)
            other.jobs = len(other.durations)
        return other

    def with_initial(self, loads: Times) -> "ProblemData":
        """A copy with these initial loads, which are no primitive if they are all 0."""
        return self.replace(initial=loads if loads.any() else None)

    def with_move_budget(self, budget: int) -> "ProblemData":
        """A copy with another budget, for which the kernels' data need not be built afresh."""
        assert self.moves is not None
        other = self.replace(moves=self.moves._replace(budget=budget))
        other._kernel_data = self.kernel_data().with_move_budget(budget)
        return other

    def on(self, machines: int) -> "ProblemData":
        """The same jobs on another number of machines, each like the first."""
        _RESIZING.require(self)
        other = self.replace(machines=machines)
        if self.initial is not None:
            other.initial = self.initial[:1].repeat(machines)
        if self.cardinality is not None:
            min_jobs = self.cardinality.min_jobs[:1].repeat(machines)
            max_jobs = self.cardinality.max_jobs[:1].repeat(machines)
            other.cardinality = self.cardinality._replace(min_jobs=min_jobs, max_jobs=max_jobs)
        if self.resources is not None:
            limits = self.resources.limits[:1].repeat(machines, axis=0)
            other.resources = self.resources._replace(limits=limits)
        return other

    def capacities(self, makespan: int, step: int = 1) -> Times:
        """Each machine's largest load within a makespan. `step` divides every load."""
        if self.speeds is None:
            return np.full(self.machines, min(makespan, self.horizon), np.int64)
        return self.speeds.capacities(makespan, step, self.horizon)

    def with_capacities(self, capacities: Times) -> tuple["ProblemData", int]:
        """Turn a capacity for each machine into one for all, on data without speeds.

        That is the largest of them, and a machine with less gets the difference as initial load.
        """
        largest = int(capacities.max())
        initial = self.initial_loads() + (largest - capacities)
        return self.replace(speeds=None).with_initial(initial), largest

    def within(self, makespan: int, step: int = 1) -> tuple["ProblemData", int]:
        """Data without speeds and a capacity, which just the solutions within the makespan fit."""
        if self.speeds is None:
            return self, min(makespan, self.horizon)
        return self.with_capacities(self.capacities(makespan, step))

    def regrouped(self, into: Indices) -> "ProblemData":
        """The data in which job j is part of job `into[j]`, or is left out for -1.

        Pairs are only renumbered. So a caller that merges jobs must see to repeated pairs, and to
        the machines that a merged job is eligible for.
        """
        _REGROUPING.require(self)
        changes: dict[str, object] = {"durations": _sums(self.durations, into)}
        if self.cardinality is not None:
            counts = _sums(self.cardinality.counts, into)
            changes["cardinality"] = self.cardinality._replace(counts=counts)
        if self.resources is not None:
            uses = _sums(self.resources.uses, into)
            changes["resources"] = self.resources._replace(uses=uses)
        for name in self.primitives.intersection(_RELATIONS):
            changes[name] = _regrouped_relation(getattr(self, name), into)
        return self.replace(**changes)

    def sorted(self) -> "ProblemData":
        """The jobs by non-increasing duration, ties in their present order."""
        other = self._copy()
        other.durations, other.order = longest_first(self.durations)
        if self.primitives:
            other._sort_primitives()
        return other

    def _copy(self) -> "ProblemData":
        """What `copy.copy` does, but fast enough not to show in a small call."""
        other = object.__new__(ProblemData)
        other.__dict__ = self.__dict__.copy()
        other._kernel_data = None
        return other

    def _sort_primitives(self) -> None:
        """In a new copy, put what the primitives say of each job in the jobs' new `order`."""
        _SORTING.require(self)
        if self.cardinality is not None:
            counts, min_jobs, max_jobs, label = self.cardinality
            self.cardinality = Cardinality(counts.take(self.order), min_jobs, max_jobs, label)
        if self.resources is not None:
            uses = self.resources.uses.take(self.order, axis=0)
            self.resources = self.resources._replace(uses=uses)
        relations = self.primitives.intersection(_RELATIONS)
        if relations:
            place_of = self.unsorted(np.arange(self.jobs, dtype=np.int32))
            for name in relations:
                relation = getattr(self, name)
                setattr(self, name, relation._replace(jobs=place_of.take(relation.jobs)))

    # The kernels' view.

    def kernel_data(self) -> KernelData:
        """This data as the C++ kernels take it."""
        if self._kernel_data is None:
            self._kernel_data = self._new_kernel_data()
        return self._kernel_data

    def _new_kernel_data(self) -> KernelData:
        _KERNELS.require(self)
        data = KernelData(self.durations, self.machines)
        if self.initial is not None:
            data.set_initial(self.initial)
        if self.cardinality is not None:
            counts, min_jobs, max_jobs, _ = self.cardinality
            data.set_cardinality(counts, min_jobs, max_jobs)
        if self.resources is not None:
            data.set_resources(self.resources.uses.ravel(), self.resources.limits.ravel())
        if self.eligible is not None:
            data.set_eligible(*self.eligible)
        if self.conflicts is not None:
            data.set_conflicts(*self.conflicts)
        if self.setups is not None:
            data.set_setups(*self.setups)
        if self.moves is not None:
            jobs, homes, costs, budget = self.moves
            data.set_moves(jobs, homes, costs, MAX_TIME if budget is None else budget)
        return data

    # Assignments of the jobs, and their loads.

    def blank(self) -> Indices:
        """Room for a machine for each job."""
        return np.empty(self.jobs, np.int32)

    def unplaced(self) -> Indices:
        """The machine -1 for each job."""
        return filled(self.jobs, -1)

    def initial_loads(self) -> Times:
        """A new array with each machine's load before it gets a job."""
        if self.initial is None:
            return np.zeros(self.machines, np.int64)
        return self.initial.copy()

    def loads(self, machine_of: Indices) -> Times:
        """Each machine's load, with its initial load and its setups."""
        _LOADS.require(self)
        return tick_loads(self.durations, machine_of, self.machines, self.initial, self.setups)

    def solution(self, machine_of: Indices) -> Solution:
        """An assignment with its makespan."""
        loads = self.loads(machine_of)
        if self.speeds is not None:
            return Solution(self.speeds.latest(loads), machine_of)
        return Solution(int(loads.max()), machine_of)

    def feasible(self, machine_of: Indices) -> Solution | None:
        """The assignment as a solution, or None if it breaks a primitive. Not for speeds."""
        makespan = self.kernel_data().feasible_makespan(machine_of)
        if makespan is None:
            return None
        return Solution(makespan, machine_of)

    def unsorted(self, machine_of: Indices) -> Indices:
        """An assignment of the sorted jobs, in the order that they had before."""
        assignment = np.empty(self.jobs, np.int32)
        scatter(machine_of, self.order, assignment)
        return assignment


def longest_first(values: Times) -> tuple[Times, Indices]:
    """A stable sort of non-negative values, largest first: the values, and where each came from."""
    ordered = np.empty(len(values), np.int64)
    order = np.empty(len(values), np.int32)
    sort_descending(values, ordered, order)
    return ordered, order


def _total_of(durations: Times) -> int:
    total = checked_total(durations)
    if total is None:
        raise OverflowError("durations must be non-negative, with a total that fits an int64")
    return total


def _sums(values: Amounts, into: Indices) -> Amounts:
    """Add the value, or the row of values, of each job j to place `into[j]`, unless that is -1."""
    is_kept = into >= 0
    places = into.max(initial=-1) + 1
    totals = np.zeros_like(values, shape=(places, *values.shape[1:]), order="C")
    np.add.at(totals, into[is_kept], values[is_kept])
    return totals


def _regrouped_relation(
    relation: Pairs | Setups | Moves, into: Indices
) -> Pairs | Setups | Moves | None:
    """The pairs of the jobs that are kept, with their new numbers; None if there are none."""
    new_jobs = into[relation.jobs]
    is_kept = new_jobs >= 0
    if not is_kept.any():
        return None
    jobs = new_jobs[is_kept]
    others = relation.others[is_kept]
    if isinstance(relation, Moves):
        return Moves(jobs, others, relation.costs[is_kept], relation.budget)
    if isinstance(relation, Setups):
        # Bounds count every setup once, so one that no job needs any longer must cost nothing.
        is_needed = np.bincount(others, minlength=len(relation.costs)) > 0
        return Setups(jobs, others, np.where(is_needed, relation.costs, 0))
    return Pairs(jobs, others)
