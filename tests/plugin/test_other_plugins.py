import json
from importlib.metadata import version

import pytest

GROUPED = """
import pytest
@pytest.mark.xdist_group("db")
def test_db(): pass
def test_free(): pass
@pytest.mark.xdist_group(name="{}")
class TestMarked:
    def test_1(self): pass
    @pytest.mark.xdist_group("net")
    def test_2(self): pass
"""

# What pytest-xdist did to ids under --dist=loadgroup before its version 3.9.
OLD_XDIST = """
import pytest

def pytest_collection_modifyitems(items):
    for item in items:
        if mark := item.get_closest_marker("xdist_group"):
            item.__class__ = type("Old", (type(item),), {"nodeid": f"{item.nodeid}@{mark.args[0]}"})

@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    report.nodeid = item.nodeid
    return report
"""


@pytest.mark.parametrize("keep", ["file", "class", "order", "none"])
def test_tests_that_share_an_xdist_group_stay_together(suite, keep):
    suite.write("test_a.py", GROUPED.format("left"))
    suite.write("test_b.py", GROUPED.format("right"))
    shards = suite.shards(4, f"--makespan-keep={keep}")
    assert sorted([test.split("::")[1] for test in shard] for shard in shards) == [
        ["TestMarked"] * 4,
        ["test_db"] * 2,
        ["test_free"],
        ["test_free"],
    ]


@pytest.mark.long
def test_shards_under_xdist(suite):
    suite.timed(test_a=[1, 2, 3])
    options = "-n", "2", "--dist=loadgroup", "--makespan-store"
    runs = [suite.run(f"--makespan-shard={k}/2", *options) for k in (1, 2)]
    for k, shard in enumerate(suite.check(runs, suite.run()), start=1):
        stored = json.loads((suite.path / f".test_durations.shard-{k}-of-2").read_text())
        assert list(stored) == sorted(shard)
    assert runs[0].text.count("slowest shard predicted 3.00s") == 1
    empty = suite.run("--makespan-shard=4/4", "-n", "1")
    assert (empty.status, empty.passed) == (0, [])
    assert "is empty" in empty.text


def test_a_group_in_the_id_does_not_change_the_plan(suite):
    suite.write("test_a.py", "import pytest\n@pytest.mark.xdist_group('db')\ndef test(): pass")
    suite.timings.write_text('{"test_a.py::test@db": 3}')
    plain = suite.run("--makespan-shard=1/1")
    assert "predicted 3.00s" in plain.text
    suite.write("conftest.py", OLD_XDIST)
    assert suite.run("--makespan-shard=1/1").fingerprint == plain.fingerprint


def test_a_group_in_the_id_is_not_stored(suite):
    suite.write("test_a.py", "import pytest\n@pytest.mark.xdist_group('me@db:1')\ndef test(): pass")
    major, minor, *_ = version("pytest-xdist").split(".")
    if (int(major), int(minor)) >= (3, 9):
        suite.write("conftest.py", OLD_XDIST)
    suite.run("--makespan-store", "-n", "1", "--dist=loadgroup")
    assert list(json.loads(suite.timings.read_text())) == ["test_a.py::test"]


def test_each_shard_may_shuffle_with_its_own_seed(suite):
    suite.timed(test_a=[1] * 9, test_b=[1] * 3)
    runs = [
        suite.run(f"--makespan-shard={k}/3", f"--randomly-seed={k}", shuffle=True)
        for k in (1, 2, 3)
    ]
    shards = suite.check(runs, suite.run())
    for seed, shard in enumerate(shards, start=1):
        shuffled = suite.run(f"--randomly-seed={seed}", shuffle=True).passed
        assert shard == [test for test in shuffled if test in shard]
    assert any(shard != sorted(shard) for shard in shards)


def test_sharding_by_both_plugins_is_refused(suite):
    run = suite.run("--makespan-shard=1/2", "--splits=2", "--group=1")
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert "pytest-split" in run.text


def test_a_shard_of_pytest_split_stores_apart_too(suite):
    suite.timed(test_a=[1, 1])
    before = suite.timings.read_bytes()
    run = suite.run("--makespan-store", "--splits=2", "--group=2")
    assert suite.timings.read_bytes() == before
    assert list(json.loads((suite.path / ".test_durations.shard-2-of-2").read_text())) == run.passed


@pytest.mark.parametrize("options", [[], ["-n", "1"]])
def test_pytest_split_does_not_store_in_the_file_that_shards_plan_from(suite, options):
    suite.timed(test_a=[1, 1])
    before = suite.timings.read_bytes()
    run = suite.run("--makespan-shard=1/2", "--store-durations", *options)
    assert suite.timings.read_bytes() == before
    assert list(json.loads((suite.path / ".test_durations.shard-1-of-2").read_text())) == run.passed
    suite.run("--makespan-shard=1/2", "--store-durations", "--durations-path=theirs")
    assert list(json.loads((suite.path / "theirs").read_text())) == run.passed
