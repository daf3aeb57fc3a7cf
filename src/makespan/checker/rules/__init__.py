"""The checker's opinion on each rule, in a file of its own.

A new rule that only forbids some plans needs a `RuleCheck` and a line in `_CHECKS`, and no more.
The proofs of bounds then ignore it, which is sound, and every counterexample must keep it.
"""

from collections.abc import Iterator

from makespan.checker.instance import Allocation, RuleCheck
from makespan.checker.rules.apart import ApartCheck
from makespan.checker.rules.contiguous import ContiguousCheck
from makespan.checker.rules.deadline import DeadlineCheck
from makespan.checker.rules.eligible import EligibleCheck
from makespan.checker.rules.equal_counts import EqualCountsCheck
from makespan.checker.rules.initial_loads import InitialLoadsCheck
from makespan.checker.rules.max_jobs import MaxJobsCheck
from makespan.checker.rules.moves import MaxMovesCheck, MoveCostsCheck, PreviousCheck
from makespan.checker.rules.pinned import PinnedCheck
from makespan.checker.rules.resources import ResourcesCheck
from makespan.checker.rules.setups import SetupsCheck
from makespan.checker.rules.speeds import SpeedsCheck
from makespan.checker.rules.together import TogetherCheck

# In the order in which they are read, and in which their violations are reported.
_CHECKS: list[type[RuleCheck]] = [
    InitialLoadsCheck,
    SetupsCheck,
    SpeedsCheck,
    MaxJobsCheck,
    EqualCountsCheck,
    ContiguousCheck,
    PinnedCheck,
    TogetherCheck,
    ApartCheck,
    EligibleCheck,
    DeadlineCheck,
    ResourcesCheck,
    PreviousCheck,
    MoveCostsCheck,
    MaxMovesCheck,
]
RULE_CHECKS = {check.keyword: check for check in _CHECKS}

# These keywords only choose among plans of equal makespan, so there is nothing to check.
OBJECTIVES = frozenset({"level"})


def violations(solution: Allocation, strictly: bool = False) -> Iterator[str]:
    """Every way in which the solution breaks a rule of its instance.

    A sum of long floats that is within a rounding of its limit passes, unless `strictly`.
    """
    for rule in solution.instance.rules:
        yield from rule.violations(solution, strictly)
