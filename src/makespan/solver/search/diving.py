"""Diving: rounds a solution of the configuration LP into a solution of the problem.

It proves nothing, and each assignment that it makes is checked before it is offered.
"""

from collections.abc import Generator
from random import Random

import numpy as np

from makespan.model.arrays import numbered
from makespan.model.params import SearchParams
from makespan.solver.bounds.bin_packing import PatternPacking
from makespan.solver.bounds.configuration import TOLERANCE, Master, UsedPattern
from makespan.solver.search.budget import Budget
from makespan.solver.search.context import Context
from makespan.solver.search.driver import Driver
from makespan.solver.search.packing_view import PackingView
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Diving


class Dive:
    """Fills machines with the LP's most used patterns, solves it again for the rest, and so on.

    When few jobs are left, it hands those over to the portfolio. `master` must hold a solution for
    all jobs, and the dive changes it. With `random`, the patterns' order is shaken a little.
    """

    def __init__(
        self, context: Context, view: PackingView, master: Master, random: Random | None
    ) -> None:
        self._context = context
        self._view = view
        self._master = master
        self._random = random
        self._capacity = master.problem.capacity
        self._fixed: PatternPacking = []

    def run(self) -> Steps:
        """Dive until the capacity is settled, or the LP can go no further."""
        handovers = [jobs for jobs in Diving.HANDOVERS if jobs < self._jobs_left()]
        while self._view.is_open(self._capacity):
            can_go_on = yield from self._descend()
            if can_go_on and self._jobs_left() > handovers[0]:
                continue
            handovers = [jobs for jobs in handovers if jobs < self._jobs_left()]
            is_settled = yield from self._hand_over()
            if is_settled or not can_go_on:
                return

    def _jobs_left(self) -> int:
        return int(self._master.problem.demand.sum())

    def _descend(self) -> Generator[int, None, bool]:
        """Fill some machines. Returns whether the LP has a solution to round further."""
        master = self._master
        filled = self._fix_patterns()
        is_nearly_done = master.problem.machines <= 1 or self._jobs_left() <= Diving.HANDOVERS[-1]
        if filled == 0 or is_nearly_done:
            return False
        refutation = yield from master.refute()
        return refutation is None and master.suffices

    def _fix_patterns(self) -> int:
        """Take every whole pattern, and a few likely fractions. Returns the machines filled."""
        problem = self._master.problem
        demand = problem.demand.tolist()
        filled = 0
        for amount, pattern in self._ranked_usage():
            whole = int(amount + TOLERANCE)
            is_likely = amount > 0.5 and filled < problem.machines // Diving.ROUNDED_ONE_IN
            is_wanted = whole > 0 or is_likely or filled == 0
            copies_left = min(demand[kind] // jobs for kind, jobs in pattern)
            machines_left = problem.machines - filled - 1  # one is kept for the handover
            times = min(max(1, whole), copies_left, machines_left)
            if is_wanted and times > 0:
                self._fixed.append((times, pattern))
                filled += times
                for kind, jobs in pattern:
                    demand[kind] -= jobs * times
        rest = problem._replace(demand=np.array(demand), machines=problem.machines - filled)
        self._master.change(rest)
        return filled

    def _ranked_usage(self) -> list[UsedPattern]:
        usage = self._master.usage()
        random = self._random
        if random is not None:
            usage.sort(key=lambda used: -used.amount * random.uniform(Diving.LEAST_NOISE, 1))
        return usage

    def _hand_over(self) -> Generator[int, None, bool]:
        """Offer the portfolio's best for the jobs left. Returns whether that ends the dive."""
        context = self._context
        machine_of = self._view.assignment(self._fixed)
        is_waiting = machine_of < 0
        if not is_waiting.any():
            self._view.offer(machine_of)
            return True
        rest = context.data.regrouped(numbered(is_waiting)).on(self._master.problem.machines)
        answer = SearchState(deadline=self._view.makespan(self._capacity))
        # A deterministic driver leaves the LP out, so that no dive starts within a dive.
        driver = Driver(SearchParams(seed=context.driver.params.seed))
        steps = context.portfolio(rest, answer, driver)
        yield next(steps, 0)  # the construction heuristic, which the budget does not count
        yield from Budget(answer, lambda: Diving.HANDOVER_WORK).spend_on(steps)
        if answer.incumbent is not None:
            machine_of[is_waiting] = answer.incumbent.machine_of
            self._view.offer(machine_of)
        return answer.closed
