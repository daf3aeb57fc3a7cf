"""Which rules go with a deadline."""

import inspect

from makespan.api import fewest_machines
from makespan.constraints import FORMS
from makespan.constraints.values import Rules

PACKING_ARGUMENTS = frozenset(inspect.signature(fewest_machines).parameters)


def packing_rules(rules: Rules) -> Rules:
    """The deadline, and those of the rules that decide how many machines it needs."""
    return {
        argument: value
        for argument, value in rules.items()
        if argument in PACKING_ARGUMENTS and FORMS[argument].limits_plans
    }
