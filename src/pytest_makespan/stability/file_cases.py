"""Lets the cases that come from files stay split when a file is added or deleted.

Such a function is planned by its *stored* ids, which all shards read alike, whatever files each of
them finds. A stored case that is not collected keeps its place in the plan. All new cases go with
one stored case. So the plan does not depend on the collected ids at all, and an id has the same
shard on every runner.

That loses no case as long as each has the same id in every process, or never a stored one. It would
lose a case whose id is a stored one in only some processes, as where it holds a die's roll. So this
is done only where the source shows that the ids come from files, and from nothing else.
"""

import re
from collections.abc import Mapping

import pytest

from makespan.sharding.matching.collected.suite import CollectedTests
from pytest_makespan.stability.parameter_source import ParameterOrigin

# Runners may keep the checkout in different places, and then spell such an id differently.
_ABSOLUTE_PATH = re.compile(r"(?:\A|[^\w.])/|[A-Za-z]:[\\/]")


def can_plan_by_stored_ids(config: pytest.Config, origin: ParameterOrigin, ids: list[str]) -> bool:
    """Whether the cases come from files, and the run does not pick among them.

    A stored case that is left out would still weigh in the plan, since another runner may lack it.
    """
    if not origin.is_from_files or _picks_by_name(config):
        return False
    if origin.has_case_marks and config.getoption("markexpr", None):
        return False
    parameters = (test.partition("[")[-1] for test in ids)
    return not any(map(_ABSOLUTE_PATH.search, parameters))


def plan_by_stored_ids(
    tests: CollectedTests, members: list[int], stored: Mapping[str, float]
) -> None:
    """Make the `stored` cases the jobs of the function whose selected cases are `members`."""
    quickest = min(stored, key=lambda test: (stored[test], test))
    for index in members:
        if tests.ids[index] not in stored:
            tests.ids[index] = quickest
    present = {tests.ids[index] for index in members}
    for test in stored.keys() - present:
        tests.absent[test] = members[0]


def _picks_by_name(config: pytest.Config) -> bool:
    if any(config.getoption(name, None) for name in ("keyword", "deselect", "lf", "stepwise")):
        return True
    return any("[" in str(argument) for argument in config.args)
