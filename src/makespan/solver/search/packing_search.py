"""The search for the fewest machines of one capacity: the cheapest means first.

The machines are all alike, and an empty one breaks nothing. So jobs that do not fit on some number
of machines do not fit on fewer, and each number is one question to the portfolio. Under primitives,
bounds and a local search that work on the number of machines itself run beside those questions.
"""

import math
from contextlib import closing
from itertools import chain

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.params import DEFAULT_EFFORT
from makespan.model.rounding import divide_up
from makespan.model.support import Support
from makespan.solver.bounds import cliques, constrained_configuration
from makespan.solver.bounds.dual_feasible import machines_needed
from makespan.solver.bounds.setup_components import machines_by_components
from makespan.solver.bounds.single_dimensions import machines_by_dimensions
from makespan.solver.heuristics.minimum_slack import minimum_slack
from makespan.solver.heuristics.multifit import first_fit_decreasing
from makespan.solver.search import first_packings
from makespan.solver.search.budget import Budget
from makespan.solver.search.constrained_diving import bound_and_dive
from makespan.solver.search.driver import Driver
from makespan.solver.search.packing_state import PackingState, machines_used, tidied
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.refill import refill
from makespan.solver.search.scheduler import Steps, Task
from makespan.solver.search.tuning import Allowance, Asking, PackingUnderRules

SUPPORT = Support(
    "minimising the machines", {"cardinality", "resources", "conflicts", "setups", "contiguous"}
)


