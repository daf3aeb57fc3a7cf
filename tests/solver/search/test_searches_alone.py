"""Each search with no help from the others, from a poor plan and a poor bound."""

from functools import cache
from itertools import islice
from types import SimpleNamespace

import highspy
import numpy as np
import pytest

from makespan import _core
from makespan._core import Outcome
from makespan.model.params import SearchParams
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.load_step import load_step
from makespan.solver.search import column_generation
from makespan.solver.search.bin_completion import COMPLETION_FROM_ABOVE
from makespan.solver.search.breakout import breakout
from makespan.solver.search.context import Context
from makespan.solver.search.driver import Driver
from makespan.solver.search.dummy_job_view import on_dummy_jobs
from makespan.solver.search.exact_cover import FULL_COVER, RESTRICTED_COVER
from makespan.solver.search.portfolio import COLUMN_GENERATION
from makespan.solver.search.repartition import REPARTITION
from makespan.solver.search.state import SearchState, Targets
from oracles import brute_force
from oracles.cases import half_packed_instances, reduced_instances, small_instances

PLENTY = 10**12


@cache
def cases():
    """Each has its data, a checker of its plans, its optimum and a label."""
    found = list(reduced_instances(500, seed=11))
    for durations, machines in small_instances(400, seed=12):
        data = ProblemData(np.array(durations, np.int64), machines).sorted()

        def makespan_of(machine_of, data=data):
            lengths = data.durations.tolist()
            return max(brute_force.loads_of(lengths, machine_of.tolist(), data.machines))

        found.append((data, makespan_of, brute_force.optimum(durations, machines), durations))
    return [case for case in found if case[0].total > 0]


def completion(data, capacity):
    return _core.BinCompletion(data.kernel_data(), capacity)


def listed(data, least, most):
    halves = _core.MeetInTheMiddle(data.kernel_data(), most, data.jobs)
    assert halves.run(PLENTY) is Outcome.FOUND
    patterns = _core.Patterns(halves, least, most, 0, 10**6)
    return patterns if patterns.run(PLENTY) is Outcome.FOUND else None


def cover(data, capacity, is_guided=False):
    return _core.ExactCover(listed(data, capacity, capacity), capacity, is_guided)


def guided_cover(data, capacity):
    return cover(data, capacity, is_guided=True)


@pytest.mark.parametrize("work", [1, PLENTY], ids=["in slices", "at once"])
@pytest.mark.parametrize("tree", [completion, cover, guided_cover])
def test_tree_finds_the_optimum_and_refutes_one_less(tree, work):
    def decided(kernel):
        while (outcome := kernel.run(work)) is Outcome.RUNNING:
            pass
        return outcome

    undecided = 0
    for data, makespan_of, optimum, label in cases():
        if tree is not completion and data.machines * optimum >= 2**63 - 1:
            assert listed(data, optimum, optimum) is None
            undecided += 1
            continue
        kernel, machine_of = tree(data, optimum), np.zeros(data.jobs, np.int32)
        outcomes = decided(kernel), decided(tree(data, optimum - 1))
        assert outcomes == (Outcome.FOUND, Outcome.EXHAUSTED), label
        assert kernel.write(machine_of) == makespan_of(machine_of) == optimum, label
    assert undecided < 20


