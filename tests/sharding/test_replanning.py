"""Plans that start from an earlier one, and shards with workers."""

import math
import random
from itertools import product

import pytest

from timed_suites import bound, extra_pieces, plan_of, planned, slowest

KEEPS = ["file", "class", "order", "none"]


def random_suite(rng, files, tests):
    return {
        f"f{file:02}::C{test // 3:02}::t{test:02}": round(rng.lognormvariate(0, 1), 3) + 0.001
        for file in range(files)
        for test in range(rng.randint(1, tests))
    }


def noisy(rng, seconds, noise):
    return {test: round(time * rng.lognormvariate(0, noise), 6) for test, time in seconds.items()}


def moved(before, after):
    return [test for test in after if before.get(test, after[test]) != after[test]]


def all_assignments(tests, shards):
    for choice in product(range(shards), repeat=len(tests)):
        yield dict(zip(tests, choice, strict=True))


def time_on_workers(seconds, shard_of, workers):
    """By brute force, with each shard's tests split over its workers as well as can be."""
    times = []
    for shard in set(shard_of.values()):
        own = [test for test in shard_of if shard_of[test] == shard]
        times.append(min(slowest(seconds, split) for split in all_assignments(own, workers)))
    return max(times)


@pytest.mark.parametrize("seed", range(25))
def test_the_moves_are_the_fewest_that_reach_the_gap(seed):
    rng = random.Random(seed)
    seconds = {f"f::t{test}": rng.randint(1, 30) for test in range(7)}
    before = {test: number % 3 for number, test in enumerate(rng.sample(sorted(seconds), 7))}
    after = planned(seconds, 3, "none", previous=before, gap=0.1)

    plans = [plan for plan in all_assignments(seconds, 3) if len(set(plan.values())) == 3]
    optimum = min(slowest(seconds, plan) for plan in plans)
    assert slowest(seconds, after) <= 1.1 * optimum
    surely_within = 1.1 * optimum / 1.01
    fewest = min(
        len(moved(before, plan)) for plan in plans if slowest(seconds, plan) <= surely_within
    )
    assert len(moved(before, after)) <= fewest


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(n, marks=pytest.mark.long) for n in range(2, 20))]
)
@pytest.mark.parametrize("keep", KEEPS)
def test_after_any_change_the_plan_is_good_and_then_stays(seed, keep):
    rng = random.Random(seed)
    old = random_suite(rng, 6, 8)
    before = planned(old, rng.randint(2, 5), keep)
    seconds = noisy(rng, old | random_suite(rng, 7, 5), 0.3)
    seconds = {test: time for test, time in seconds.items() if rng.random() > 0.1}
    shards = rng.randint(2, 5)
    groups = dict.fromkeys(rng.sample(sorted(seconds), 3), "tied")
    fixtures = [(2, rng.sample(sorted(seconds), 5))] if seed % 2 else ()
    rules = {"groups": groups, "fixtures": fixtures, "workers": 2 if seed % 3 == 1 else 1}

    plan = plan_of(seconds, shards, keep, previous=before, **rules)
    assert max(plan.seconds) <= 1.02 * max(plan_of(seconds, shards, keep, **rules).seconds) + 1e-6
    after = dict(zip(plan.problem.tests.names, plan.shard_of.tolist(), strict=True))
    assert set(after.values()) == set(range(shards))
    assert len({after[test] for test in groups}) == 1
    assert planned(seconds, shards, keep, previous=after, **rules) == after
    if keep == "order":
        in_order = [shard for test, shard in after.items() if test not in groups]
        assert in_order == sorted(in_order)


@pytest.mark.parametrize("keep", KEEPS)
def test_nothing_moves_within_the_gap(keep):
    rng = random.Random(0)
    seconds = random_suite(rng, 30, 12)
    before = planned(seconds, 4, keep)
    assert planned(noisy(rng, seconds, 0.01), 4, keep, previous=before) == before
    assert planned(noisy(rng, seconds, 0.2), 4, keep, previous=before, gap=0.5) == before


@pytest.mark.parametrize("keep", ["file", "class", "none"])
@pytest.mark.parametrize("new", ["f03::C00::t99", "new::C00::t00"])
def test_a_new_test_moves_none_even_from_a_plan_at_its_limit(keep, new):
    seconds = {f"f{file:02}::C00::t{test:02}": 1.0 for file in range(4) for test in range(25)}
    seconds["f03::C00::t00"] = 1.65  # 1.9% above the mean
    before = {test: int(test[1:3]) for test in seconds}
    after = planned(seconds | {new: 1.0}, 4, keep, previous=before)
    assert moved(before, after) == []
    assert after[new] != 3