class PackingSearch:
    """Improves one state, in two parts: `start`, and then `improve`."""

    def __init__(self, state: PackingState, driver: Driver) -> None:
        SUPPORT.require(state.data)
        self._state = state
        self._data = state.data
        self._driver = driver
        self._questions = Questions(state, self._pose, lambda _, found: state.offer_packing(found))

    def start(self) -> Steps:
        """Find the first packings and bounds, which even an effort of 0 gets.

        There is a packing by the end of the first step.
        """
        by_volume = divide_up(self._data.total, max(1, self._state.capacity))
        self._state.raise_bound(max(1, by_volume))
        if self._data.contiguous:
            self._start_in_order()
        elif self._data.primitives:
            yield from self._start_with_primitives()
        else:
            yield from self._start_plain()
        yield 0

    def improve(self) -> Steps:
        """Search until the state is closed, or a deterministic call has spent its work."""
        data = self._data
        if self._state.closed:
            return
        if data.primitives and not data.contiguous:
            yield from self._improve_with_primitives()
        elif not self._is_near_enough():
            yield from self._ask(self._work_limit())

    def _start_plain(self) -> Steps:
        """First-fit decreasing, and where that misses the bound, a better bound and heuristic."""
        state = self._state
        data = self._data.on(self._data.jobs)
        first_fit = first_fit_decreasing(data, state.capacity)
        assert first_fit is not None
        state.offer(first_fit, machines_used(first_fit.machine_of))
        if not state.closed:
            state.raise_bound(machines_needed(data, state.capacity))
        if not state.closed:
            yield 0
            fullest = minimum_slack(data, state.capacity)
            state.offer(fullest, machines_used(fullest.machine_of))

    def _start_in_order(self) -> None:
        """Gallop up from the bound, with one slice of work for each question."""
        state = self._state
        data = self._data.on(self._data.jobs)
        state.offer(data.solution(np.arange(data.jobs, dtype=np.int32)), data.jobs)
        extra = 0
        while state.lower + extra < state.upper:
            with closing(self._questions.ask(state.lower + extra, self._driver)) as asking:
                next(asking)  # which only poses the question
                next(asking, None)
            extra = 2 * extra + 1

    def _start_with_primitives(self) -> Steps:
        """Find the first packings and bounds under primitives.

        First-fit decreasing runs whatever the gap, since no result may be worse than its packing.
        """
        state = self._state
        data = self._data
        has_few_groups = self._groups_per_job() <= PackingUnderRules.FEW_GROUPS_PER_JOB
        if has_few_groups:
            first_packings.pack_by_shares(state)
        else:  # the clock may not end this, as there is no other packing yet
            for _ in first_packings.pack_by_first_fit(state):
                pass
        yield 0
        if state.upper > state.lower:
            state.raise_bound(machines_by_dimensions(data, state.capacity))
        if state.upper > state.lower and has_few_groups:
            yield from first_packings.pack_by_first_fit(state)
        if not self._is_large_vector_packing():
            yield from self._questions.raise_root_bound()
        if data.conflicts is not None and not state.closed:
            order = first_packings.most_conflicts_first(data.conflicts, data.jobs)
            yield from first_packings.pack_by_first_fit(state, order)
        if not state.closed and self._is_worth_a_clique():
            state.raise_bound(cliques.machines_by_clique(data, state.capacity).machines)
            yield 0
        if not state.closed and not data.primitives.isdisjoint(("cardinality", "resources")):
            yield from self._pack_without_limits()

    def _groups_per_job(self) -> int:
        """The mean number of conflict groups, each of which the portfolio's kernels look up."""
        conflicts = self._data.conflicts
        if conflicts is None:
            return 0
        return len(conflicts.jobs) // self._data.jobs

    def _is_large_vector_packing(self) -> bool:
        """Whether only resources tell many jobs apart.

        The makespan's bounds and balancing then take a second, and rarely add anything.
        """
        data = self._data
        has_only_resources = data.primitives - {"cardinality"} == {"resources"}
        return has_only_resources and data.jobs > Allowance.MANY_PACKED_JOBS

    def _is_worth_a_clique(self) -> bool:
        data = self._data
        if data.conflicts is not None and self._driver.params.effort > 0:
            return data.jobs <= cliques.MOST_JOBS
        return data.tells_jobs_apart and data.jobs <= PackingUnderRules.MOST_JOBS_FOR_ANY_CLIQUE

    def _pack_without_limits(self) -> Steps:
        """Search just as a call without `max_jobs` and `resources` would, as they may not bind.

        Its bound is one for this problem too, and its packings count if they keep those limits.
        None can that has fewer machines than this problem's bound, so that ends the search.
        """
        state = self._state
        loose = self._data.replace(cardinality=None, resources=None)
        relaxed = PackingState(loose, state.capacity, state.gap)
        search = PackingSearch(relaxed, self._driver.with_counted_work())
        tried = None
        for part in (search.start(), search.improve()):
            with closing(part):
                for work in chain(part, [0]):  # the last step may have found a packing too
                    state.raise_bound(relaxed.lower)
                    if relaxed.upper < state.lower or state.closed:
                        return
                    if relaxed.incumbent is not tried and relaxed.upper < state.upper:
                        tried = relaxed.best
                        self._offer_if_feasible(tidied(loose, tried).machine_of)
                    yield work

    def _offer_if_feasible(self, machine_of: Indices) -> None:
        solution = self._data.on(machines_used(machine_of)).feasible(machine_of)
        if solution is not None:
            self._state.offer_packing(solution)

    def _improve_with_primitives(self) -> Steps:
        state = self._state
        params = self._driver.params
        if params.effort > 0:
            state.raise_bound(machines_by_components(self._data, state.capacity))
            yield 0
        has_few_groups = self._groups_per_job() <= PackingUnderRules.FEW_GROUPS_PER_JOB
        if params.effort > 0 and has_few_groups and not self._is_large_vector_packing():
            yield from first_packings.pack_by_balancing(state, self._driver)
        tasks = []
        for variation in range(params.threads):
            tasks.append(
                Task(refill(state, params.seed ^ variation), PackingUnderRules.REFILL_SHARE)
            )
        if self._data.tells_jobs_apart:
            delay = PackingUnderRules.QUESTIONS_DELAY_GROUP * self._groups_per_job()
            tasks.append(Task(self._ask(math.inf), PackingUnderRules.QUESTIONS_SHARE, used=delay))
            if not params.deterministic and self._data.jobs <= constrained_configuration.MOST_JOBS:
                lp = bound_and_dive(state, params.seed)
                tasks.append(Task(lp, PackingUnderRules.LP_SHARE, used=PackingUnderRules.LP_DELAY))
        else:
            tasks.append(Task(self._ask(math.inf), PackingUnderRules.COUNTED_QUESTIONS_SHARE))
        budget = Budget(state, self._work_limit)
        yield from budget.spend_on(self._driver.share(tasks))

    def _ask(self, work_limit: float) -> Steps:
        """Put the numbers between the bound and the incumbent to the portfolio."""
        data = self._data
        has_lp = not self._driver.params.deterministic and not data.tells_jobs_apart
        bound_share = Asking.BOUND_SHARE if has_lp or data.contiguous else 1
        bound_first = data.contiguous or not data.primitives  # otherwise `start` has done that
        return self._questions.run(self._driver, lambda: work_limit, bound_first, bound_share)

    def _is_near_enough(self) -> bool:
        """Whether a default search would take long, and could save too little to be noticed."""
        params = self._driver.params
        if self._data.primitives or not params.deterministic or params.effort > DEFAULT_EFFORT:
            return False
        gap = self._state.upper - self._state.lower
        noticeable = self._state.lower // Allowance.NOTICEABLE_MACHINES
        return gap < noticeable and self._data.jobs > Allowance.MANY_PACKED_JOBS

    def _work_limit(self) -> float:
        data = self._data
        params = self._driver.params
        # A contiguous question is always answered quickly, so it needs no limit.
        if data.contiguous or not params.deterministic:
            return math.inf
        work = 2 * Allowance.FULL
        if data.primitives:
            work += PackingUnderRules.WORK_JOB * min(data.jobs, Allowance.MOST_JOBS)
        return params.effort * work

    def _pose(self, machines: int) -> Question:
        state = self._state

        def without_emptiest() -> Indices:
            """The incumbent, with the jobs of its emptiest machines still to be placed."""
            machine_of = state.best.machine_of
            most_jobs_first = np.argsort(-np.bincount(machine_of), kind="stable")
            new_number = np.argsort(most_jobs_first).astype(np.int32)
            new_number[new_number >= machines] = -1
            return new_number[machine_of]

        data = self._data.on(machines)
        if data.tells_jobs_apart and state.upper < data.jobs:
            return Question(data, state.capacity, start=without_emptiest)
        return Question(data, state.capacity)
