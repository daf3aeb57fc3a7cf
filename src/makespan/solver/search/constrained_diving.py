"""The configuration LP under primitives as a subsolver: first its bound, and then dives.

A dive gives machines the sets that the LP uses most, and solves the LP again for the jobs that are
left, until those are few enough for the local search. Only the first LP's bound is one for the
whole problem. Those of a dive just tell it when to give up.
"""

import random
from collections.abc import Generator
from contextlib import closing

import numpy as np

from makespan.model.arrays import Indices, numbered
from makespan.solver.bounds.constrained_configuration import ConstrainedMaster, UsedSet
from makespan.solver.bounds.highs import load_highs
from makespan.solver.search.budget import Budget
from makespan.solver.search.first_packings import pack_by_first_fit
from makespan.solver.search.packing_state import PackingState, machines_used
from makespan.solver.search.refill import refill
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Diving, PackingUnderRules


def bound_and_dive(state: PackingState, seed: int) -> Steps:
    """Raise the bound as far as the LP can, and then dive for as long as the search is open."""
    if load_highs() is None:
        return
    master = ConstrainedMaster(state.data, state.capacity)
    known = None
    while master.could_pass(state.lower):
        if state.incumbent is not known:
            known = state.best
            master.add_packing(known.machine_of)
        yield from master.step()
        state.raise_bound(master.bound)
        yield 0
    rng = random.Random(seed)
    while not state.closed:
        # A dive does better from an LP with some room to spare, so each begins with one more step.
        if not master.is_stalled:
            yield from master.step()
        yield from _ConstrainedDive(state, master, rng).run()
        yield 0


class _ConstrainedDive:
    """One attempt at a packing on fewer machines than the incumbent."""

    def __init__(self, state: PackingState, master: ConstrainedMaster, rng: random.Random) -> None:
        self._state = state
        self._rng = rng
        self._master = master  # for the jobs that are left
        self._data = state.data  # of those
        self._machine_of = state.data.unplaced()
        self._machines = 0  # that have their jobs

    def run(self) -> Steps:
        """Fix sets until the LP needs too many machines, or few jobs are left."""
        while self._data.jobs > PackingUnderRules.HANDOVER_JOBS:
            is_promising = yield from self._descend()
            if not is_promising:
                break
        yield from self._finish()

    def _allowed(self) -> int:
        """The machines that the jobs which are left may have."""
        return self._state.upper - 1 - self._machines

    def _descend(self) -> Generator[int, None, bool]:
        """Fix some sets such that the LP of the other jobs fits. Returns whether any were found."""
        used = self._master.used_sets()
        count = 1 + self._allowed() // PackingUnderRules.FIXED_ONE_IN
        for _ in range(PackingUnderRules.FIXING_TRIES):
            machine_of = self._chosen(used, count)
            fixed = machines_used(machine_of)
            is_left = machine_of < 0
            if fixed == 0 or not is_left.any():
                self._fix(machine_of)
                return False
            into = numbered(is_left)
            data = self._data.regrouped(into)
            master = ConstrainedMaster(data, self._state.capacity)
            master.inherit(self._master, into)
            allowed = self._allowed() - fixed
            while master.could_pass(allowed) and master.bound <= allowed:
                yield from master.step()
                yield 0
            if master.fits(allowed):
                self._fix(machine_of)
                self._data = data
                self._master = master
                return True
            count = max(1, count // 2)
        return False

    def _chosen(self, used: list[UsedSet], count: int) -> Indices:
        """A machine for each of so many disjoint sets, with a preference for those used most."""
        machine_of = self._data.unplaced()
        machines = 0
        ranks = [-own.amount * self._rng.uniform(Diving.LEAST_NOISE, 1) for own in used]
        for index in np.argsort(ranks).tolist():
            jobs = used[index].jobs
            if machines < count and machine_of[jobs].max() < 0:
                machine_of[jobs] = machines
                machines += 1
        return machine_of

    def _fix(self, machine_of: Indices) -> None:
        """Take over the machines of the jobs that were left, in which some may have -1."""
        renumbered = np.where(machine_of < 0, -1, machine_of + self._machines)
        self._machine_of[self._machine_of < 0] = renumbered
        self._machines += machines_used(machine_of)

    def _finish(self) -> Steps:
        """Pack the jobs that are left by first fit and the local search, and offer the whole."""
        state = self._state
        if self._machine_of.min() < 0:
            if not self._data.primitives:  # the kernels would not see its jobs of no length
                yield from pack_by_first_fit(state, start=self._machine_of)
                return
            rest = PackingState(self._data, state.capacity)
            rest.raise_bound(max(1, self._allowed()))
            yield from pack_by_first_fit(rest)
            budget = Budget(rest, lambda: PackingUnderRules.HANDOVER_WORK)
            with closing(budget.spend_on(refill(rest, self._rng.getrandbits(32)))) as steps:
                yield from steps
            self._fix(rest.best.machine_of)
        state.offer_packing(state.data.on(self._machines).solution(self._machine_of))
