"""Each search with no help from the others, from a poor plan and a poor bound."""

from functools import cache
from itertools import islice

import numpy as np
import pytest

import brute_force
from cases import reduced_instances, small_instances
from makespan import _core
from makespan._core import Outcome
from makespan.bounds.constrained import load_step
from makespan.model.board import Board
from makespan.model.instance import Instance
from makespan.search import local, trees
from makespan.search.anchored import anchored
from makespan.search.context import Context
from makespan.search.fractional import fractional

PLENTY = 10**12


@cache
def cases():
    """Each has an instance, a checker of its plans, its optimum and a label."""
    found = list(reduced_instances(500, seed=11))
    for durations, machines in small_instances(400, seed=12):
        instance = Instance(np.array(durations, np.int64), machines)

        def makespan_of(machine_of, instance=instance):
            lengths = instance.durations.tolist()
            return max(brute_force.loads_of(lengths, machine_of.tolist(), instance.machines))

        found.append((instance, makespan_of, brute_force.optimum(durations, machines), durations))
    return [case for case in found if case[0].total > 0]


def completion(instance, capacity):
    return _core.Completion(instance.shop(), capacity)


def cover(instance, capacity):
    halves = _core.Halves(instance.shop(), capacity, instance.jobs)
    assert halves.run(PLENTY) is Outcome.FOUND
    return _core.Cover(halves, capacity, 0)


@pytest.mark.parametrize("work", [1, PLENTY], ids=["in slices", "at once"])
@pytest.mark.parametrize("tree", [completion, cover])
def test_tree_finds_the_optimum_and_refutes_one_less(tree, work):
    def decided(kernel):
        while (outcome := kernel.run(work)) is Outcome.RUNNING:
            pass
        return outcome

    undecided = 0
    for instance, makespan_of, optimum, label in cases():
        kernel, machine_of = tree(instance, optimum), np.zeros(instance.jobs, np.int32)
        outcomes = decided(kernel), decided(tree(instance, optimum - 1))
        if tree is cover and instance.machines * optimum >= 2**63 - 1:
            undecided += 1
            continue
        assert outcomes == (Outcome.FOUND, Outcome.EXHAUSTED), label
        assert kernel.write(machine_of) == makespan_of(machine_of) == optimum, label
    assert undecided < 20


def poor_start(instance):
    """Any plan that keeps the limits, and a bound that only says that each load fits."""
    board, machine_of = Board(), np.zeros(instance.jobs, np.int32)
    if instance.limits is not None and instance.limits.counted:
        kernel = completion(instance, 2**63 - 2)
        assert kernel.run(PLENTY) is Outcome.FOUND
        kernel.write(machine_of)
    board.step = load_step(instance)
    board.offer(instance.plan(machine_of))
    board.prove(max(instance.longest, int(instance.limits.initial.max()) if instance.limits else 0))
    return board


def finish(instance, board):
    start = poor_start(instance)
    board.offer(start.plan)
    yield 0


def middle(board):
    return lambda: sum(board.targets()) // 2


def on_anchors(search):
    return lambda context: search(view) if (view := anchored(context)) else ()


def bisect(context):
    return trees.completion(context, middle(context.board))


def lp(context):
    return islice(fractional(context, 0, finish), 25)


# Each with the least shares of the cases where it must raise the bound, and end optimal.
SEARCHES = {
    "completion": (bisect, 0.3, 1),
    "anchored completion": (on_anchors(bisect), 0.08, 0.5),
    "full cover": (trees.full_cover, 0.3, 0.95),
    "lean covers": (trees.lean_covers, 0, 0.8),
    "descents": (lambda context: islice(local.descents(context, 0), 20), 0, 0.7),
    "walk": (lambda c: islice(local.walk(c, 0, lambda: c.board.targets()[1]), 8), 0, 0.5),
    "fractional": (lp, 0.3, 0),
    "anchored fractional": (on_anchors(lp), 0.04, 0),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_search_keeps_the_board_true(name):
    search, raising, reaching = SEARCHES[name]
    chosen = cases()[::6] if "fractional" in name else cases()
    raised = reached = 0
    for instance, makespan_of, optimum, label in chosen:
        board = poor_start(instance)
        before = board.bound
        if not board.settled:
            for _ in islice(search(Context(instance, board)), 2000):
                if board.settled:
                    break
        assert board.bound <= optimum <= board.plan.makespan, label
        assert makespan_of(board.plan.machine_of) == board.plan.makespan, label
        raised, reached = (
            raised + (board.bound > before),
            reached + (board.plan.makespan == optimum),
        )
    assert raised >= raising * len(chosen)
    assert reached >= reaching * len(chosen)
    assert raising > 0 or raised == 0, "this search may prove nothing"


def test_trees_agree_where_brute_force_cannot_go():
    """Large enough for the cover to weigh its patterns, and for every dominance rule to matter."""
    rng, patterns = np.random.default_rng(13), 0
    for _ in range(120):
        jobs, machines = int(rng.integers(14, 22)), int(rng.integers(2, 8))
        top = int(rng.choice([12, 100, 3000, 2**40]))
        instance = Instance(rng.integers(top // int(rng.choice([2, 4, 12])), top, jobs), machines)
        board = poor_start(instance)
        search = trees.completion(Context(instance, board), middle(board))
        while not board.settled:
            next(search)
        kernel = cover(instance, board.bound)
        assert kernel.run(PLENTY) is Outcome.FOUND
        assert cover(instance, board.bound - 1).run(PLENTY) is Outcome.EXHAUSTED
        patterns = max(patterns, kernel.patterns())
    assert patterns > 1000
