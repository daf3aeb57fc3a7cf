"""The plugin's records, as `makespan check-shards` judges them."""

import json

import pytest
from click.testing import CliRunner

import makespan.cli.commands.check_shards  # noqa: F401  (pytester forgets later imports)
from makespan.cli.main import main

PLAIN = "def test_0(): pass\ndef test_1(): pass\n"
WORKERS = [pytest.param([], id="alone"), pytest.param(["-n2"], id="xdist", marks=pytest.mark.long)]


def run_shard(suite, number, total, *options, process=False):
    own = [f"--makespan-shard={number}/{total}", f"--makespan-output=records/{number}.json"]
    return suite.run(*own, *options, process=process)


def run_all(suite, total, *options, process=False):
    return [run_shard(suite, k + 1, total, *options, process=process) for k in range(total)]


def check(suite, status):
    paths = map(str, (suite.path / "records").glob("*.json"))
    result = CliRunner().invoke(main, ["check-shards", *paths], catch_exceptions=False)
    assert result.exit_code == status, result.stdout
    return result.stdout


@pytest.mark.parametrize("workers", WORKERS)
def test_every_outcome_counts_as_a_run(suite, workers):
    suite.write(
        "test_a.py",
        """import pytest
@pytest.fixture
def broken(): raise OSError
@pytest.fixture
def messy():
    yield
    raise OSError
def test_passes(): pass
def test_fails(): assert False
def test_set_up_fails(broken): pass
def test_teardown_fails(messy): pass
def test_skips(): pytest.skip()
@pytest.mark.skip
def test_is_marked(): pass
@pytest.mark.xfail
def test_is_expected_to_fail(): assert False
def test_subtests(request):
    if pytest.version_tuple >= (9,):
        for n in range(3):
            with request.getfixturevalue("subtests").test(n=n): pass
""",
    )
    run_all(suite, 2, *workers)
    said = check(suite, 0)
    assert "8 tests ran once, on 2 shards" in said
    assert "(3 failed, 2 passed, 3 skipped)" in said


@pytest.mark.parametrize("workers", WORKERS)
def test_the_attempts_at_a_flaky_test_are_one_run(suite, workers):
    source = "tries = []\ndef test_0(): tries.append(1); assert len(tries) == 3\ndef test_1(): 1/0"
    suite.write("test_a.py", source)
    run_all(suite, 1, "--reruns=2", *workers)
    assert "(1 failed, 1 passed)" in check(suite, 0)


@pytest.mark.parametrize("workers", WORKERS)
def test_a_test_with_a_failed_subtest_has_failed(suite, workers):
    suite.write(
        "test_a.py",
        """import unittest
class Case(unittest.TestCase):
    def test_0(self):
        for n in range(2):
            with self.subTest(n=n): assert n
def test_1(subtests):
    for n in range(2):
        with subtests.test(n=n): assert n
""",
    )
    run_all(suite, 1, *workers)
    assert "(2 failed)" in check(suite, 0)


@pytest.mark.parametrize("target", ["report.nodeid", "item._nodeid"])
def test_a_test_that_is_reported_under_another_name_has_run(suite, target):
    suite.write("test_a.py", PLAIN)
    suite.write(
        "conftest.py",
        f"""import pytest
@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    {target} = "a title"
    return report
""",
    )
    run_all(suite, 1)
    assert "2 tests ran once" in check(suite, 0)


def test_a_shard_on_newer_timings_is_caught(suite):
    suite.timed(test_a=[4, 3, 2, 1])
    run_all(suite, 2)
    suite.timed(test_a=[1, 1, 1, 9])
    assert run_shard(suite, 2, 2).status == 0
    assert "they had different timings" in check(suite, 1)


@pytest.mark.parametrize("workers", WORKERS)
def test_stopping_at_the_first_failure_leaves_tests_out(suite, workers):
    source = "import pytest\n@pytest.mark.parametrize('n', range(200))\ndef test_0(n): 1/0"
    suite.write("test_a.py", source)
    run_all(suite, 1, "-x", "--tb=no", *workers)
    said = check(suite, 1)
    # Old releases of pytest-xdist stop without hearing from their workers, which hold the record.
    is_cut_off = workers and "did not finish" in said
    assert is_cut_off or "of its 200 tests to the end: test_a.py::test_0[" in said


