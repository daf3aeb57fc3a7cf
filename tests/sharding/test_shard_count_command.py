import random

import pytest

TEN = {f"t{number}": 60 for number in range(10)}


def count(shards, seconds, *words, status=0):
    shards.write("times.json", seconds)
    words = ["--timings=times.json", *words]
    return shards.run(*words, names=seconds, status=status, command="shard-count")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--deadline=10m", 1),
        ("--deadline=599", 2),
        ("--deadline=0:02:00", 5),
        ("--deadline=119", 10),
        ("--deadline=2m --workers=2", 3),
        ("--deadline=1m --workers=64", 1),
        ("--deadline=2m --speeds=1,2,2,9", 3),
        ("--deadline=30 --speeds=20", 1),
    ],
)
def test_it_prints_only_the_count(shards, words, expected):
    assert count(shards, TEN, *words.split()).stdout == f"{expected}\n"


@pytest.mark.parametrize("seed", range(8))
def test_that_many_shards_are_in_time_and_one_fewer_are_not(shards, seed):
    rng = random.Random(seed)
    seconds = {f"t{number}": rng.randint(1, 40) for number in range(12)}
    workers = f"--workers={1 + seed % 2}"
    total = int(count(shards, seconds, "--deadline=45", workers).stdout)
    shards.split(list(seconds), total, "--timings=times.json", workers)
    assert max(shards.predicted) <= 45
    shards.split(list(seconds), total - 1, "--timings=times.json", workers)
    assert max(shards.predicted) > 45


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("--deadline=59", 1, "'t0' alone takes 60.00s"),
        ("--deadline=2m --speeds=1,1", 1, "even with 2 shards, the slowest"),
        ("--deadline=0", 2, "more than 0"),
        ("--deadline=soon", 2, "soon"),
        ("--deadline=2GB", 2, "bytes"),
        ("--deadline=2m other", 2, "no name has a timing"),
    ],
)
def test_no_count_is_printed_where_there_is_none(shards, words, status, cause):
    run = count(shards, TEN, *words.split(), status=status)
    assert run.stdout == ""
    assert cause in run.stderr
