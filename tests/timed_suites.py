"""Plans a suite of which only the timings are known. Used by the benchmarks too."""

from collections import Counter

import numpy as np

from makespan.readers.syntax.fixture_entries import SET_UP, Payment
from makespan.sharding.matching.collected.ids import file_of, function_of
from makespan.sharding.matching.collected.suite import CollectedTests, SourceScope
from makespan.sharding.matching.collected.tests import weigh_collected
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.problem import NO_SHARD, ShardProblem
from makespan.sharding.timings.stored import Timings


def described(ids, groups=None):
    """Tests that stand in their files in the order of their ids. `groups` has a name by id."""
    groups = groups or {}
    lines = {test: line for line, test in enumerate(sorted(ids))}
    scopes = {}
    class_lines = {}
    for test, line in lines.items():
        file, *classes, _function = function_of(test).split("::")
        scopes[test] = SourceScope(file)
        if classes:
            class_line = class_lines.setdefault((file, classes[0]), line)
            scopes[test] = SourceScope(file, classes[0], class_line)
    return CollectedTests(
        ids=ids,
        scopes=[scopes[test] for test in ids],
        lines=[lines[test] for test in ids],
        groups={index: [groups[test]] for index, test in enumerate(ids) if test in groups},
    )


def planned(seconds, shards, keep="file", groups=None, fixtures=(), **options):
    """The shard of each test. A fixture is a pair of its seconds and its users."""
    plan = plan_of(seconds, shards, keep, groups, fixtures, **options)
    return dict(zip(seconds, plan.shard_of[plan.problem.tests.numbers].tolist(), strict=True))


def plan_of(seconds, shards, keep="file", groups=None, fixtures=(), previous=None, **options):
    """`previous` has the shards of some tests, and the options are those of `ShardProblem`."""
    payments = [Payment(str(n), SET_UP, "", cost) for n, (cost, _) in enumerate(fixtures)]
    users = {str(n): set(tests) for n, (_, tests) in enumerate(fixtures)}
    timings = Timings(seconds, False, payments, users)
    tests = weigh_collected(described(list(seconds), groups), [timings])
    if previous is not None:
        options["previous"] = np.array([previous.get(name, NO_SHARD) for name in tests.names])
    return plan_shards(ShardProblem(tests, shards, keep, **options))


def slowest(seconds, shard_of, fixtures=()):
    loads = Counter()
    for test, shard in shard_of.items():
        loads[shard] += seconds[test]
    for cost, users in fixtures:
        for shard in {shard_of[test] for test in users}:
            loads[shard] += cost
    return max(loads.values())


def bound(seconds, shards):
    return max(sum(seconds.values()) / shards, *seconds.values())


def pieces(shard_of):
    """For each file, the number of shards that run some of it."""
    files_on_shards = {(file_of(test), shard) for test, shard in shard_of.items()}
    return Counter(file for file, _ in files_on_shards)


def extra_pieces(shard_of):
    return sum(count - 1 for count in pieces(shard_of).values())
