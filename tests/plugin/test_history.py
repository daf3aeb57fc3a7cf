"""Timings survive slow runs, failures and skips, in real runs of pytest."""

import json
import re

import pytest
from click.testing import CliRunner

from makespan.cli.main import main

# Each call is reported as taking $SECONDS, and the other phases no time.
FIXED_TIMES = """
import os, pytest
@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    report.duration = float(os.environ["SECONDS"]) if report.when == "call" else 0.0
    return report
"""
PASSES = "def test(): pass"
DOES_NOT_PASS = {
    "failure": "def test(): assert False",
    "skip": "def test(): pytest.skip()",
    "skip mark": "@pytest.mark.skip\ndef test(): pass",
    "xfail call": "def test(): pytest.xfail()",
    "xfail call beside a mark": "@pytest.mark.xfail(False, reason='r')\ndef test(): pytest.xfail()",
    "set-up": "@pytest.fixture\ndef f(): 1 / 0\ndef test(f): pass",
    "teardown": "@pytest.fixture\ndef f(): yield; 1 / 0\ndef test(f): pass",
}
TEST = "test_a.py::test"


@pytest.fixture
def store(suite, monkeypatch):
    suite.write("conftest.py", FIXED_TIMES)

    def store(source, seconds, *options, shards=0, flag="--makespan-store"):
        """Run the source, whole or in shards that are then merged, and return its test's entry."""
        suite.write("test_a.py", f"import pytest\n{source}")
        monkeypatch.setenv("SECONDS", str(seconds))
        if shards:
            for k in range(1, shards + 1):
                suite.run(flag, f"--makespan-shard={k}/{shards}", *options)
            files = map(str, suite.path.glob("*.shard-*"))
            assert CliRunner().invoke(main, ["merge-durations", *files]).exit_code == 0
        else:
            suite.run(flag, *options)
        return json.loads(suite.timings.read_text()).get(TEST)

    return store


@pytest.mark.parametrize("shards", [0, 1])
@pytest.mark.parametrize("kind", DOES_NOT_PASS)
def test_only_a_pass_replaces_a_passing_time(suite, store, kind, shards):
    suite.timings.write_text(json.dumps({TEST: 8}))
    store(DOES_NOT_PASS[kind], 1, shards=shards)
    assert json.loads(suite.timings.read_text()) == {TEST: 8}


@pytest.mark.long
@pytest.mark.parametrize("options", ["-n 1", "--reruns=2", "-n 1 --reruns=2"])
def test_under_xdist_and_reruns(store, options):
    flaky = "tries = []\ndef test(): tries.append(1); assert len(tries) == 2"
    assert store(PASSES, 8, *options.split()) == 8
    assert store(DOES_NOT_PASS["failure"], 1, *options.split()) == 8
    assert store(flaky, 2, *options.split()) == (4 if "reruns" in options else 8)


@pytest.mark.parametrize(("body", "entry"), [("assert i", 8), ("i or pytest.skip()", 1)])
def test_a_failed_subtest_is_a_failure_and_a_skipped_one_is_no_skip(store, body, entry):
    if not hasattr(pytest, "Subtests"):
        pytest.skip("pytest has had subtests since release 9")
    store(PASSES, 8)
    source = f"def test(subtests):\n  for i in range(2):\n    with subtests.test(): {body}"
    assert store(source, 1) == entry


def test_an_expected_failure_is_the_tests_usual_run(store):
    store(PASSES, 8)
    assert store("@pytest.mark.xfail\ndef test(): assert False", 1) == 1


@pytest.mark.parametrize(("on_class", "on_method"), [("@expected", ""), ("", "@expected")])
def test_so_is_an_expected_failure_in_unittest(suite, store, on_class, on_method):
    source = (
        "from unittest import TestCase, expectedFailure as expected\n"
        f"{on_class}\nclass Case(TestCase):\n  {on_method}\n  def test(self): assert False"
    )
    store(source, 8)
    store(source, 3)
    assert json.loads(suite.timings.read_text()) == {"test_a.py::Case::test": 3}


def test_a_test_that_always_works_before_it_gives_up_keeps_its_time(suite, store):
    for _ in range(2):
        store(DOES_NOT_PASS["xfail call"], 8, "--makespan-history=2")
    assert "predicted 8.00s" in suite.run("--makespan-shard=1/1").text


def test_a_shard_that_had_no_timings_still_tells_of_its_failures(suite, store):
    store(DOES_NOT_PASS["failure"], 1, shards=1)
    suite.write("other", json.dumps({TEST: 8}))
    CliRunner().invoke(main, ["merge-durations", ".test_durations.shard-1-of-1", "--into=other"])
    assert json.loads((suite.path / "other").read_text()) == {TEST: 8}
    files = "--makespan-durations=other", "--makespan-durations=.test_durations.shard-1-of-1"
    assert "predicted 8.00s" in suite.run("--makespan-shard=1/1", *files).text


@pytest.mark.parametrize("shards", [0, 2])
@pytest.mark.long
def test_the_entry_is_the_median_of_the_last_passes(store, shards):
    def run(source, seconds):
        return store(source, seconds, "--makespan-history=3", shards=shards)

    assert run(DOES_NOT_PASS["failure"], 50) == 50
    assert [run(PASSES, seconds) for seconds in (2, 4, 90)] == [2, 3, 4]
    assert run(DOES_NOT_PASS["failure"], 50) == 4
    assert run(PASSES, 5) == 5


@pytest.mark.long
def test_pytest_split_reads_and_rewrites_a_file_with_a_history(suite, store):
    for seconds in (2, 2, 90):
        store(PASSES, seconds, "--makespan-history=5")
    assert "estimated duration: 2.00s" in suite.run("--splits=1", "--group=1").text
    assert store(PASSES, 20, flag="--store-durations") == 20
    assert "predicted 20.00s" in suite.run("--makespan-shard=1/1").text
    assert store(PASSES, 30) == 25


@pytest.mark.parametrize("shards", [0, 1])
@pytest.mark.long
def test_a_skip_that_lasts_for_the_whole_history_costs_nothing(suite, store, shards):
    def predicted_after(source):
        seconds = 8 if source is PASSES else 1
        assert store(source, seconds, "--makespan-history=2", shards=shards) == 8
        return float(re.search(r"predicted ([\d.]+)s", suite.run("--makespan-shard=1/1").text)[1])

    skip = DOES_NOT_PASS["skip"]
    sources = [PASSES, skip, DOES_NOT_PASS["failure"], skip, skip, skip, PASSES]
    assert list(map(predicted_after, sources)) == [8, 8, 8, 8, 0, 0, 8]
