"""Proofs whose leaves are weights, which linear programs suggest. The checker judges them."""

import math
from collections import defaultdict
from collections.abc import Generator
from typing import Any, TypeVar

import numpy as np

from makespan.checker.certificate import Case
from makespan.solver.bounds.bin_packing import BinPacking, Leaf, Refutation
from makespan.solver.bounds.configuration import Master
from makespan.solver.bounds.highs import load_highs, run_highs
from makespan.solver.bounds.pricing import Pricing
from makespan.solver.bounds.seeds import fullest_small_patterns
from makespan.solver.search.branch_and_price import Tree
from makespan.solver.search.tuning import ColumnGeneration as Tuning

Result = TypeVar("Result")

_MOST_PAIRS = 100_000  # of a job and a machine; that LP takes about a second
_MOST_WEIGHTS = 2_000_000  # in a proof, which is then about 20 MB
_TOTAL_BITS = 60  # sizes are shifted to fit the kernels' integers


def by_machine_sets(root: Case) -> list[Any] | None:
    """The jobs that only some machines can take are too long for those (Hall's condition).

    The set is that of the machines which are overloaded when jobs are split in fractions.
    """
    problem, kinds = root.problem, root.kinds
    machines, jobs = root.present(machines=True), root.present(machines=False)
    is_plain = not problem.resources and all(kinds[job].eligible is None for job in jobs)
    numbered = {kinds[machine].machine: machine for machine in machines}
    candidates = [
        machines if own is None else [numbered[number] for number in own if number in numbered]
        for own in (kinds[job].eligible for job in jobs)
    ]
    if is_plain or len(machines) < 2 or sum(map(len, candidates)) > _MOST_PAIRS:
        return None
    if (highspy := load_highs()) is None:
        return None
    takers = [
        [machine for machine in own if problem.add(kinds[machine], kinds[job])]
        for job, own in zip(jobs, candidates, strict=True)
    ]
    # Each kind has a row. The one objective is the overload that every machine is allowed.
    unit = max(1, *(abs(kind.uses[0]) for kind in kinds))
    amounts = np.array(
        [kind.uses[0] * n / unit for kind, n in zip(kinds, root.demand, strict=True)]
    )
    highs, sides = highspy.Highs(), np.ones(len(kinds))
    highs.setOptionValue("output_flag", False)
    sides[machines] = -1
    highs.addRows(len(kinds), amounts, np.full(len(kinds), np.inf), 0, [], [], [])
    demand = np.array(root.demand, float)[machines]
    highs.addCol(1, -np.inf, np.inf, len(machines), np.array(machines), demand)
    rows = np.array(
        [(job, one) for job, own in zip(jobs, takers, strict=True) for one in own], np.int64
    ).ravel()
    count = len(rows) // 2
    bounds = np.zeros(count), np.full(count, np.inf)
    highs.addCols(
        count, np.zeros(count), *bounds, len(rows), 2 * np.arange(count), rows, sides[rows]
    )
    run_highs(highs)
    duals = np.array(highs.getSolution().row_dual)
    chosen = {machine for machine in machines if duals[machine] > duals[machines].max() / 2}
    confined = chosen | {job for job, own in zip(jobs, takers, strict=True) if chosen >= {*own}}
    shift = max(0, unit.bit_length() - _TOTAL_BITS)
    # Rounded so that each machine still costs as much as the jobs that it can take.
    step = {
        "weights": [kind.uses[0] >> shift if k in confined else 0 for k, kind in enumerate(kinds)]
    }
    return [step] if root.fails_by_weights(step) else None


