"""The ways to look for a proof that a case has no plan, from the cheapest up.

The modules that use an LP are imported only when they are needed, since they are slow to load.
"""

from collections.abc import Callable
from typing import TypeAlias

from makespan.certify.case_splits import by_case_splits
from makespan.certify.steps import ARITHMETIC, Proof
from makespan.checker.certificate import ProofCase, StatedProblem, fails_by_arithmetic

Prover: TypeAlias = Callable[[ProofCase], Proof | None]

_SMALL_TREE = 60  # steps, which take about as long as one LP
_FEW_ITEMS = 30  # on so few, case splits may succeed where branch and price has failed


def by_arithmetic(root: ProofCase) -> Proof | None:
    if fails_by_arithmetic(root):
        return [ARITHMETIC]
    return None


def by_one_lp(root: ProofCase) -> Proof | None:
    from makespan.certify.machine_sets import by_machine_sets
    from makespan.certify.several_rules import by_several_rules
    from makespan.certify.weights import by_configurations

    return by_configurations(root, branch=False) or by_machine_sets(root) or by_several_rules(root)


def by_any_means(root: ProofCase) -> Proof | None:
    if proof := by_case_splits(root, _SMALL_TREE):
        return proof

    from makespan.certify.machine_sets import by_machine_sets
    from makespan.certify.several_rules import by_several_rules, has_such_rules
    from makespan.certify.weights import by_configurations

    if proof := by_machine_sets(root):
        return proof
    if has_such_rules(root):
        # The plain LP goes first, since its proof can be read by every version of the checker.
        proof = by_configurations(root, branch=False) or by_several_rules(root)
        if proof is not None:
            return proof
    if proof := by_configurations(root, branch=True):
        return proof
    if sum(root.demand) <= _FEW_ITEMS or _has_rules_beyond_the_lp(root.problem.stated):
        return by_case_splits(root)
    return None


def _has_rules_beyond_the_lp(stated: StatedProblem) -> bool:
    """Whether there are rules that case splits can use, and branch and price cannot."""
    rules = (stated.resources, stated.eligible, stated.apart, stated.setup_costs)
    return any(rules) or stated.has_move_budget
