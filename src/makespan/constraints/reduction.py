"""Turns groups into single jobs, and pinned jobs into initial loads."""

import numpy as np

from makespan import _core
from makespan.constraints.rules import Rules
from makespan.model.arrays import Indices
from makespan.model.errors import InfeasibleError
from makespan.model.instance import Instance, Limits
from makespan.model.workload import Workload


class Reduction:
    """An `instance` with the same plans as the constrained problem, and the way back.

    `pinned_counts` has the number of jobs that are pinned to each machine.
    """

    def __init__(self, workload: Workload, machines: int, rules: Rules) -> None:
        ticks, jobs = workload.ticks, len(workload.ticks)
        initial = np.zeros(machines, np.int64) if workload.initial is None else workload.initial
        counts = np.empty(jobs, np.int32)
        counts.fill(1)
        self.pinned_counts = np.zeros(machines, np.int32)
        self._leader_of: Indices | None = None
        if rules.pinned or rules.together:
            self._leader_of = leader_of = _leaders(jobs, rules.together)
            self._pins = pins = _group_pins(workload, leader_of, rules.pinned)
            totals = np.zeros(jobs, np.int64)
            _core.add_loads(ticks, leader_of, totals)
            counts = np.bincount(leader_of, minlength=jobs).astype(np.int32)
            fixed, initial = pins >= 0, initial.copy()
            _core.add_loads(totals[fixed], pins[fixed], initial)
            np.add.at(self.pinned_counts, pins[fixed], counts[fixed])
            self._free = (counts > 0) & ~fixed
            _require_room(workload, rules, counts, pins, self.pinned_counts)
            ticks, counts = totals[self._free], counts[self._free]

        self.instance = instance = Instance(ticks, machines)
        if rules.fewest > 0 or rules.most < jobs:
            fewest = np.maximum(0, rules.fewest - self.pinned_counts)
            most = rules.most - self.pinned_counts
            in_order = counts[instance.order] if rules.together else counts
            instance.limits = Limits(initial, in_order, fewest, most)
        elif initial.any():
            instance.limits = Limits.uncounted(initial)

    def assignment(self, machine_of: Indices) -> Indices:
        """The machine of each of the caller's jobs, from a plan for `instance`."""
        assignment = self.instance.in_input_order(machine_of)
        if self._leader_of is None:
            return assignment
        of_leader = self._pins.copy()
        of_leader[self._free] = assignment
        return of_leader[self._leader_of]


def _leaders(jobs: int, groups: list[list[int]]) -> Indices:
    """For each job, the first of those that it must share a machine with (union-find)."""
    parent: dict[int, int] = {}

    def leader(job: int) -> int:
        while (above := parent.get(job, job)) != job:
            parent[job] = parent.get(above, above)
            job = parent[job]
        return job

    for group in groups:
        found = {leader(job) for job in group}
        parent.update(dict.fromkeys(found, min(found)))
    leader_of = np.arange(jobs, dtype=np.int32)
    leader_of[list(parent)] = [leader(job) for job in parent]
    return leader_of


def _group_pins(workload: Workload, leader_of: Indices, pinned: dict[int, int]) -> Indices:
    """The machine that each leader's group is pinned to, or -1."""
    first: dict[int, int] = {}
    for job, leader in zip(pinned, leader_of[list(pinned)].tolist(), strict=True):
        other = first.setdefault(leader, job)
        if pinned[other] != pinned[job]:
            raise InfeasibleError(
                f"{workload.job(other)} and {workload.job(job)} must stay together, "
                "but are pinned to different machines"
            )
    pins = np.full(len(leader_of), -1, np.int32)
    pins[list(first)] = [pinned[job] for job in first.values()]
    return pins


def _require_room(
    workload: Workload, rules: Rules, counts: Indices, pins: Indices, pinned_counts: Indices
) -> None:
    allowed = f"{rules.count_rule} allows at most {rules.most} on a machine"
    if counts.max() > rules.most:
        job = workload.job(int(counts.argmax()))
        raise InfeasibleError(f"{job} is in a group of {counts.max()} jobs, but {allowed}")
    if pinned_counts.max() > rules.most:
        job = workload.job(int(np.argmax(pins == pinned_counts.argmax())))
        raise InfeasibleError(
            f"{pinned_counts.max()} jobs are pinned to the machine of {job}, but {allowed}"
        )
    short = int(np.maximum(0, rules.fewest - pinned_counts).sum())
    free = len(counts) - int(pinned_counts.sum())
    if short > free:
        raise InfeasibleError(
            f"equal_counts needs {short} more jobs beside the pinned ones, but {free} are left"
        )
