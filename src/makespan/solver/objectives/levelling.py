"""The last objective: with the makespan settled, the least second load, then third, and so on.

A load's *rank* is its place among all loads, from 0 for the largest. A descent over all machines
gives a good start. Then each rank is minimised in turn, with the ranks before it held where they
are. Where all machines are alike, that is a question with a capacity for each machine. Otherwise
any machine could take any rank: the same question then only finds solutions, and the proof is left
to the branch and bound, or for a contiguous split to a dynamic program. Ranks that stay open get
more work in the next pass.
"""

from collections import Counter
from collections.abc import Generator
from itertools import accumulate
from threading import Lock

import numpy as np

from makespan._core import BranchAndBound, Outcome, Repartition
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.bounds.load_step import load_step
from makespan.solver.search.budget import Budget, allowance
from makespan.solver.search.context import slices
from makespan.solver.search.driver import Driver
from makespan.solver.search.level_runs import best_levelled_runs
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState, state_for
from makespan.solver.search.tuning import Levels, PairwiseRepartition, Slices

_SUPPORT = Support(
    "levelling",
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
# Under these, two machines with equal rows in `machine_table` can swap their jobs.
_SWAPPING_MACHINES = Support(
    "taking machines for alike", {"initial", "cardinality", "resources", "conflicts", "setups"}
)


class Levelling:
    """Holds the `best` solution. Every solution of `data` is allowed, so it has the move budget."""

    def __init__(self, data: ProblemData, start: Solution, tolerance: float) -> None:
        _SUPPORT.require(data)
        self._data = data
        self._tolerance = tolerance
        self._step = load_step(data)
        self._lock = Lock()

        self.best = start
        self._times = self._finishing_times(start.machine_of)  # by machine
        self._ranked = sorted(self._times, reverse=True)
        self._proven = 1  # so many ranks are settled, at first only the makespan

        # For the bounds, an initial load is one more job.
        self._total = data.total_with_initial
        items = np.concatenate((data.durations, data.initial_loads()))
        longest_items = np.sort(items)[::-1][: data.machines]
        self._longest_totals = list(accumulate(longest_items.tolist()))

    def steps(self, driver: Driver, work_limit: float) -> Steps:
        """Search until every rank is proven, or the work limit is passed."""
        budget = Budget(SearchState(), lambda: work_limit)
        program = self._level_runs() if self._data.contiguous else None
        rank_limit = Levels.FIRST_LIMIT
        yield from self._descend(driver)
        while self._proven < self._data.machines and budget.is_left():
            if program is not None:
                # The dynamic program gets as much work as one rank, and settles all if it ends.
                for _ in range(rank_limit // Slices.LONGEST):
                    work = next(program, None)
                    if work is None:
                        return
                    budget.spent += work
                    yield work
            wants_more_work = yield from self._pass_over_ranks(driver, budget, rank_limit)
            if program is None and not wants_more_work:
                return
            rank_limit *= Levels.LIMIT_GROWTH

    def _pass_over_ranks(
        self, driver: Driver, budget: Budget, rank_limit: int
    ) -> Generator[int, None, bool]:
        """Work on each rank that is not proven. Returns whether a higher limit could help."""
        wants_more_work = False
        held_total = sum(self._ranked[: self._proven])
        for rank in range(self._proven, self._data.machines):
            before = self.best
            state = self._state_of_rank(rank, held_total)
            if not state.closed:
                limit = min(rank_limit, allowance(self._data, state, driver.params))
                yield from budget.spend_on(self._minimise(rank, state, driver, limit))
                if not state.closed and limit == rank_limit:
                    wants_more_work = True
            if self.best is not before:
                yield from self._descend(driver)
                held_total = sum(self._ranked[:rank])
            if not budget.is_left():
                return False
            if state.closed and self._proven == rank:
                self._proven += 1
            held_total += self._ranked[rank]
        return wants_more_work

    def _state_of_rank(self, rank: int, held_total: int) -> SearchState:
        """A new search for one rank, where the loads before it add up to `held_total`.

        The later machines must hold the rest, and the machines up to this rank hold no less than
        the longest that many jobs.
        """
        data = self._data
        state = state_for(data, self._tolerance)
        state.step = self._step
        state.offer(self.best, self._ranked[rank])
        if data.speeds is None:
            mean_of_rest = divide_up(self._total - held_total, data.machines - rank)
            state.raise_bound(max(mean_of_rest, self._longest_totals[rank] - held_total))
        return state

    def _minimise(self, rank: int, state: SearchState, driver: Driver, work_limit: float) -> Steps:
        data = self._data
        held = self._ranked[:rank]
        can_ask = data.horizon <= MAX_TIME // 2  # a question adds up to a capacity to each load
        if can_ask and _has_like_machines(data):
            yield from self._questions(rank, state, state).run(driver, lambda: work_limit)
            return
        if can_ask:
            # A refutation says nothing of solutions in which other machines are the fullest. So it
            # goes to a state of its own.
            asked = self._state_of_rank(rank, sum(held))
            yield from self._questions(rank, asked, state).run(driver, lambda: work_limit)
        if not data.contiguous:
            yield from Budget(state, lambda: work_limit).spend_on(self._branch(state, held))

    def _questions(self, rank: int, asked: SearchState, state: SearchState) -> Questions:
        """Questions on how low the other loads can be, with the `rank` fullest machines held.

        The answers go to `asked`, and the solutions also to `state`.
        """
        data = self._data
        times = self._times
        latest_first = sorted(range(data.machines), key=lambda one: times[one], reverse=True)
        fullest = latest_first[:rank]
        held_loads = data.loads(self.best.machine_of)[fullest]

        def pose(value: int) -> Question:
            capacities = data.capacities(value, self._step)
            capacities[fullest] = held_loads
            fitted, capacity = data.with_capacities(capacities)
            return Question(fitted, capacity, start=asked.best.machine_of.copy)

        def accept(question: Question, solution: Solution) -> None:
            ranked = self._offer(solution.machine_of)
            if solution.makespan <= question.capacity:
                asked.offer(solution, ranked[rank])
                state.offer(solution, ranked[rank])

        return Questions(asked, pose, accept)

    def _branch(self, state: SearchState, held: list[int]) -> Steps:
        """Decide the rank's values from above, whichever machines take the `held` times.

        The value and each held time is a tier of capacities. No more machines may pass a tier than
        there are held times above it.
        """
        data = self._data
        repeats = Counter(held)
        held_tiers = sorted(repeats)
        machines_above = [len(held)]
        for time in held_tiers:
            machines_above.append(machines_above[-1] - repeats[time])
        most_above = np.array(machines_above, np.int32)
        kernel_size = data.jobs + len(most_above) * data.machines

        while not state.closed:
            value = state.targets().high
            yield Slices.BRANCHING_COPIES * Slices.COPY_JOB * kernel_size
            capacities = [data.capacities(tier, self._step) for tier in (value, *held_tiers)]
            kernel = BranchAndBound(data.kernel_data(), np.concatenate(capacities), most_above)
            outcome = yield from _run_to_end(kernel)
            if outcome is Outcome.EXHAUSTED:
                state.raise_bound(value + 1)
            else:
                machine_of = self.best.machine_of.copy()
                kernel.write(machine_of)
                ranked = self._offer(machine_of)
                state.offer(data.solution(machine_of), ranked[len(held)])

    def _descend(self, driver: Driver) -> Steps:
        """Pairwise repartition of every machine, from the fullest down."""
        data = self._data
        if data.contiguous:
            return
        kernel = Repartition(data.kernel_data(), self.best.machine_of, driver.params.seed)
        if data.speeds is not None:
            kernel.set_speeds(data.speeds.floats[data.speeds.type_of])
        work_limit = Levels.DESCENT + Levels.DESCENT_JOB * data.jobs
        outcome = Outcome.RUNNING
        while outcome is Outcome.RUNNING and kernel.spent() < work_limit:
            before = kernel.spent()
            outcome = kernel.level(PairwiseRepartition.FIRST, 4 * Slices.LONGEST)
            machine_of = self.best.machine_of.copy()
            kernel.write(machine_of)
            self._offer(machine_of)
            yield kernel.spent() - before

    def _level_runs(self) -> Steps:
        machine_of = yield from best_levelled_runs(self._data, self.best.makespan)
        self._offer(machine_of)

    def _offer(self, machine_of: Indices) -> list[int]:
        """Keep the assignment if it is better levelled. Returns its times, latest first."""
        times = self._finishing_times(machine_of)
        ranked = sorted(times, reverse=True)
        with self._lock:
            if ranked < self._ranked:
                self.best = Solution(ranked[0], machine_of)
                self._times = times
                self._ranked = ranked
        return ranked

    def _finishing_times(self, machine_of: Indices) -> list[int]:
        loads: list[int] = self._data.loads(machine_of).tolist()
        speeds = self._data.speeds
        if speeds is None:
            return loads
        return list(map(speeds.value, loads, speeds.whole()))


def _run_to_end(kernel: BranchAndBound) -> Generator[int, None, Outcome]:
    for work in slices():
        outcome = kernel.run(work)
        if outcome is not Outcome.RUNNING:
            break
        yield work
    return outcome


def _has_like_machines(data: ProblemData) -> bool:
    """Whether the machines of any solution can be permuted."""
    if not _SWAPPING_MACHINES.covers(data):
        return False
    table = data.machine_table()
    return bool((table == table[0]).all())
