"""Plans a suite of which only the timings are known. Used by the benchmarks too."""

from collections import Counter

from makespan.formats.timings import Timings
from pytest_makespan.planning.plan import make_plan
from pytest_makespan.planning.suite import Test


def described(ids, groups=None):
    """Tests that stand in their files in the order of their ids."""
    tests, places = [], {}
    for line, test in enumerate(sorted(ids)):
        file, *scopes, _ = test.partition("[")[0].split("::")
        scope = scopes[0] if scopes else ""
        place = places.setdefault((file, scope), line) if scope else line
        tests.append(Test(file, place, scope, line, test, (groups or {}).get(test, ())))
    return tests


def planned(seconds, shards, keep="file", groups=None):
    """The shard of each test."""
    return make_plan(described(seconds, groups), [Timings(seconds, False)], shards, keep).shard_of


def slowest(seconds, shard_of):
    loads = Counter()
    for test, shard in shard_of.items():
        loads[shard] += seconds[test]
    return max(loads.values())


def bound(seconds, shards):
    return max(sum(seconds.values()) / shards, *seconds.values())


def pieces(shard_of):
    """For each file, the number of shards that run some of it."""
    return Counter(file for file, _ in {(t.partition("::")[0], s) for t, s in shard_of.items()})


def extra_pieces(shard_of):
    return sum(count - 1 for count in pieces(shard_of).values())