def by_configurations(root: Case, branch: bool) -> list[Any] | None:
    """The configuration LP, or branch and price, on the times and the counts alone."""
    if root.fails_by_arithmetic():  # the rest can rely on each job fitting somewhere
        return ["arithmetic"]
    packing, classes = _as_bin_packing(root)
    choices = np.minimum(packing.demand, packing.capacity // np.maximum(1, packing.sizes) + 1)
    if not 0 < choices.sum() <= Tuning.MOST_CHOICES or load_highs() is None:
        return None
    seeds = fullest_small_patterns(packing, Tuning.SEEDS_PER_KIND * len(classes))
    master = Master(packing, Pricing(), _run(seeds, root))
    refutation: Refutation | None = _run(master.refute(), root)
    # A split is on two kinds of the checker's, so it cannot be made on classes of several.
    if refutation is None and branch and all(len(own) == 1 for own in classes):
        tree = Tree(master)
        while not tree.refuted:
            is_too_large = tree.nodes * len(root.kinds) > 2 * _MOST_WEIGHTS
            if _run(tree.step(), root) is not None or tree.failed or is_too_large:
                return None
        refutation = tree.refutation
    return refutation and _as_steps(refutation, root, classes)


def _run(steps: Generator[int, None, Result], case: Case) -> Result:
    try:
        while True:
            next(steps)
            case.problem.pause()
    except StopIteration as stop:
        result: Result = stop.value
        return result


def _as_bin_packing(root: Case) -> tuple[BinPacking, list[list[int]]]:
    """A relaxation with identical machines, and for each of its kinds, those that it stands for.

    Machines that differ become dummy jobs, each too long to share a machine with another.
    """
    problem, machines, jobs = (
        root.problem,
        root.present(machines=True),
        root.present(machines=False),
    )
    uses = {k: root.kinds[k].uses[:2] for k in machines + jobs}
    capacity, places = (max(0, *(-uses[machine][at] for machine in machines)) for at in (0, 1))
    if len({uses[machine] for machine in machines}) > 1:
        capacity = 2 * capacity + 1
        uses |= {k: (capacity + uses[k][0], places + uses[k][1]) for k in machines}
    else:
        uses = {job: uses[job] for job in jobs}
    unit = math.gcd(*(size for size, _ in uses.values())) or 1
    unit <<= max(0, (capacity * problem.machines // unit).bit_length() - _TOTAL_BITS)
    is_counted = 0 < places <= Tuning.MOST_COUNT and problem.most < len(problem.durations)
    # Kinds stay apart if they are few. Otherwise equal ones are merged, in ever coarser units.
    while True:
        members = defaultdict(list)
        for kind, (size, count) in uses.items():
            own = kind if len(uses) <= Tuning.MOST_KINDS else 0
            members[size // unit, count * is_counted, own].append(kind)
        if len(members) <= Tuning.MOST_KINDS:
            break
        unit *= 2
    keys = sorted((key for key in members if any(key[:2])), reverse=True)
    sizes, counts = np.array([key[:2] for key in keys], np.int64).reshape(-1, 2).T.copy()
    demand = np.array([sum(root.demand[k] for k in members[key]) for key in keys], np.int64)
    limits = (max(0, places - problem.most + problem.least), places) if is_counted else (0, 0)
    packing = BinPacking(sizes, counts, demand, problem.machines, capacity // unit, *limits)
    return packing, [members[key] for key in keys]


def _as_steps(refutation: Refutation, root: Case, classes: list[list[int]]) -> list[Any]:
    proof: list[Any] = []
    waiting = [(refutation, root, classes)]
    while waiting:
        node, case, classes = waiting.pop()
        if case is not root and case.fails_by_arithmetic():
            proof.append("arithmetic")
        elif isinstance(node, Leaf):
            proof.append(_leaf(node, case, classes))
        else:
            proof.append(pair := [classes[node.first][0], classes[node.second][0]])
            together, apart = case.split(*pair)
            waiting.append((node.apart, apart, classes))
            if together is not None:
                waiting.append((node.together, together, [*classes, [len(case.kinds)]]))
    return proof


def _leaf(leaf: Leaf, case: Case, classes: list[list[int]]) -> dict[str, Any]:
    """The most that one machine's set is worth becomes the price of a machine."""
    weights = [0] * len(case.kinds)
    for weight, own in zip(leaf.weights.tolist(), classes, strict=True):
        for kind in own:
            weights[kind] = weight if case.demand[kind] else 0
    cuts = [
        [cut.weight, *(classes[kind][0] for kind, number in cut.members for _ in range(number))]
        for cut in leaf.cuts
    ]
    total = sum(weight * number for weight, number in zip(weights, case.demand, strict=True))
    total -= sum(cut[0] * (sum(case.demand[kind] for kind in cut[1:]) // 2) for cut in cuts)
    for machine in case.present(machines=True):
        weights[machine] -= (total - 1) // case.problem.machines
    return {"weights": weights} | ({"cuts": cuts} if cuts else {})
