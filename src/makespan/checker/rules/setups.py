"""`setups`: a machine pays a setup's cost once if it has any job that needs it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction

from makespan.checker.amounts import written
from makespan.checker.arrays import distinct_pairs, sums_by, worded
from makespan.checker.fixed_point import Array, Number
from makespan.checker.groups import JobGroups, labels_of
from makespan.checker.instance import Allocation, Instance, LoadRuleCheck, RuleValues


@dataclass(frozen=True)
class SetupsCheck(LoadRuleCheck):
    """A job may need several setups. One that no job needs is never paid."""

    keyword = "setups"
    relation = "share a setup"

    costs: Array  # one for each setup, on the scale of the durations
    needs: JobGroups  # for each setup, the jobs that need it

    @classmethod
    def stated_work(cls, values: RuleValues) -> Sequence[Number]:
        setups: Sequence[tuple[Number, Collection[int]]] = values.given[cls.keyword]
        return [cost for cost, _ in setups]

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        setups: Sequence[tuple[Number, Collection[int]]] = values.given[cls.keyword]
        members = [jobs for _, jobs in setups]
        needs = JobGroups.of(members, instance.jobs, labels_of(setups))
        return instance.with_rule(cls(values.work[cls.keyword], needs))

    def share(self, solution: Allocation) -> Array:
        machines = solution.assignment[self.needs.jobs]
        payers, setups = distinct_pairs(machines, self.needs.groups)
        return sums_by(payers, self.costs[setups], solution.instance.machines)

    def most_work(self) -> int:
        return int(self.costs.sum())

    @classmethod
    def job_terms(cls, instance: Instance) -> Sequence[str]:
        rule = instance.find(cls)
        if rule is None:
            return ["needs no setup"] * instance.jobs

        def in_words(setups: tuple[int, ...]) -> str:
            if not setups:
                return "needs no setup"
            scaled = sorted(int(rule.costs[setup]) for setup in setups)
            costs = [written(Fraction(cost, instance.scale)) for cost in scaled]
            return "needs a setup of " + " and one of ".join(costs)

        return worded(rule.needs.groups_of_each(), in_words)

    @classmethod
    def job_groups(cls, instance: Instance) -> JobGroups:
        rule = instance.find(cls)
        if rule is None:
            return JobGroups.of([], instance.jobs)
        return rule.needs
