"""The pricing, and the tree with its evidence, each against enumeration."""

import itertools
import random
from collections import Counter
from functools import cache

import numpy as np
import pytest

from makespan import _core
from makespan._core import Outcome
from makespan.solver.bounds.bin_packing import BinPacking, Cut, Leaf, Split
from makespan.solver.bounds.configuration import Master
from makespan.solver.bounds.pricing import Pricing
from makespan.solver.search.branch_and_price import Tree
from makespan.solver.search.tuning import Branching
from oracles.cases import half_packed_instances


def result_of(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def allowed_sets(sizes, counts, demand, loads, limits, conflicts):
    """Each set that a machine could hold, as a number of jobs for each kind."""
    sets, load = np.zeros((1, len(sizes)), np.int8), np.zeros(1, np.int64)
    for kind in np.argsort(sizes)[::-1]:
        jobs = np.arange(demand[kind] + 1)
        before, taken = np.nonzero(load[:, None] + jobs * sizes[kind] <= loads[1])
        sets, load = sets[before], load[before] + taken * sizes[kind]
        sets[:, kind] = taken
    sets = sets[load >= loads[0]]
    sets = sets[(limits[0] <= sets @ np.array(counts)) & (sets @ np.array(counts) <= limits[1])]
    for a, b in conflicts:
        sets = sets[(sets[:, a] == 0) | (sets[:, b] <= (a == b))]
    return list(map(tuple, sets.tolist()))


def dot(numbers, values):
    return sum(int(a) * int(b) for a, b in zip(numbers, values, strict=True) if a)


def worth(numbers, leaf):
    pairs = (sum(numbers[kind] * n for kind, n in cut.members) // 2 for cut in leaf.cuts)
    return dot(numbers, leaf.weights) - dot(pairs, (cut.weight for cut in leaf.cuts))


def sets_of(problem):
    sizes, counts, demand = (column.tolist() for column in problem[:3])
    least_load = dot(sizes, demand) - (problem.machines - 1) * problem.capacity
    limits = problem.least_count, problem.most_count
    loads = least_load, problem.capacity
    return allowed_sets(sizes, counts, demand, loads, limits, problem.conflicts)


def is_feasible(problem):
    """Try each set that holds the job with the fewest sets."""

    def fits(sets, left, machines):
        if not machines:
            return not left.any()
        least_load = left @ problem.sizes - (machines - 1) * problem.capacity
        sets = sets[(sets <= left).all(axis=1) & (sets @ problem.sizes >= least_load)]
        scarcest = np.where(left > 0, sets.sum(axis=0), np.inf).argmin()
        choices = sets[sets[:, scarcest] >= left.any()]
        return any(fits(sets, left - one, machines - 1) for one in choices)

    sets = np.array(sets_of(problem), int).reshape(-1, len(problem.sizes))
    return fits(sets, problem.demand, problem.machines)


def check(problem, node, seen):
    """Checks a refutation as its documentation defines it, and counts what it uses."""
    if isinstance(node, Split):
        seen["splits"] += 1
        check(problem.together(node.first, node.second), node.together, seen)
        check(problem.apart(node.first, node.second), node.apart, seen)
    else:
        seen["cuts"] += len(node.cuts)
        total = worth(problem.demand.tolist(), node)
        assert all(cut.weight > 0 for cut in node.cuts)
        assert all(problem.machines * worth(one, node) < total for one in sets_of(problem))


def test_knapsack_finds_a_pattern_exactly_where_there_is_one():
    rng, found, knapsack = random.Random(4), 0, _core.Knapsack()
    for _ in range(600):
        kinds, top = rng.randint(1, 11), rng.choice((12, 1000, 2**56))
        sizes = [rng.randint(0, top) for _ in range(kinds)]
        demand = [rng.choice((0, 1, 1, 1, 2, 5 if kinds < 6 else 1)) for _ in sizes]
        most = rng.choice((0, 0, 3, 5))
        counts = [rng.randint(1, 2) if most else 0 for _ in sizes]
        capacity = rng.randint(top // 2, 3 * top)
        loads = rng.choice((0, capacity, capacity - capacity // 10)), capacity
        limits = rng.choice((0, rng.randint(0, most))), most
        conflicts = [tuple(rng.choices(range(kinds), k=2)) for _ in range(rng.randint(0, 3))]
        scale = rng.choice((5, 2**28, 2**36))
        members = [tuple(Counter(rng.choices(range(kinds), k=3)).items()) for _ in range(3)]
        cuts = tuple(Cut(one, rng.randint(1, scale)) for one in members[: rng.randint(0, 3)])
        leaf = Leaf(np.array([rng.randint(-scale // 2, scale) for _ in sizes]), cuts)
        sets = [
            one for one in allowed_sets(sizes, counts, demand, loads, limits, conflicts) if any(one)
        ]
        best = max((worth(one, leaf) for one in sets), default=0)
        for threshold in (best, best - 1, best - scale):
            knapsack.pose(*map(np.array, (sizes, counts, demand)), *loads, *limits)
            knapsack.add_conflicts(conflicts)
            for cut in cuts:
                knapsack.add_cut(*cut)
            knapsack.start(leaf.weights, threshold, rng.choice((8, 200, 20_000)))
            while (outcome := knapsack.run(100)) is Outcome.RUNNING:
                pass
            assert (outcome is Outcome.FOUND) == (bool(sets) and threshold < best)
            assert not sets or knapsack.bound() >= best
            for pattern in map(dict, knapsack.patterns()):
                one = tuple(pattern.get(kind, 0) for kind in range(kinds))
                assert one in sets
                assert worth(one, leaf) > threshold
                found += 1
    assert found > 400


@cache
def tight_problems():
    """Every second has limits on the count."""
    found = []
    for turn, (durations, machines, capacity) in enumerate(half_packed_instances(42, seed=6)):
        sizes, demand = np.unique(durations, return_counts=True)
        each = len(durations) // machines
        limits = [(0, 0), (0, each), (0, 0), (each - 1, each + 1)][turn % 4]
        counts = np.full(len(sizes), min(1, limits[1]))
        counts[0] += limits[0] > 0
        found.append(BinPacking(sizes, counts, demand, machines, capacity, *limits))
    return found


@pytest.mark.parametrize("cuts", [False, True], ids=["branching alone", "with cuts"])
def test_tree_packs_or_gives_a_refutation_that_checks(cuts, monkeypatch):
    if not cuts:
        monkeypatch.setattr(Branching, "MOST_CUTS", 0)
    seen = Counter()
    for problem in tight_problems():
        tree, packing = Tree(Master(problem, Pricing(), [])), None
        while packing is None and not tree.refuted:
            packing = result_of(tree.step())
            assert not tree.failed
        assert tree.refuted != is_feasible(problem), problem
        seen["refuted"] += tree.refuted
        if tree.refuted:
            check(problem, tree.refutation, seen)
            continue
        machines = [dict(pattern) for times, pattern in packing for _ in range(times)]
        assert len(machines) <= problem.machines
        assert sum(map(Counter, machines), Counter()) >= Counter(dict(enumerate(problem.demand)))
        for jobs in machines:
            assert dot(jobs.values(), problem.sizes[list(jobs)]) <= problem.capacity
            count = dot(jobs.values(), problem.counts[list(jobs)])
            assert problem.least_count <= count <= problem.most_count
    assert seen["refuted"] >= 10
    assert seen["cuts" if cuts else "splits"] >= 10


def test_the_two_cases_of_a_split_cover_every_packing():
    rng, feasible = random.Random(7), 0
    for _ in range(150):
        sizes, demand = np.array(
            [[rng.randint(1, 9), rng.randint(1, 3)] for _ in range(3)]
        ).T.copy()
        problem = BinPacking(sizes, 0 * sizes, demand, 3, rng.randint(9, 16))
        for _ in range(4):
            jobs = np.arange(len(problem.sizes)).repeat(problem.demand).tolist()
            if not (pairs := list(itertools.combinations(jobs, 2))):
                break
            pair = rng.choice(pairs)
            cases = problem.together(*pair), problem.apart(*pair)
            feasible += (was_feasible := is_feasible(problem))
            assert any(map(is_feasible, cases)) >= was_feasible
            problem = rng.choice(cases)
    assert feasible > 200


def test_no_weights_however_wrong_refute_a_packing_that_exists():
    rng, pricing = random.Random(5), Pricing()
    for problem in filter(is_feasible, tight_problems()[:15]):
        for scale in (0, 1, 2**36):
            weights = np.array([rng.randint(-scale, scale) for _ in problem.sizes])
            cuts = (Cut(((0, 1), (1, 1), (2, 1)), scale + 1),)
            assert result_of(pricing.counterexamples(problem, Leaf(weights, cuts)))