def test_an_exit_with_status_0_leaves_tests_out(suite):
    suite.write("test_a.py", "import pytest\ndef test_0(): pytest.exit('enough', returncode=0)")
    assert run_shard(suite, 1, 1).status == 0
    assert "did not run 1 of its 1 test to the end" in check(suite, 1)


@pytest.mark.parametrize("option", ["--collect-only", "--setup-only", "--setup-plan"])
def test_a_dry_run_does_not_count_even_after_a_real_one(suite, option):
    suite.write("test_a.py", PLAIN)
    run_all(suite, 3)
    check(suite, 0)
    run_shard(suite, 3, 3, option)  # the empty shard
    assert "only collected" in check(suite, 1)


@pytest.mark.parametrize("workers", WORKERS)
def test_a_file_that_no_shard_can_collect_is_caught(suite, workers):
    suite.write("test_a.py", PLAIN)
    suite.write("test_b.py", "import no_such_module")
    run_all(suite, 2, "--continue-on-collection-errors", *workers)
    assert "could not collect test_b.py" in check(suite, 1)


@pytest.mark.parametrize(
    ("file", "option"),
    [
        ("conftest.py", "-q"),
        ("test_a.py", "-q"),
        ("unused.py", "--no-such-option"),
        ("unused.py", "--makespan-gap=x"),
        ("unused.py", "-knothing"),
        (".test_durations", "-q"),
    ],
)
def test_the_old_record_of_a_shard_that_died_early_does_not_count(suite, file, option):
    suite.write("test_a.py", PLAIN)
    run_all(suite, 2)
    suite.write(file, "raise OSError")
    assert run_shard(suite, 2, 2, option, "--makespan-previous=records/2.json").status != 0
    assert "is left from an earlier run" in check(suite, 1)


@pytest.mark.long
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "did not finish"),
        (["-n1"], "did not run 1 of its 2 tests to the end: test_a.py::test_0"),
    ],
)
def test_a_crash_is_caught(suite, options, cause):
    suite.write("test_a.py", PLAIN)
    run_all(suite, 1)
    suite.write("test_a.py", "import os\ndef test_0(): os._exit(0)\ndef test_1(): pass")
    run_all(suite, 1, *options, process=True)
    assert cause in check(suite, 1)


@pytest.mark.long
def test_a_worker_that_replaces_another_leaves_the_record_current(suite):
    suite.write(
        "test_a.py",
        """import json, os
def test_0(): os._exit(0)
def test_1():
    with open("records/1.json") as record:
        assert json.load(record)["state"] == "started"
""",
    )
    (run,) = run_all(suite, 1, "-n1", process=True)
    assert run.passed == ["test_a.py::test_1"]


@pytest.mark.long
def test_a_test_that_every_worker_runs_is_caught(suite):
    suite.write("test_a.py", PLAIN)
    run_all(suite, 1, "-n2", "--dist=each")
    assert "ran 2 tests more than once" in check(suite, 1)


@pytest.mark.long
def test_groups_and_empty_shards_under_xdist(suite):
    suite.write("test_a.py", "import pytest\npytestmark = pytest.mark.xdist_group('g')\n" + PLAIN)
    assert [run.status for run in run_all(suite, 2, "-n2", "--dist=loadgroup")] == [0, 0]
    assert "2 tests ran once" in check(suite, 0)


def test_shards_must_select_alike(suite):
    suite.timed(test_a=[1, 1, 1])
    run_all(suite, 2, "-k", "not test_2")
    assert "2 tests ran once" in check(suite, 0)
    run_shard(suite, 2, 2)
    assert "only shard 2 found test_a.py::test_2" in check(suite, 1)


def test_each_case_with_an_unstable_id_must_run(suite):
    suite.write(
        "test_a.py",
        "import pytest, uuid\n"
        "@pytest.mark.parametrize('key', [str(uuid.uuid4()) for _ in range(5)])\n"
        "def test_key(key): 1/0\n" + PLAIN,
    )
    run_all(suite, 3)
    assert "7 tests ran once" in check(suite, 0)
    run_all(suite, 3, "-x")
    assert "did not run 4 of its 5 tests" in check(suite, 1)


def test_a_file_that_is_given_twice_runs_twice_by_plan(suite):
    suite.write("test_a.py", PLAIN)
    run_all(suite, 2, "--keep-duplicates", "test_a.py", "test_a.py")
    assert "4 tests ran once" in check(suite, 0)
    run_shard(suite, 2, 2, "test_a.py")
    assert "found different cases of its tests (4 and 2 in all)" in check(suite, 1)


