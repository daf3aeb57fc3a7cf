"""Proofs whose leaves are weights, which the solver's configuration LP suggests.

The LP sees only the times and the numbers of jobs, on identical machines. Nothing here has to be
right for a bound to be: the checker judges each proof under the real rules.

A *class* is the list of the checker's kinds that one kind of the LP stands for.
"""

import math
from collections import defaultdict
from collections.abc import Generator
from typing import NamedTuple, TypeVar

import numpy as np

from makespan.certify.steps import ARITHMETIC, Proof, ProofStep
from makespan.checker.certificate import ProofCase, fails_by_arithmetic, split
from makespan.solver.bounds.bin_packing import BinPacking, Leaf, Refutation
from makespan.solver.bounds.configuration import Master
from makespan.solver.bounds.highs import load_highs
from makespan.solver.bounds.pricing import Pricing
from makespan.solver.bounds.seeds import fullest_small_patterns
from makespan.solver.search.branch_and_price import Tree
from makespan.solver.search.tuning import ColumnGeneration as Tuning

Result = TypeVar("Result")

_MOST_WEIGHTS = 2_000_000  # in a proof, which is then about 20 MB
_TOTAL_BITS = 60  # times are shifted to fit the kernels' integers


class _Footprint(NamedTuple):
    """What an item takes up in a bin, or what a bin holds."""

    time: int
    places: int


class _ClassKey(NamedTuple):
    """Kinds with equal keys are one kind to the LP."""

    size: int
    places: int  # 0 where they are not counted
    kind: int  # 0 where kinds are merged


def by_configurations(root: ProofCase, branch: bool) -> Proof | None:
    """A proof by the configuration LP, or with `branch` by branch and price. None if that fails."""
    if fails_by_arithmetic(root):  # the rest can rely on each job fitting somewhere
        return [ARITHMETIC]
    packing, classes = _as_bin_packing(root)
    most_in_a_bin = packing.capacity // np.maximum(1, packing.sizes) + 1
    choices = np.minimum(packing.demand, most_in_a_bin).sum()
    if choices == 0 or choices > Tuning.MOST_CHOICES or load_highs() is None:
        return None

    seeding = fullest_small_patterns(packing, Tuning.SEEDS_PER_KIND * len(classes))
    master = Master(packing, Pricing(), _finish(seeding, root))
    refutation: Refutation | None = _finish(master.refute(), root)
    # A split is on two kinds of the checker's, so it cannot be made on classes of several.
    can_split = all(len(kinds) == 1 for kinds in classes)
    if refutation is None and branch and can_split:
        refutation = _branch_and_price(master, root)
    if refutation is None:
        return None
    return _as_proof(refutation, root, classes)


def _branch_and_price(master: Master, root: ProofCase) -> Refutation | None:
    tree = Tree(master)
    while not tree.refuted:
        # About half of the nodes are leaves, each with a weight for every kind.
        is_too_large = tree.nodes * len(root.kinds) > 2 * _MOST_WEIGHTS
        plan = _finish(tree.step(), root)
        if plan is not None or tree.failed or is_too_large:
            return None
    return tree.refutation


def _finish(steps: Generator[int, None, Result], case: ProofCase) -> Result:
    """Runs a task of the solver to its end, with a look at the clock after each of its steps."""
    try:
        while True:
            next(steps)
            case.problem.meter.pause()
    except StopIteration as stop:
        result: Result = stop.value
        return result


