import json
import random
from bisect import bisect
from itertools import combinations, groupby

import pytest

from makespan.sharding.matching.collected.tests import weigh_collected
from makespan.sharding.matching.listed.names import weigh_listed
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.problem import ShardProblem
from makespan.sharding.timings.reports import TimingReport
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import microseconds
from timed_suites import bound, described, extra_pieces, pieces, planned, slowest


def timings(**files):
    """A file is a list of classes, and a class a list of seconds."""
    return {
        f"{file}::C{c:03}::t{t:03}": seconds
        for file, classes in files.items()
        for c, times in enumerate(classes)
        for t, seconds in enumerate(times)
    }


def random_timings(rng, files, classes, tests):
    def some(most, make):
        return [make() for _ in range(rng.randint(1, most))]

    def file():
        return some(classes, lambda: some(tests, lambda: rng.randint(1, rng.choice([3, 9, 60]))))

    return timings(**{f"f{i}": content for i, content in enumerate(some(files, file))})


def random_fixtures(rng, seconds):
    """Some for a file or class, and some for any tests of the suite."""
    tests, fixtures = list(seconds), []
    for _ in range(rng.randint(1, 5)):
        scope = rng.choice(tests)[: rng.choice([0, 0, 4, 8])]
        users = [test for test in tests if test.startswith(scope)]
        fixtures.append((rng.choice([2, 10, 80]), rng.sample(users, rng.randint(1, len(users)))))
    return fixtures


def runs(shard_of, depth):
    """The shards that each file (depth 1) or class (depth 2) passes through, in order."""
    return [
        [shard for shard, _ in groupby(map(shard_of.get, tests))]
        for _, tests in groupby(sorted(shard_of), key=lambda test: test.split("::")[:depth])
    ]


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize(("keep", "depth"), [("file", 1), ("class", 2)])
def test_few_consecutive_pieces_and_no_worse_than_order(seed, keep, depth):
    rng = random.Random(seed)
    seconds, shards = random_timings(rng, 6, 4, 6), rng.randint(1, 9)
    fixtures = random_fixtures(rng, seconds) if seed >= 40 else ()
    shard_of = planned(seconds, shards, keep, fixtures=fixtures)
    assert set(shard_of.values()) == set(range(min(shards, len(seconds))))
    assert sum(len(set(visited)) - 1 for visited in runs(shard_of, depth)) < shards
    in_order = slowest(seconds, planned(seconds, shards, "order", fixtures=fixtures), fixtures)
    is_consecutive = all(len(visited) == len(set(visited)) for visited in runs(shard_of, depth))
    limit = 1.01 * in_order if is_consecutive else 1.01 * in_order / 1.03
    assert slowest(seconds, shard_of, fixtures) <= limit


@pytest.mark.parametrize(("heavy", "expected"), [(60, 61), (120, 124)])
def test_a_cut_file_is_dealt_afresh_only_for_a_gain_of_over_3_percent(heavy, expected):
    seconds = timings(a=[[heavy] * 4 + [1] * 4])
    assert slowest(seconds, planned(seconds, 4)) == expected


@pytest.mark.parametrize("seed", range(40))
def test_order_is_the_best_consecutive_split(seed):
    rng = random.Random(seed)
    seconds = random_timings(rng, 3, 2, 3)
    shards = rng.randint(1, min(4, len(seconds)))
    fixtures = random_fixtures(rng, seconds) if seed >= 20 else ()
    best = min(
        slowest(seconds, {test: bisect(cuts, at) for at, test in enumerate(seconds)}, fixtures)
        for cuts in combinations(range(1, len(seconds)), shards - 1)
    )
    shard_of = planned(seconds, shards, "order", fixtures=fixtures)
    assert runs(shard_of, 0) == [list(range(shards))]
    assert slowest(seconds, shard_of, fixtures) == best


@pytest.mark.parametrize("seed", range(22))
@pytest.mark.parametrize("keep", ["file", "class", "order", "none"])
def test_groups_hold_no_shard_idles_and_collection_order_is_irrelevant(seed, keep):
    rng = random.Random(seed)
    seconds, shards = random_timings(rng, 6, 2, 3), rng.randint(1, 9)
    groups = {test: rng.choice("abc") for test in seconds if rng.random() < 0.3}
    fixtures = random_fixtures(rng, seconds) if seed >= 15 else ()
    shard_of = planned(seconds, shards, keep, groups, fixtures)
    placed = {(groups.get(test, test), shard) for test, shard in shard_of.items()}
    assert len(placed) == len(dict(placed))
    assert set(shard_of.values()) == set(range(min(shards, len(placed))))
    shuffled = dict(rng.sample(list(seconds.items()), len(seconds)))
    assert planned(shuffled, shards, keep, groups, fixtures) == shard_of