def test_cases_from_files_that_only_one_shard_has_are_caught(suite):
    suite.write(
        "test_a.py",
        "import pathlib, pytest\n"
        "FILES = sorted(pathlib.Path(__file__).parent.glob('cases/*'))\n"
        "@pytest.mark.parametrize('path', FILES, ids=lambda path: path.name)\n"
        "def test_case(path): pass\n",
    )
    for name in "abcd":
        suite.write(f"cases/{name}", "")
    suite.run("--makespan-store")
    (suite.path / "cases/a").rename(suite.path / "cases/x")
    run_all(suite, 2)
    assert "4 tests ran once" in check(suite, 0)
    (suite.path / "cases/x").rename(suite.path / "cases/y")
    run_shard(suite, 2, 2)
    assert "found different cases" in check(suite, 1)


@pytest.mark.parametrize("files", ["", "a"])
def test_files_that_one_shard_lacks_are_caught_without_timings(suite, files):
    suite.write(
        "test_a.py",
        "import glob, pytest\n"
        "@pytest.mark.parametrize('path', sorted(glob.glob('cases/*')))\n"
        "def test_case(path): pass\n" + PLAIN,
    )
    for name in files:
        suite.write(f"cases/{name}", "")
    run_shard(suite, 1, 2)
    suite.write("cases/b", "")
    run_shard(suite, 2, 2)
    assert "found different cases" in check(suite, 1)
    run_shard(suite, 1, 2)
    check(suite, 0)


@pytest.mark.long
def test_a_dispatched_shard_has_a_record(suite):
    suite.timed(test_a=[4, 3, 2, 1], test_b=[5, 5])
    run_all(suite, 2, "-n2", "--makespan-dispatch", "--makespan-workers=2")
    assert "6 tests ran once" in check(suite, 0)


def test_a_shard_is_rerun_from_its_record_whatever_the_timings_are_now(suite):
    suite.timed(test_a=[4, 3, 2, 1], test_b=[5, 5])
    _, second, _ = run_all(suite, 3)
    suite.timed(test_a=[1, 1, 90, 1], test_b=[1, 50])
    options = ["--makespan-shard=2/3", "--makespan-previous=records/2.json", "--makespan-gap=inf"]
    again = suite.run(*options)
    assert (again.passed, again.fingerprint) == (second.passed, second.fingerprint)
    assert "moved 0 of 6 tests" in again.text
    assert suite.run(*options, "-k", "test_1").passed == [t for t in second.passed if "_1" in t]


def test_tests_stay_put_when_one_is_added(suite):
    suite.timed(test_a=[1] * 6, test_b=[1] * 5, test_c=[1] * 6)
    first = run_all(suite, 3, "--makespan-previous=records/old")
    assert "does not exist, so the plan is made afresh" in first[0].text
    suite.write("test_0.py", "def test_new(): pass")
    second = suite.shards(3, "--makespan-previous=records/1.json")
    assert all(set(old.passed) <= set(new) for old, new in zip(first, second, strict=True))


def test_workers_divide_the_predicted_time(suite):
    suite.timed(test_a=[4, 3, 2, 1])
    assert "predicted 5.00s" in suite.run("--makespan-shard=1/1", "--makespan-workers=2").text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--makespan-output=r.json", "needs --makespan-shard"),
        ("--makespan-shard=1/1 --makespan-output=.test_durations", "would overwrite the timings"),
        ("--makespan-shard=1/1 --makespan-previous=.test_durations", "not a shard's record"),
        ("--makespan-shard=1/1 --makespan-output=test_a.py/r.json", "record was not written"),
    ],
)
def test_usage_errors(suite, options, cause):
    suite.timed(test_a=[1])
    run = suite.run(*options.split())
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert cause in run.text
    assert json.loads(suite.timings.read_text()) == {"test_a.py::test_0": 1}


def test_a_record_in_the_configuration_is_left_alone_by_a_run_without_a_shard(suite):
    suite.write("test_a.py", PLAIN)
    suite.write("tox.ini", "[pytest]\nmakespan_output = records/1.json")
    suite.run("--makespan-shard=1/1")
    assert suite.run().status == 0
    check(suite, 0)
