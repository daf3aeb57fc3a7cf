import json

import pytest
from click.testing import CliRunner

from makespan.cli.main import main

# Set-up, call and teardown are reported as taking 1, 2 and 4 seconds.
FIXED_TIMES = """
import pytest
@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    report.duration = {"setup": 1.0, "call": 2.0, "teardown": 4.0}[report.when]
    return report
"""
FRESH = {f"test_a.py::test_{i}": 7.0 for i in range(3)}


@pytest.fixture
def suite(suite):
    suite.timed(test_a=[1, 1, 1], test_b=[5])
    suite.write("conftest.py", FIXED_TIMES)
    return suite


def stored(path):
    return json.loads(path.read_text())


def merge(*arguments):
    return CliRunner().invoke(main, ["merge-durations", *map(str, arguments)])


@pytest.mark.parametrize("options", [[], ["-n", "2"], ["-n", "2", "--dist=each"]])
def test_all_phases_are_stored_and_other_entries_kept(suite, options):
    assert suite.run("--makespan-store", "test_a.py", *options).status == 0
    assert stored(suite.timings) == FRESH | {"test_b.py::test_0": 5}


def test_the_file_is_the_one_that_pytest_split_writes(suite):
    suite.write("test_é.py", "def test_z(): pass\ndef test_a(): assert False")
    suite.run("--store-durations", "--durations-path=theirs")
    suite.run("--makespan-store", "--makespan-durations=new/ours")
    assert (suite.path / "new/ours").read_bytes() == (suite.path / "theirs").read_bytes()


def test_shards_store_apart_and_one_command_merges(suite):
    before = suite.timings.read_bytes()
    runs = [
        suite.run(f"--makespan-shard={k}/4", "--makespan-store", "test_a.py") for k in range(1, 5)
    ]
    files = [suite.path / f".test_durations.shard-{k}-of-4" for k in range(1, 5)]
    assert suite.timings.read_bytes() == before
    assert [list(stored(file)) for file in files] == [run.passed for run in runs]
    assert merge(*files).exit_code == 0
    assert stored(suite.timings) == FRESH | {"test_b.py::test_0": 5}
    assert merge(*files, "--into", "new.json").exit_code == 0
    assert stored(suite.path / "new.json") == FRESH


def test_a_shard_refuses_to_store_in_a_file_that_is_planned_from(suite):
    files = "--makespan-durations=t.shard-1-of-2", "--makespan-durations=t"
    run = suite.run("--makespan-shard=1/2", "--makespan-store", *files)
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert "shards plan from it" in run.text


def test_a_junit_report_is_never_stored_into(suite):
    suite.write("report", "<testsuite/>")
    files = "--makespan-durations=report", "--makespan-durations=missing.xml"
    suite.run("--makespan-store", *files, "test_a.py")
    assert (suite.path / "report").read_text() == "<testsuite/>"
    assert stored(suite.timings) == FRESH | {"test_b.py::test_0": 5}


@pytest.mark.parametrize("option", ["--collect-only", "--setup-only", "--setup-plan", "-knothing"])
def test_runs_that_run_no_test_store_nothing(suite, option):
    before = suite.timings.read_bytes()
    suite.run("--makespan-store", option)
    assert suite.timings.read_bytes() == before


def test_an_interrupted_test_keeps_its_old_timing(suite):
    suite.write("test_b.py", "def test_0(): raise KeyboardInterrupt")
    suite.pytester.runpytest("--makespan-store", "-p", "no:randomly", no_reraise_ctrlc=True)
    assert stored(suite.timings) == FRESH | {"test_b.py::test_0": 5}


def test_subtests_count_once_and_a_faked_clock_not_at_all(suite):
    suite.write("conftest.py", FIXED_TIMES.replace("1.0", "1.7e9").replace("4.0", "-1.7e9"))
    suite.write(
        "test_b.py",
        "import unittest\nclass T(unittest.TestCase):\n  def test(self):\n"
        "    for i in range(3):\n      with self.subTest(i): pass",
    )
    suite.run("--makespan-store", "test_b.py")
    assert stored(suite.timings)["test_b.py::T::test"] == 2


@pytest.mark.parametrize("options", [[], ["-n", "1"]])
def test_every_attempt_at_a_rerun_test_counts(suite, options):
    suite.write("test_b.py", "tries = []\ndef test_0(): tries.append(1); assert len(tries) == 3")
    assert suite.run("--makespan-store", "--reruns=5", *options).status == 0
    assert stored(suite.timings) == FRESH | {"test_b.py::test_0": 21}


@pytest.mark.parametrize(
    "options", ["--makespan-store", "--makespan-shard=1/2", "--makespan-shard=1/2 -n 1"]
)
def test_a_corrupt_file_is_a_usage_error_and_is_left_alone(suite, options):
    suite.timings.write_text('{"a": 1')
    run = suite.run(*options.split())
    assert (run.status, run.passed) == (pytest.ExitCode.USAGE_ERROR, [])
    assert f"{suite.timings}: not valid JSON" in run.text
    assert suite.timings.read_text() == '{"a": 1'


def test_a_file_that_is_corrupted_during_the_run_is_left_alone(suite):
    suite.write("test_b.py", "import pathlib\ndef test(): pathlib.Path('t').write_text('<<<<')")
    run = suite.run("--makespan-store", "--makespan-durations=t")
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert "the timings were not stored" in run.text
    assert (suite.path / "t").read_text() == "<<<<"


def test_a_shard_refuses_to_overwrite_the_report_that_is_planned_from(suite):
    suite.write("r.xml", "<testsuite/>")
    run = suite.run("--makespan-shard=1/2", "--makespan-durations=r.xml", "--junitxml=./r.xml")
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert "other shards plan from" in run.text
    assert (suite.path / "r.xml").read_text() == "<testsuite/>"
