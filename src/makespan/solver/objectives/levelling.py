"""The last objective: with the makespan settled, the least second load, then third, and so on.

A descent over all machines gives a good start. Then each rank is minimised in turn, with the ranks
before it held where they are. Where all machines are alike, that is a question with a capacity for
each machine. Otherwise any machine could take any rank: the same question then only finds
solutions, and the proof is left to the branch and bound, or for a contiguous split to a dynamic
program. Ranks that stay open get more work in the next pass.
"""

from collections import Counter
from collections.abc import Generator
from itertools import accumulate
from threading import Lock

import numpy as np

from makespan._core import BranchAndBound, Outcome, Repartition
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.bounds.root import load_step
from makespan.solver.search.context import slices
from makespan.solver.search.driver import Budget, Driver
from makespan.solver.search.level_runs import best_levelled_runs
from makespan.solver.search.portfolio import allowance
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState, state_for
from makespan.solver.search.tuning import Levels, PairwiseRepartition, Slices


class Levelling:
    """Holds the `best` solution. Every solution of `data` is allowed, so it has the move budget."""

    def __init__(self, data: ProblemData, start: Solution, tolerance: float) -> None:
        self._data, self._tolerance, self._step = data, tolerance, load_step(data)
        self.best, self._times = start, self._finishing_times(start.machine_of)
        self._ranked = sorted(self._times, reverse=True)
        self._lock = Lock()
        items = np.concatenate((data.durations, data.initial_loads()))
        self._total = data.total + sum(data.initial_loads().tolist())
        self._longest = list(accumulate(np.sort(items)[::-1][: data.machines].tolist()))

    def steps(self, driver: Driver, work_limit: float) -> Steps:
        """Search until every rank is proven, or the work limit is passed."""
        data, budget = self._data, Budget(SearchState(), lambda: work_limit)
        exact = self._level_runs() if data.contiguous else None
        proven, rank_limit = 1, Levels.FIRST_LIMIT
        yield from self._descend(driver)
        while proven < data.machines and budget.is_left():
            for _ in range(rank_limit // Slices.LONGEST if exact else 0):
                if exact is None or (work := next(exact, None)) is None:
                    return
                budget.spent += work
                yield work
            may_gain, before = exact is not None, sum(self._ranked[:proven])
            for rank in range(proven, data.machines):
                seen, state = self.best, self._state(rank, before)
                if not state.closed:
                    limit = min(rank_limit, allowance(data, state, driver))
                    yield from budget.spend_on(self._minimise(rank, state, driver, limit))
                    may_gain |= not state.closed and limit == rank_limit
                if self.best is not seen:
                    yield from self._descend(driver)
                    before = sum(self._ranked[:rank])
                if not budget.is_left():
                    return
                proven += state.closed and proven == rank
                before += self._ranked[rank]
            if not may_gain:
                return
            rank_limit *= Levels.LIMIT_GROWTH

    def _state(self, rank: int, before: int) -> SearchState:
        """The search for one rank, where the loads before it add up to `before`.

        The later machines must hold the rest, and the machines up to this rank hold no less than
        the longest that many jobs.
        """
        data, state = self._data, state_for(self._data, self._tolerance)
        state.step = self._step
        state.offer(self.best, self._ranked[rank])
        if data.speeds is None:
            rest = -(-(self._total - before) // (data.machines - rank))
            state.raise_bound(max(rest, self._longest[rank] - before))
        return state

    def _minimise(self, rank: int, state: SearchState, driver: Driver, work_limit: float) -> Steps:
        data, start, held = self._data, self.best.machine_of, self._ranked[:rank]
        fullest = sorted(range(data.machines), key=self._times.__getitem__, reverse=True)[:rank]
        loads = data.loads(start)[fullest]
        # A question's refutation says nothing of solutions in which other machines are fullest.
        asked = state if _has_like_machines(data) else self._state(rank, sum(held))

        def pose(value: int) -> Question:
            capacities = data.capacities(value, self._step)
            capacities[fullest] = loads
            return Question(*data.with_capacities(capacities), asked.best.machine_of.copy)

        def accept(question: Question, solution: Solution) -> None:
            ranked = self._offer(solution.machine_of)
            if solution.makespan <= question.capacity:
                for each in (asked, state):
                    each.offer(solution, ranked[rank])

        if data.horizon <= MAX_TIME // 2:
            yield from Questions(asked, pose, accept).run(driver, lambda: work_limit)
        elif asked is state:
            asked = self._state(rank, sum(held))
        if asked is not state and not data.contiguous:
            yield from Budget(state, lambda: work_limit).spend_on(self._branch(state, held))

    def _branch(self, state: SearchState, held: list[int]) -> Steps:
        """Decide the rank's values from above, with a tier of capacities for each earlier rank."""
        data, repeats = self._data, sorted(Counter(held).items())
        while not state.closed:
            value = state.targets()[1]
            tiers = [value, *(time for time, _ in repeats)]
            above = len(held) - np.cumsum([0, *(count for _, count in repeats)])
            yield (
                Slices.BRANCHING_COPIES * Slices.COPY_JOB * (data.jobs + len(tiers) * data.machines)
            )
            capacities = np.concatenate([data.capacities(tier, self._step) for tier in tiers])
            kernel = BranchAndBound(data.kernel_data(), capacities, above.astype(np.int32))
            if (yield from _finished(kernel)) is Outcome.EXHAUSTED:
                state.raise_bound(value + 1)
            else:
                kernel.write(machine_of := self.best.machine_of.copy())
                state.offer(data.solution(machine_of), self._offer(machine_of)[len(held)])

    def _descend(self, driver: Driver) -> Steps:
        """Pairwise repartition of every machine, from the fullest down."""
        data = self._data
        if data.contiguous:
            return
        kernel = Repartition(data.kernel_data(), self.best.machine_of, driver.params.seed)
        if data.speeds is not None:
            kernel.set_speeds(np.array(data.speeds.distinct, float)[data.speeds.type_of])
        outcome, limit = Outcome.RUNNING, Levels.DESCENT + Levels.DESCENT_JOB * data.jobs
        while outcome is Outcome.RUNNING and kernel.spent() < limit:
            before = kernel.spent()
            outcome = kernel.level(PairwiseRepartition.FIRST, 4 * Slices.LONGEST)
            kernel.write(machine_of := self.best.machine_of.copy())
            self._offer(machine_of)
            yield kernel.spent() - before

    def _level_runs(self) -> Steps:
        self._offer((yield from best_levelled_runs(self._data, self.best.makespan)))

    def _offer(self, machine_of: Indices) -> list[int]:
        """Keep the assignment if it is better levelled. Returns its times, latest first."""
        times = self._finishing_times(machine_of)
        ranked = sorted(times, reverse=True)
        with self._lock:
            if ranked < self._ranked:
                self.best, self._times, self._ranked = (
                    Solution(ranked[0], machine_of),
                    times,
                    ranked,
                )
        return ranked

    def _finishing_times(self, machine_of: Indices) -> list[int]:
        loads: list[int] = self._data.loads(machine_of).tolist()
        speeds = self._data.speeds
        return loads if speeds is None else list(map(speeds.value, loads, speeds.whole()))


def _finished(kernel: BranchAndBound) -> Generator[int, None, Outcome]:
    for work in slices():
        if (outcome := kernel.run(work)) is not Outcome.RUNNING:
            break
        yield work
    return outcome


def _has_like_machines(data: ProblemData) -> bool:
    """Whether the machines of any solution can be permuted."""
    tables = [data.initial_loads(), *(data.cardinality or ())[1:3], *(data.resources or ())[1:2]]
    tied = {"speeds", "eligible", "moves", "contiguous"}
    return data.primitives.isdisjoint(tied) and all((rows == rows[0]).all() for rows in tables)
