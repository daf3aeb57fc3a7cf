"""The configuration LP as a subsolver: it raises the bound, and then dives and branches."""

from itertools import cycle, islice
from random import Random

import numpy as np

from makespan.solver.bounds.configuration import Master
from makespan.solver.bounds.highs import load_highs
from makespan.solver.bounds.pricing import Pricing
from makespan.solver.bounds.seeds import fullest_small_patterns
from makespan.solver.search.branch_and_price import Tree
from makespan.solver.search.context import Context
from makespan.solver.search.diving import Dive
from makespan.solver.search.packing_view import PackingView
from makespan.solver.search.scheduler import Steps, Task
from makespan.solver.search.tuning import ColumnGeneration as Tuning
from makespan.solver.search.tuning import Slices


def column_generation(context: Context) -> Steps:
    durations = context.data.durations
    distinct = np.count_nonzero(durations[1:] != durations[:-1])
    if distinct > Tuning.MOST_DURATIONS or load_highs() is None:
        return
    view = PackingView(context.data, context.state)
    problem = view.at(view.targets()[1])
    choices = np.minimum(problem.demand, problem.capacity // np.maximum(1, problem.sizes) + 1)
    if not 0 < choices.sum() <= Tuning.MOST_CHOICES:
        return
    yield Slices.CALL
    problem = view.at(view.targets()[0])
    seeds = yield from fullest_small_patterns(problem, Tuning.SEEDS_PER_KIND * len(problem.sizes))
    yield Slices.CALL
    master = Master(problem, Pricing(), seeds)
    yield Slices.CALL
    yield from _raise_bound(view, master)
    if view.is_exact and not context.state.closed:
        # The first dive usually succeeds, and on a large LP it costs no more than a few nodes.
        yield from _dive(context, view, master, 0, None)
        tasks = [
            Task(_dives(context, view, master.copy()), Tuning.DIVE_SHARE),
            Task(_trees(view, master), Tuning.TREE_SHARE),
        ]
        yield from context.driver.share(tasks)


def _raise_bound(view: PackingView, master: Master) -> Steps:
    """Bisect for the least capacity that the LP cannot refute, and leave the master near it."""
    stride, ceiling = 0, view.targets()[1]
    while True:
        low, high = view.targets()
        if low > min(high, ceiling) or ceiling - low < (high - low) // Tuning.PRECISION_PART:
            return
        capacity = low + min(stride, (min(high, ceiling) - low) // 2)
        master.change(view.at(capacity))
        if (yield from master.refute()) is None:
            ceiling = capacity - 1
        else:
            view.refute(capacity)
            stride = max(
                2 * stride + (high - low > Tuning.NARROW_GAP), (high - low) // Tuning.GALLOP_PART
            )
        yield Slices.CALL


def _trees(view: PackingView, master: Master) -> Steps:
    """Decide capacities from the bound up, as trees grow fast with the capacity.

    Once a tree has found a packing, it goes on below that, and so ends with the optimum.
    """
    stride = 0
    while True:
        low, high = view.targets()
        stride = max(stride, (high - low) // Tuning.PRECISION_PART)
        master.change(view.at(min(low + stride, high)))
        root, tree = master.save(), Tree(master)
        while view.targets()[0] <= tree.capacity and not tree.refuted:
            tree.capacity = min(tree.capacity, view.targets()[1])
            if (packing := (yield from tree.step())) is not None:
                view.offer(view.assignment(packing))
                if view.is_open(tree.capacity):  # it was no solution, and would come up again
                    return
            if tree.failed:
                return
            yield Slices.CALL
        if tree.refuted:
            view.refute(tree.capacity)
        master.restore(root)
        stride += stride // 2
        yield Slices.CALL


def _dives(context: Context, view: PackingView, master: Master) -> Steps:
    random = Random(context.driver.params.seed)
    for quarters in islice(cycle(Tuning.DIVE_QUARTERS), 1, None):
        yield from _dive(context, view, master, quarters, random)
        if master.has_failed:
            return


def _dive(
    context: Context, view: PackingView, master: Master, quarters: int, random: Random | None
) -> Steps:
    """One dive, this many quarters of the way from the bound to the incumbent."""
    low, high = view.targets()
    master.change(view.at(low + (high - low) * quarters // 4))
    if (yield from master.refute()) is not None:
        view.refute(master.problem.capacity)
    elif master.suffices:
        root = master.save()
        yield from Dive(context, view, master, random).run()
        master.restore(root)
    yield Slices.CALL