class Bisecting(SearchState):
    """Has a tree search bisect, where it would otherwise go down a tick at a time."""

    def targets(self):
        low, high = super().targets()
        return Targets(low, self.round_down((low + high) // 2))


def poor_start(data, kind=Bisecting):
    """Any solution that keeps the limits, and a bound that only says that each load fits."""
    state, machine_of = kind(), np.zeros(data.jobs, np.int32)
    if data.cardinality is not None:
        kernel = completion(data, 2**63 - 2)
        assert kernel.run(PLENTY) is Outcome.FOUND
        kernel.write(machine_of)
    state.step = load_step(data)
    state.offer(data.solution(machine_of))
    state.raise_bound(max(data.longest, int(data.initial_loads().max())))
    return state


def poor_portfolio(data, state, driver):
    state.offer(poor_start(data).incumbent)
    yield 0


def alone(subsolver, data, state):
    return subsolver.run(Context(data, state, Driver(SearchParams()), poor_portfolio))


# Each with its slices, and the least shares of the cases where it must raise the bound, and end
# optimal.
SUBSOLVERS = {
    "completion": (COMPLETION_FROM_ABOVE, 2000, 0.3, 1),
    "completion on dummy jobs": (on_dummy_jobs(COMPLETION_FROM_ABOVE, 1), 2000, 0.08, 0.5),
    "full cover": (FULL_COVER, 2000, 0.3, 0.95),
    "restricted cover": (RESTRICTED_COVER, 2000, 0, 0.8),
    "repartition": (REPARTITION, 20, 0, 0.7),
    "breakout": (breakout(1), 8, 0, 0.5),
    "LP": (COLUMN_GENERATION, 2000, 0.3, 0.8),
    "LP on dummy jobs": (on_dummy_jobs(COLUMN_GENERATION, 1), 2000, 0.04, 0.45),
}


@pytest.mark.parametrize("name", SUBSOLVERS)
def test_subsolver_keeps_the_state_true(name):
    subsolver, slices, raising, reaching = SUBSOLVERS[name]
    chosen = cases()[::6] if "LP" in name else cases()
    raised = reached = 0
    for data, makespan_of, optimum, label in chosen:
        state = poor_start(data, Bisecting if "completion" in name else SearchState)
        before = state.lower
        if not state.closed:
            for _ in islice(alone(subsolver, data, state), slices):
                if state.closed:
                    break
        assert state.lower <= optimum <= state.upper, label
        assert makespan_of(state.incumbent.machine_of) == state.upper, label
        raised += state.lower > before
        reached += state.upper == optimum
    assert raised >= raising * len(chosen)
    assert reached >= reaching * len(chosen)
    assert raising > 0 or raised == 0, "this search may prove nothing"


def test_lp_alone_closes_every_gap_that_job_counts_leave():
    subsolver, counted = on_dummy_jobs(COLUMN_GENERATION, 1, fallback=True), 0
    for data, makespan_of, optimum, label in cases():
        if data.cardinality is not None and data.horizon < 2**56:
            state = poor_start(data, SearchState)
            counted += not state.closed
            for _ in islice(alone(subsolver, data, state), 5000):
                if state.closed:
                    break
            assert state.lower == optimum == makespan_of(state.incumbent.machine_of), label
    assert counted > 50


@pytest.mark.long
def test_lp_alone_agrees_with_completion_where_its_own_bound_is_short():
    for durations, machines, _ in half_packed_instances(12, seed=14):
        data, optima = ProblemData(np.array(durations), machines).sorted(), set()
        for subsolver, kind in (
            (COLUMN_GENERATION, SearchState),
            (COMPLETION_FROM_ABOVE, Bisecting),
        ):
            state = poor_start(data, kind)
            for _ in islice(alone(subsolver, data, state), 50_000):
                if state.closed:
                    break
            optima |= {state.lower, data.solution(state.best.machine_of).makespan}
        assert len(optima) == 1, durations


NONSENSE = {
    "zeros": lambda values: 0 * values,
    "halves": lambda values: values + 0.5,
    "not a number": lambda values: values + np.nan,
    "infinite": lambda values: values + np.inf,
    "huge": lambda values: values * 1e300,
    "reversed": lambda values: values[::-1],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("field", ["col_value", "row_dual"])
@pytest.mark.parametrize("nonsense", NONSENSE)
def test_lp_ends_with_a_true_state_whatever_highs_returns(nonsense, field, monkeypatch):
    class Broken(highspy.Highs):
        def getSolution(self):
            real = super().getSolution()
            fields = {name: np.array(getattr(real, name)) for name in ("col_value", "row_dual")}
            return SimpleNamespace(**fields | {field: NONSENSE[nonsense](fields[field])})

    monkeypatch.setattr(highspy, "Highs", Broken)
    # Only the first dive is left, since random ones go on for as long as there is a gap.
    monkeypatch.setattr(column_generation, "_dives", lambda *_: (work for work in ()))
    for durations, machines, optimum in (
        ([9, 8, 7, 6, 5, 4, 3], 3, 14),
        ([7, 7, 7, 5, 5, 4, 4], 3, 14),
        ([5, 4, 3] * 10, 10, 12),
    ):
        data = ProblemData(np.array(durations), machines).sorted()
        state = poor_start(data, SearchState)
        for taken, _ in enumerate(alone(COLUMN_GENERATION, data, state)):
            assert taken < 2000
            if state.closed:
                break
        assert state.lower <= optimum <= state.upper
        assert data.feasible(state.best.machine_of).makespan == state.upper


def test_trees_agree_where_brute_force_cannot_go():
    """Large enough for the cover to weigh its patterns, and for every dominance rule to matter."""
    rng, patterns = np.random.default_rng(13), 0
    for _ in range(120):
        jobs, machines = int(rng.integers(14, 22)), int(rng.integers(2, 8))
        top = int(rng.choice([12, 100, 3000, 2**40]))
        data = ProblemData(rng.integers(top // int(rng.choice([2, 4, 12])), top, jobs), machines)
        data = data.sorted()
        state = poor_start(data)
        for _ in alone(COMPLETION_FROM_ABOVE, data, state):
            pass
        for tree in (cover, guided_cover):
            assert tree(data, state.lower).run(PLENTY) is Outcome.FOUND
            assert tree(data, state.lower - 1).run(PLENTY) is Outcome.EXHAUSTED
        patterns = max(patterns, listed(data, state.lower, state.lower).count_within(state.lower))
        by_cover = poor_start(data, SearchState)
        for _ in alone(FULL_COVER, data, by_cover):
            pass
        assert by_cover.lower == by_cover.upper == state.lower
    assert patterns > 1000