def _as_bin_packing(root: ProofCase) -> tuple[BinPacking, list[list[int]]]:
    """A relaxation with identical machines, and the class of each of its kinds."""
    problem = root.problem
    holds, footprints = _on_identical_bins(root)
    unit = max(1, math.gcd(*(own.time for own in footprints.values())))
    total = holds.time * problem.machines // unit
    unit <<= max(0, total.bit_length() - _TOTAL_BITS)
    has_job_limit = problem.most_jobs < len(problem.durations)
    is_counted = has_job_limit and 0 < holds.places <= Tuning.MOST_COUNT

    classes = _classes(footprints, unit, is_counted)
    while len(classes) > Tuning.MOST_KINDS:
        unit *= 2
        classes = _classes(footprints, unit, is_counted)
    keys = [key for key in sorted(classes, reverse=True) if key.size or key.places]
    demand = [sum(root.demand[kind] for kind in classes[key]) for key in keys]

    fewest_places = 0
    most_places = 0
    if is_counted:
        most_places = holds.places
        fewest_places = max(0, most_places - (problem.most_jobs - problem.fewest_jobs))
    packing = BinPacking(
        np.array([key.size for key in keys], np.int64),
        np.array([key.places for key in keys], np.int64),
        np.array(demand, np.int64),
        problem.machines,
        holds.time // unit,
        fewest_places,
        most_places,
    )
    return packing, [classes[key] for key in keys]


def _on_identical_bins(root: ProofCase) -> tuple[_Footprint, dict[int, _Footprint]]:
    """What each bin holds, and what each kind takes up in one.

    Machines that differ become dummy jobs, which each leave just their machine's room in a bin.
    The bins are made so large that no two dummies fit in one.
    """
    machines = {kind: root.kinds[kind] for kind in root.machine_kinds()}
    rooms = {_Footprint(-item.time, -item.places) for item in machines.values()}
    time = max(0, max(room.time for room in rooms))
    places = max(0, max(room.places for room in rooms))
    footprints = {}
    if len(rooms) > 1:
        time = 2 * time + 1
        for kind, item in machines.items():
            footprints[kind] = _Footprint(time + item.time, places + item.places)
    for kind in root.job_kinds():
        item = root.kinds[kind]
        footprints[kind] = _Footprint(item.time, item.places)
    return _Footprint(time, places), footprints


def _classes(
    footprints: dict[int, _Footprint], unit: int, is_counted: bool
) -> dict[_ClassKey, list[int]]:
    """Kinds stay apart if they are few. Otherwise those that are equal in this unit are merged."""
    are_few = len(footprints) <= Tuning.MOST_KINDS
    # With plain tuples as keys, since this runs for every kind in every unit that is tried.
    members = defaultdict(list)
    for kind, (time, places) in footprints.items():
        counted_places = places if is_counted else 0
        identity = kind if are_few else 0
        members[time // unit, counted_places, identity].append(kind)
    return {_ClassKey(*key): kinds for key, kinds in members.items()}


def _as_proof(refutation: Refutation, root: ProofCase, classes: list[list[int]]) -> Proof:
    """Follows the solver's tree, with the checker's case at each of its nodes."""
    proof: Proof = []
    waiting = [(refutation, root, classes)]
    while waiting:
        node, case, classes = waiting.pop()
        if case is not root and fails_by_arithmetic(case):
            proof.append(ARITHMETIC)
        elif isinstance(node, Leaf):
            proof.append(_weights_step(node, case, classes))
        else:
            first = classes[node.first][0]
            second = classes[node.second][0]
            proof.append([first, second])
            together, apart = split(case, first, second)
            waiting.append((node.apart, apart, classes))
            if together is not None:
                joined_kind = len(case.kinds)
                waiting.append((node.together, together, [*classes, [joined_kind]]))
    return proof


def _weights_step(leaf: Leaf, case: ProofCase, classes: list[list[int]]) -> ProofStep:
    """The leaf's weights and cuts on the checker's kinds, with a price for the machines."""
    weights = [0] * len(case.kinds)
    for weight, kinds in zip(leaf.weights.tolist(), classes, strict=True):
        for kind in kinds:
            if case.demand[kind] > 0:
                weights[kind] = weight

    worth_of_all = case.total(weights)
    cuts = []
    for cut in leaf.cuts:
        members = []
        for index, times in cut.members:
            members += [classes[index][0]] * times
        cuts.append([cut.weight, *members])
        pairs = sum(case.demand[kind] for kind in members) // 2
        worth_of_all -= cut.weight * pairs

    # The highest price that leaves all items together worth more than 0.
    price = (worth_of_all - 1) // case.problem.machines
    for machine in case.machine_kinds():
        weights[machine] -= price
    if cuts:
        return {"weights": weights, "cuts": cuts}
    return {"weights": weights}
