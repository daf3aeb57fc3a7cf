"""`speeds`: a machine's time is its work divided by its speed."""

from collections.abc import Sequence
from dataclasses import replace

from makespan.checker.fixed_point import Number, exact
from makespan.checker.instance import Instance, RuleCheck, RuleValues


class SpeedsCheck(RuleCheck):
    """The machines' speeds. No plan can break this rule; `Instance.time` applies it."""

    keyword = "speeds"

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        stated: Sequence[Number] = values.given[cls.keyword]
        speeds = [exact(speed) for speed in stated]
        # A plan with speeds states its times as floats, even if all its numbers are integers.
        return replace(instance, speeds=speeds, is_whole=False)
