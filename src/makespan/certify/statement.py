"""A call's rules as the checker takes them."""

from collections.abc import Mapping

from makespan.constraints import checked_rules
from makespan.constraints.statement import Statement
from makespan.constraints.values import Rules
from makespan.model.workload import Workload


def stated_rules(workload: Workload, machines: int, arguments: Mapping[str, object]) -> Rules:
    """The rules that a plan for these keyword arguments would carry."""
    keywords = {key: value for key, value in arguments.items() if key != "deadline"}
    rules = Statement(workload.durations, checked_rules(workload, machines, keywords)).rules
    if "deadline" in arguments:
        rules["deadline"] = arguments["deadline"]
    return rules
