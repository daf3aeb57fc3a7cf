"""Diving: rounds a solution of the configuration LP into a solution of the problem."""

from collections.abc import Generator
from random import Random

import numpy as np

from makespan.model.params import SearchParams
from makespan.solver.bounds.bin_packing import Packing
from makespan.solver.bounds.configuration import TOLERANCE, Master
from makespan.solver.search.context import Context
from makespan.solver.search.driver import Budget, Driver
from makespan.solver.search.packing_view import PackingView
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Diving


class Dive:
    """Fills machines with the LP's most used patterns, solves it again for the rest, and so on.

    `master` must hold a solution for all jobs. The dive changes it.
    """

    def __init__(
        self, context: Context, view: PackingView, master: Master, random: Random | None
    ) -> None:
        self._context, self._view, self._master, self._random = context, view, master, random
        self._capacity = master.problem.capacity
        self._fixed: Packing = []

    def run(self) -> Steps:
        master = self._master
        handovers = [jobs for jobs in Diving.HANDOVERS if jobs < master.problem.demand.sum()]
        while self._view.is_open(self._capacity):
            before = master.problem.machines
            self._round()
            left = int(master.problem.demand.sum())
            going = left > Diving.HANDOVERS[-1] and 1 < master.problem.machines < before
            going = going and (yield from master.refute()) is None and master.suffices
            if not going or left <= handovers[0]:
                handovers = [jobs for jobs in handovers if jobs < left]
                if (yield from self._hand_over()) or not going:
                    return

    def _round(self) -> None:
        """Take every whole pattern, and the likeliest fractions on some of the machines."""
        problem, usage, random = self._master.problem, self._master.usage(), self._random
        if random is not None:
            usage.sort(key=lambda used: -used[0] * random.uniform(Diving.LEAST_NOISE, 1))
        demand, filled = problem.demand.tolist(), 0
        for amount, pattern in usage:
            whole = int(amount + TOLERANCE)
            is_likely = amount > 0.5 and filled < problem.machines // Diving.ROUNDED_ONE_IN
            at_hand = min(demand[kind] // jobs for kind, jobs in pattern)
            times = min(max(1, whole), at_hand, problem.machines - 1 - filled)
            if times and (whole or is_likely or not filled):
                self._fixed.append((times, pattern))
                filled += times
                for kind, jobs in pattern:
                    demand[kind] -= jobs * times
        self._master.change(
            problem._replace(demand=np.array(demand), machines=problem.machines - filled)
        )

    def _hand_over(self) -> Generator[int, None, bool]:
        """Offer the portfolio's best for the jobs left. Returns whether that ends the dive."""
        context, machine_of = self._context, self._view.assignment(self._fixed)
        is_waiting, machines = machine_of < 0, self._master.problem.machines
        if not is_waiting.any():
            self._view.offer(machine_of)
            return True
        rest = context.data.regrouped(np.where(is_waiting, is_waiting.cumsum() - 1, -1)).on(
            machines
        )
        if rest.initial is not None:
            rest = rest.replace(initial=rest.initial[:machines])
        answer = SearchState(deadline=self._view.makespan(self._capacity))
        steps = context.portfolio(
            rest, answer, Driver(SearchParams(seed=context.driver.params.seed))
        )
        # The first step is the construction heuristic, which is not counted.
        yield next(steps, 0)
        yield from Budget(answer, lambda: Diving.HANDOVER_WORK).spend_on(steps)
        if answer.incumbent is not None:
            machine_of[is_waiting] = answer.incumbent.machine_of
            self._view.offer(machine_of)
        return answer.closed
