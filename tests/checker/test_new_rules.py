"""A rule that the proofs do not know never makes a verdict on a bound wrong."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest

from makespan.checker.bounds import judge_machine_bound, judge_makespan_bound
from makespan.checker.building import instance_of
from makespan.checker.instance import Allocation, LoadRuleCheck, RuleCheck
from makespan.checker.packing import UNDERSTOOD_LOAD_RULES
from makespan.checker.rules import OBJECTIVES, RULE_CHECKS, violations
from makespan.constraints import FORMS

DURATIONS = np.array([4, 2, 2])
UNDECIDED = (False, None)


class NeighboursCheck(RuleCheck):
    """The first two jobs share a machine, so the optimum on two machines is 6 and not 4."""

    keyword = "neighbours"

    @classmethod
    def add_to(cls, instance, values):
        return instance.with_rule(cls())

    def violations(self, solution, strictly):
        if solution.assignment[0] != solution.assignment[1]:
            yield "the neighbours are parted"


@dataclass
class DiscountCheck(LoadRuleCheck):
    """Each job takes this much less."""

    keyword = "discount"
    amount: int

    @classmethod
    def stated_work(cls, values):
        return [values.given[cls.keyword]]

    @classmethod
    def add_to(cls, instance, values):
        return instance.with_rule(cls(values.work[cls.keyword][0]))

    def share(self, solution):
        return -self.amount * solution.job_counts

    def most_work(self):
        return 0


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    for check in (NeighboursCheck, DiscountCheck):
        monkeypatch.setitem(RULE_CHECKS, check.keyword, check)


def test_a_rule_that_forbids_plans_applies_to_the_plan_and_to_counterexamples():
    instance = instance_of(DURATIONS, 2, {"neighbours": True}, str)
    parted, kept = np.array([0, 1, 1]), np.array([0, 0, 1])
    assert list(violations(Allocation(instance, parted))) == ["the neighbours are parted"]
    assert judge_makespan_bound(instance, Fraction(4), []).confirmed
    assert judge_makespan_bound(instance, Fraction(6), [parted, kept]) == UNDECIDED
    assert judge_makespan_bound(instance, Fraction(7), [parted, kept]).counterexample.makespan == 6


def test_no_proof_counts_under_a_rule_that_may_shorten_a_load():
    instance = instance_of(DURATIONS, 2, {"discount": 1, "deadline": 5}, str)
    assert judge_makespan_bound(instance, Fraction(4), [], lambda _: True) == UNDECIDED
    assert judge_machine_bound(instance, 2, [], lambda _: True) == UNDECIDED
    verdict = judge_makespan_bound(instance, Fraction(4), [np.array([0, 1, 1])])
    assert verdict.counterexample.makespan == 3


@pytest.mark.parametrize("bound", [4, 5])
def test_a_rule_without_a_check_leaves_every_bound_undecided(bound):
    instance = instance_of(DURATIONS, 2, {"unheard_of": 1, "deadline": 2 * bound - 1}, str)
    assert judge_makespan_bound(instance, Fraction(bound), [], lambda _: True) == UNDECIDED
    assert judge_machine_bound(instance, 2, [], lambda _: True) == UNDECIDED


def test_every_rule_of_a_plan_has_a_check():
    assert set(FORMS) <= RULE_CHECKS.keys() | OBJECTIVES


def test_every_share_of_a_load_is_known_to_the_proofs():
    """Teach `arithmetic`, `search` and `certificate` a new one before you list it."""
    shares = {check for check in RULE_CHECKS.values() if issubclass(check, LoadRuleCheck)}
    assert shares - {DiscountCheck} == set(UNDERSTOOD_LOAD_RULES)