@pytest.mark.parametrize(
    ("files", "shards", "cut", "makespan"),
    [
        ({"a": [[3, 3]], "b": [[2, 2]], "c": [[1, 1]]}, 2, [], 6),
        ({"a": [[1] * 201], "b": [[1] * 199]}, 2, [], 201),  # within 1%
        ({"a": [[1] * 1000]}, 4, [4], 250),
        ({"a": [[1] * 10], "b": [[1] * 10], "c": [[1] * 10]}, 2, [2], 15),
        ({"a": [[1] * 12], **{f: [[1] * 7] for f in "bcde"}}, 4, [4], 10),  # one, not three
        ({"a": [[10]], "b": [[10]], "c": [[5, 5]]}, 2, [2], 15),
        ({"a": [[99]], "b": [[3, 3]], "c": [[1] * 4]}, 5, [3], 99),  # only to leave none idle
    ],
)
def test_no_more_files_are_cut_than_need_be(files, shards, cut, makespan):
    seconds = timings(**files)
    shard_of = planned(seconds, shards)
    assert [count for count in pieces(shard_of).values() if count > 1] == cut
    assert slowest(seconds, shard_of) == makespan


@pytest.mark.parametrize(
    ("files", "shards"),
    [
        ({"a": [[1] * 201, [1] * 199]}, 2),
        ({"a": [[1] * 7] * 2, "b": [[1] * 3], "c": [[1] * 3]}, 2),
        ({"a": [[99]], "b": [[1] * 9, [1]]}, 3),
    ],
)
def test_files_are_cut_between_classes_first(files, shards):
    shard_of = planned(timings(**files), shards)
    assert extra_pieces(shard_of) == 1
    assert all(len(visited) == 1 for visited in runs(shard_of, 2))


def test_a_file_is_cut_only_where_that_gains_more_than_its_fixture_costs():
    seconds = timings(a=[[1] * 10], b=[[1] * 2])
    users = [test for test in seconds if test.startswith("a")]
    assert slowest(seconds, planned(seconds, 2, fixtures=[(2, users)]), [(2, users)]) == 8
    seconds = timings(a=[[1] * 10], b=[[1] * 22])
    assert pieces(planned(seconds, 2, fixtures=[(20, users)])) == {"a": 1, "b": 1}


def test_files_that_share_a_group_stay_whole_where_they_fit():
    seconds = timings(**{file: [[1, 1, 1]] for file in "abcd"})
    groups = {"a::C000::t001": "db", "d::C000::t002": "db"}
    assert extra_pieces(planned(seconds, 2, groups=groups)) == 0


@pytest.mark.parametrize(
    ("untimed", "expected"),
    [("a::f[x::y]", 2), ("a::f[0]", 2), ("a::new", 4), ("a::C::f[1]", 4), ("c::f[1]", 8)],
)
def test_a_test_without_a_timing_gets_its_siblings(untimed, expected):
    known = {"a::f[1]": 1, "a::f[2]": 3, "a::g": 8, "b::f[1]": 20}
    stored = Timings(known | {"a::f[0]": 0, "a::f[vanished]": 500}, False)
    tests = weigh_collected(described([*known, untimed]), [stored])
    plan = plan_shards(ShardProblem(tests, 5))
    number = tests.names.index(untimed)
    assert plan.seconds[plan.shard_of[number]] == expected
    assert tests.is_timed.tolist() == [name != untimed for name in tests.names]


@pytest.mark.parametrize("seed", range(5))
def test_collected_and_listed_tests_with_the_same_times_get_the_same_plan(seed):
    seconds = random_timings(random.Random(seed), 6, 4, 6)
    ids = list(seconds)
    report = TimingReport("json", ids, microseconds(list(seconds.values())), {})
    collected = weigh_collected(described(ids), [Timings(seconds, False)])
    listed = weigh_listed(ids, [report])
    ours, theirs = (plan_shards(ShardProblem(tests, 3)) for tests in (collected, listed))
    assert ours.summary(2) == theirs.summary(2)


def test_groups_hold_for_tests_whose_places_are_unknown():
    tests = weigh_listed(list("abcdef"), [])._replace(groups={0: ["db"], 3: ["db"], 5: ["db"]})
    plan = plan_shards(ShardProblem(tests, 2))
    assert len(set(plan.shard_of[[0, 3, 5]])) == 1
    assert plan.seconds == [3, 3]


def test_speeds_are_refused_where_they_would_be_ignored():
    problem = ShardProblem(weigh_listed(["a", "b"], []), 2, keep="file", speeds=[1, 2])
    with pytest.raises(ValueError, match="speeds"):
        plan_shards(problem)


def test_extreme_timings_are_planned():
    shard_of = planned(timings(a=[[1e300, 1e-300, 10**30]]), 3)
    assert sorted(shard_of.values()) == [0, 1, 2]


@pytest.mark.parametrize(
    ("name", "consecutive"), [("hypha", [1.026, 1.063, 1.076]), ("sbi", [1.010, 1.082, 1.105])]
)
def test_real_suites(shared, name, consecutive):
    seconds = json.loads((shared / "durations" / f"{name}.json").read_text())
    for shards, ratio in zip([4, 8, 16], consecutive, strict=True):
        best, shard_of = bound(seconds, shards), planned(seconds, shards)
        assert slowest(seconds, shard_of) <= 1.01 * best
        assert extra_pieces(shard_of) < shards
        assert round(slowest(seconds, planned(seconds, shards, "order")) / best, 3) == ratio