def test_new_tests_join_their_file_and_a_new_file_stays_whole():
    seconds = {f"f{file}::t{test}": 10.0 for file in range(4) for test in range(10)}
    before = planned(seconds, 4)
    new = dict.fromkeys(["f1::t3b", "f2::u", "g::a", "g::b"], 0.5)
    after = planned(seconds | new, 4, previous=before)
    assert moved(before, after) == []
    assert extra_pieces(after) == 0


def test_a_small_file_moves_whole_rather_than_a_test_of_a_large_one():
    sizes = {"a": 20, "b": 2, "c": 18}
    seconds = {f"{file}::t{test:02}": 1.0 for file in sizes for test in range(sizes[file])}
    before = {test: int(test.startswith("c")) for test in seconds}
    assert moved(before, planned(seconds, 2, previous=before)) == ["b::t00", "b::t01"]


@pytest.mark.parametrize("keep", ["file", "none"])
def test_one_more_shard_takes_only_its_share_and_one_fewer_moves_only_its_tests(keep):
    seconds = {f"f{file:02}::t{test}": 1.0 for file in range(20) for test in range(3)}
    four = planned(seconds, 4, keep)
    five = planned(seconds, 5, keep, previous=four)
    assert len(moved(four, five)) == 12
    again = planned(seconds, 4, keep, previous=five)
    assert {five[test] for test in moved(five, again)} == {4}
    assert slowest(seconds, again) == 15


@pytest.mark.parametrize("keep", KEEPS)
def test_an_infinite_gap_moves_nothing_whatever_is_left(keep):
    rng = random.Random(0)
    seconds = random_suite(rng, 8, 6)
    before = planned(seconds, 5, keep)
    assert planned(noisy(rng, seconds, 2), 5, keep, previous=before, gap=math.inf) == before
    last = {test: 1.0 for test in seconds if before[test] == 4}
    assert set(planned(last, 5, keep, previous=before, gap=math.inf).values()) == {4}


def test_in_order_a_boundary_shifts_only_as_far_as_it_must():
    seconds = {f"f::t{test:03}": 1.0 for test in range(300)}
    before = planned(seconds, 3, "order")
    seconds["f::t000"] = 7.0
    after = planned(seconds, 3, "order", previous=before)
    assert moved(before, after) == ["f::t098", "f::t099"]


def test_speeds_count_in_the_gap():
    seconds = {f"f::t{test:02}": 1.0 for test in range(30)}
    even = planned(seconds, 2, "none")
    after = planned(seconds, 2, "none", previous=even, speeds=[1, 2])
    assert len(moved(even, after)) == 5
    assert sum(after.values()) == 20


@pytest.mark.parametrize("keep", ["file", "class", "none"])
def test_long_tests_are_spread_over_the_workers_of_all_shards(keep):
    seconds = {f"a::C::t{test}": 10.0 for test in range(3)}
    seconds |= {f"b::C::t{test:02}": 1.0 for test in range(30)}
    by_sums = {test: int(test.startswith("b")) for test in seconds}  # this takes 20 s
    for previous in (None, by_sums):
        assert plan_of(seconds, 2, keep, workers=2, previous=previous).seconds == [15, 15]


@pytest.mark.parametrize("seed", range(15))
def test_the_time_on_workers_is_predicted_and_near_the_optimum(seed):
    rng = random.Random(seed)
    seconds = {f"f{test % 3}::t{test}": rng.randint(1, 30) for test in range(6)}
    plan = plan_of(seconds, 2, "none", workers=2)
    real = time_on_workers(seconds, planned(seconds, 2, "none", workers=2), 2)
    assert max(plan.seconds) == pytest.approx(real, rel=0.005)
    optimum = min(slowest(seconds, split) for split in all_assignments(seconds, 4))
    assert real <= 1.01 * optimum


def test_each_worker_pays_for_a_fixture():
    seconds = {f"f::t{test}": 5.0 for test in range(4)}
    assert plan_of(seconds, 1, fixtures=[(3, list(seconds))], workers=2).seconds == [13]


def test_files_stay_whole_where_the_workers_have_enough_small_tests():
    seconds = random_suite(random.Random(0), 60, 20)
    plan = plan_of(seconds, 3, workers=4)
    assert max(plan.seconds) <= 1.01 * bound(seconds, 12)
    assert extra_pieces(planned(seconds, 3, workers=4)) == 0
