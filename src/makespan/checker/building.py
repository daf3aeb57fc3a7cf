"""Makes an `Instance` from a plan's rules, which are given as the keyword arguments of `solve`.

Jobs are referred to by index, and the form of the values has been checked. A list of groups or of
setups may have an attribute `labels`, for messages.
"""

from collections.abc import Callable, Mapping

from makespan.checker.fixed_point import Array, as_array, has_only_integers, to_integers
from makespan.checker.instance import Instance, LoadRuleCheck, RuleValues
from makespan.checker.rules import OBJECTIVES, RULE_CHECKS


def instance_of(
    durations: Array, machines: int, rules: Mapping[str, object], describe: Callable[[int], str]
) -> Instance:
    """`describe` gives the words by which a message refers to the job with an index."""
    given = {keyword: value for keyword, value in rules.items() if _is_given(value)}
    checks = [check for keyword, check in RULE_CHECKS.items() if keyword in given]
    unknown = given.keys() - RULE_CHECKS.keys() - OBJECTIVES

    # All that adds to a load must be on one scale.
    stated_work = {}
    for check in checks:
        if issubclass(check, LoadRuleCheck):
            numbers = check.stated_work(RuleValues(given, work={}))
            stated_work[check.keyword] = as_array(numbers)
    arrays = [durations, *stated_work.values()]
    scaled, scale = to_integers(*arrays)
    work = dict(zip(stated_work, scaled[1:], strict=True))

    instance = Instance(
        durations=scaled[0],
        machines=machines,
        scale=scale,
        is_whole=all(map(has_only_integers, arrays)),
        describe=describe,
        unknown_rules=tuple(sorted(unknown)),
    )
    for check in checks:
        instance = check.add_to(instance, RuleValues(given, work))
    return instance


def _is_given(value: object) -> bool:
    return value is not None and value is not False
