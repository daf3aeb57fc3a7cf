"""`previous`, `move_costs` and `max_moves`: what it costs to change an earlier plan.

The three share a file because the costs and their budget must be on one scale.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from makespan.checker.amounts import LimitedAmount, limited_amount, written
from makespan.checker.arrays import NONE, machine_of_each, worded
from makespan.checker.fixed_point import Number
from makespan.checker.instance import Allocation, Instance, RuleCheck, RuleValues


class PreviousCheck(RuleCheck):
    """The jobs' earlier machines. No plan can break this rule; `Allocation.moved` applies it."""

    keyword = "previous"

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        machine_of: Mapping[int, int] = values.given[cls.keyword]
        previous = machine_of_each(machine_of, instance.jobs)
        return _with_move_costs(replace(instance, previous=previous), values)

    @classmethod
    def job_terms(cls, instance: Instance) -> Sequence[str]:
        if instance.previous is None:
            return [_origin_in_words(NONE)] * instance.jobs
        return worded(instance.previous.tolist(), _origin_in_words)


class MoveCostsCheck(RuleCheck):
    """What moving each job costs. No plan can break this rule; `Allocation.moves` applies it."""

    keyword = "move_costs"

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        return _with_move_costs(instance, values)

    @classmethod
    def job_terms(cls, instance: Instance) -> Sequence[str]:
        costs = instance.move_costs
        if costs is None:
            return ["costs 1 to move"] * instance.jobs
        return worded(costs.uses.tolist(), lambda cost: f"costs {costs.written(cost)} to move")


@dataclass(frozen=True)
class MaxMovesCheck(RuleCheck):
    """The moves may cost no more than a budget."""

    keyword = "max_moves"

    costs: LimitedAmount  # its one capacity is the budget

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        if instance.move_costs is None:  # without a plan before, nothing moves
            return instance
        return instance.with_rule(cls(instance.move_costs))

    def budget(self, strictly: bool = False) -> int:
        """The most that the moves may cost, on the scale of the costs."""
        return int(self.costs.limits(strictly)[0])

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        spent = self.costs.uses[solution.moved].sum()
        if spent > self.budget(strictly):
            limit = self.costs.written(self.costs.capacities[0])
            yield f"the moves cost {written(solution.moves)}, but max_moves is {limit}"

    @classmethod
    def limits(cls, instance: Instance) -> Sequence[LimitedAmount]:
        rule = instance.find(cls)
        if rule is None:
            return ()
        return [rule.costs]


def _with_move_costs(instance: Instance, values: RuleValues) -> Instance:
    if instance.move_costs is not None:
        return instance
    costs: Sequence[Number] = values.given.get("move_costs", [1] * instance.jobs)
    budgets: list[Number] = []
    if "max_moves" in values.given:
        budgets.append(values.given["max_moves"])
    return replace(instance, move_costs=limited_amount("moves", costs, budgets))


def _origin_in_words(machine: int) -> str:
    if machine == NONE:
        return "is new"
    return f"was on machine {machine + 1}"
