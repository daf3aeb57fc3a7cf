"""Plans a suite of which only the timings are known. Used by the benchmarks too."""

from collections import Counter

from makespan.readers.syntax.fixture_entries import SET_UP, Payment
from makespan.sharding.matching.collected.ids import file_of, function_of
from makespan.sharding.matching.collected.suite import CollectedTests, SourceScope
from makespan.sharding.matching.collected.tests import weigh_collected
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.problem import ShardProblem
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


def planned(seconds, shards, keep="file", groups=None, fixtures=()):
    """The shard of each test. A fixture is a pair of its seconds and its users."""
    payments = [Payment(str(n), SET_UP, "", cost) for n, (cost, _) in enumerate(fixtures)]
    users = {str(n): set(tests) for n, (_, tests) in enumerate(fixtures)}
    timings = Timings(seconds, False, payments, users)
    tests = weigh_collected(described(list(seconds), groups), [timings])
    plan = plan_shards(ShardProblem(tests, shards, keep))
    return dict(zip(seconds, plan.shard_of[tests.numbers].tolist(), strict=True))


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
