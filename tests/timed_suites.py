"""Plans a suite of which only the timings are known. Used by the benchmarks too."""

from collections import Counter

from makespan.readers.syntax.fixture_entries import SET_UP, Payment
from makespan.sharding.matching.collected.suite import CollectedTests, SourceScope
from makespan.sharding.matching.collected.tests import weigh_collected
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.problem import ShardProblem
from makespan.sharding.timings.stored import Timings


def described(ids, groups=None):
    """Tests that stand in their files in the order of their ids. `groups` has a name by id."""
    lines = {test: line for line, test in enumerate(sorted(ids))}
    scopes, starts = {}, {}
    for test, line in lines.items():
        file, *classes, _ = test.partition("[")[0].split("::")
        start = starts.setdefault((file, *classes[:1]), line)
        scopes[test] = SourceScope(file, classes[0], start) if classes else SourceScope(file)
    named = {index: [groups[test]] for index, test in enumerate(ids) if test in (groups or ())}
    return CollectedTests(ids, [scopes[test] for test in ids], [lines[test] for test in ids], named)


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
        loads.update(dict.fromkeys(map(shard_of.get, users), cost))
    return max(loads.values())


def bound(seconds, shards):
    return max(sum(seconds.values()) / shards, *seconds.values())


def pieces(shard_of):
    """For each file, the number of shards that run some of it."""
    return Counter(file for file, _ in {(t.partition("::")[0], s) for t, s in shard_of.items()})


def extra_pieces(shard_of):
    return sum(count - 1 for count in pieces(shard_of).values())
