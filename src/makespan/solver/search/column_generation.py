"""The configuration LP as a subsolver: it raises the bound, and then dives and branches.

The bound moves only on a refutation that the pricing has checked in integers, and a packing is
offered only after the data has checked it. So the floating-point LP can cost time, but not truth.
"""

from itertools import cycle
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
    """Search with the LP, unless it would be too large or HiGHS cannot be loaded."""
    durations = context.data.durations
    distinct_durations = np.count_nonzero(durations[1:] != durations[:-1])
    if distinct_durations > Tuning.MOST_DURATIONS or load_highs() is None:
        return
    view = PackingView(context.data, context.state)
    if not 0 < _pricing_choices(view) <= Tuning.MOST_CHOICES:
        return
    yield Slices.CALL
    problem = view.at(view.targets().low)
    seeds = yield from fullest_small_patterns(problem, Tuning.SEEDS_PER_KIND * len(problem.sizes))
    yield Slices.CALL
    master = Master(problem, Pricing(), seeds)
    yield Slices.CALL
    yield from _raise_bound(view, master)
    if not view.is_exact or context.state.closed:
        return
    # The first dive usually succeeds, and on a large LP it costs no more than a few nodes.
    yield from _dive(context, view, master, quarters=0, random=None)
    tasks = [
        Task(_dives(context, view, master.copy()), Tuning.DIVE_SHARE),
        Task(_trees(view, master), Tuning.TREE_SHARE),
    ]
    yield from context.driver.share(tasks)


def _pricing_choices(view: PackingView) -> int:
    """How many choices of a kind and a number of its jobs the pricing may have to scan."""
    problem = view.at(view.targets().high)
    fitting = problem.capacity // np.maximum(1, problem.sizes)
    return int(np.minimum(problem.demand, fitting + 1).sum())


def _raise_bound(view: PackingView, master: Master) -> Steps:
    """Gallop up to the least capacity that the LP cannot refute, and leave the master near it."""
    ceiling = view.targets().high  # the LP refutes no capacity above this
    stride = 0
    while True:
        low, high = view.targets()
        gap = high - low
        top = min(high, ceiling)
        if low > top or ceiling - low < gap // Tuning.PRECISION_PART:
            return
        capacity = low + min(stride, (top - low) // 2)
        master.change(view.at(capacity))
        refutation = yield from master.refute()
        if refutation is None:
            ceiling = capacity - 1
        else:
            view.refute(capacity)
            stride *= 2
            if gap > Tuning.NARROW_GAP:
                stride = max(stride + 1, gap // Tuning.GALLOP_PART)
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
        root = master.save()
        tree = Tree(master)
        while view.targets().low <= tree.capacity and not tree.refuted:
            tree.capacity = min(tree.capacity, view.targets().high)
            packing = yield from tree.step()
            if packing is not None:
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
    """Dive at random, for as long as the LP works."""
    random = Random(context.driver.params.seed)
    aims = cycle(Tuning.DIVE_QUARTERS)
    next(aims)  # the first dive has been made
    for quarters in aims:
        yield from _dive(context, view, master, quarters, random)
        if master.has_failed:
            return


def _dive(
    context: Context, view: PackingView, master: Master, quarters: int, random: Random | None
) -> Steps:
    """One dive, this many quarters of the way from the bound to the incumbent."""
    low, high = view.targets()
    capacity = low + (high - low) * quarters // 4
    master.change(view.at(capacity))
    refutation = yield from master.refute()
    if refutation is not None:
        view.refute(capacity)
    elif master.suffices:
        root = master.save()
        yield from Dive(context, view, master, random).run()
        master.restore(root)
    yield Slices.CALL
