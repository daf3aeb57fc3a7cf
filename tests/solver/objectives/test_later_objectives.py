"""Moves and levelling with no help from the makespan's search, each from a poor plan."""

import math
import random
from itertools import product

import numpy as np

from makespan.model.params import SearchParams
from makespan.model.primitives import Moves
from makespan.model.problem_data import ProblemData
from makespan.solver.objectives.levelling import Levelling
from makespan.solver.objectives.moves import Replanning
from makespan.solver.search.driver import Driver
from makespan.solver.search.state import SearchState
from oracles.brute_force import loads_of


def small_problems(seed):
    """Each has its data, and every plan with its loads. Every second has initial loads."""
    rng = random.Random(seed)
    for turn in range(30):
        machines = rng.randint(2, 3)
        durations = sorted(rng.choices(range(1, 20), k=rng.randint(2, 5)), reverse=True)
        initial = rng.choices(range(1 + turn % 2 * 9), k=machines)
        data = ProblemData(np.array(durations), machines).with_initial(np.array(initial)).sorted()
        plans = {}
        for plan in product(range(machines), repeat=len(durations)):
            plans[plan] = np.add(loads_of(durations, plan, machines), initial).tolist()
        yield data, plans


def test_levelling_reaches_the_best_loads_from_the_worst_of_an_optimal_makespan():
    for data, plans in small_problems(seed=1):
        ranked = {plan: sorted(loads, reverse=True) for plan, loads in plans.items()}
        best = min(ranked.values())
        worst = max((plan for plan in plans if ranked[plan][0] == best[0]), key=ranked.get)
        levelling = Levelling(data, data.solution(np.array(worst, np.int32)), tolerance=0.0)
        list(levelling.steps(Driver(SearchParams()), math.inf))
        assert ranked[tuple(levelling.best.machine_of)] == best


def test_moves_are_the_cheapest_within_the_makespan_and_proven_so():
    rng = np.random.default_rng(2)
    for data, plans in small_problems(seed=3):
        homes = rng.integers(0, data.machines, data.jobs, np.int32)
        costs = rng.integers(1, 5, data.jobs)
        data = data.replace(moves=Moves(np.arange(data.jobs, dtype=np.int32), homes, costs, None))
        makespan = min(max(loads) for loads in plans.values()) + int(rng.integers(3))
        allowed = [plan for plan, loads in plans.items() if max(loads) <= makespan]
        cost_of = {plan: costs[homes != plan].sum() for plan in allowed}
        start = data.solution(np.array(max(allowed, key=cost_of.get), np.int32))
        state = SearchState()
        list(
            Replanning(data, Driver(SearchParams())).minimise_moves(
                start, makespan, state, math.inf
            )
        )
        assert state.lower == cost_of[tuple(state.best.machine_of)] == min(cost_of.values())
