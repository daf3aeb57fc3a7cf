"""`--makespan-dispatch` with real workers."""

import json
from collections import defaultdict

import pytest
from click.testing import CliRunner

from makespan.cli.main import main

# Each test logs its worker and id as it starts, and `once` is true only the first time it is asked.
CONFTEST = """
import os, pathlib, pytest

FOLDER = pathlib.Path(__file__).parent

def log(text):
    with open(FOLDER / "log", "a") as file:
        file.write(f"{os.environ.get('PYTEST_XDIST_WORKER')} {text}\\n")

def pytest_runtest_call(item):
    log(item.nodeid)

def once(name):
    is_first = not (FOLDER / name).exists()
    (FOLDER / name).touch()
    return is_first
"""
HEADER = "import os, time, pytest\nfrom conftest import log, once\n"
# pytest-rerunfailures tells the controller of a test's reruns through a socket, and does not wait.
# A crash must not overtake that message.
CRASH = "time.sleep(0.5); os._exit(1)"
MANY = "@pytest.mark.parametrize('n', range(30))\ndef test_many(n): pass\n"
MANY_IDS = [f"test_b.py::test_many[{n}]" for n in range(30)]


@pytest.fixture
def suite(suite):
    suite.write("conftest.py", CONFTEST)
    return suite


def dispatch(suite, *options, workers=2, **keywords):
    (suite.path / "log").write_text("")
    return suite.run(f"-n{workers}", "--makespan-dispatch", *options, process=True, **keywords)


def by_worker(suite):
    entries = defaultdict(list)
    for line in (suite.path / "log").read_text().splitlines():
        worker, _, text = line.partition(" ")
        entries[worker].append(text)
    return list(entries.values())


def started(suite):
    return sorted(text for entries in by_worker(suite) for text in entries)


def test_without_workers_it_says_so_and_runs_the_suite(suite):
    suite.timed(test_a=[1, 1])
    run = suite.run("--makespan-dispatch")
    assert (run.status, len(run.passed)) == (0, 2)
    assert "--makespan-dispatch did nothing" in run.text
    assert "did nothing" in suite.run("--makespan-dispatch", "-p", "no:xdist").text
    assert "makespan:" not in suite.run("-o", "makespan_dispatch=true", "-n0").text


def test_running_everything_everywhere_is_refused(suite):
    run = suite.run("-n2", "--dist=each", "--makespan-dispatch")
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert "--dist=each" in run.text


def test_too_old_a_release_of_xdist_is_refused(suite, monkeypatch):
    monkeypatch.setattr("xdist.__version__", "3.1.0")
    run = suite.run("-n2", "--makespan-dispatch")
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert "needs xdist 3.2 or later, not 3.1.0" in run.text


@pytest.mark.long
class TestWithWorkers:
    def test_long_tests_start_first_on_different_workers(self, suite):
        suite.timed(test_a=[0.1] * 10 + [None], test_z=[5, 5])
        run = dispatch(suite)
        assert (run.status, len(set(run.passed)), len(started(suite))) == (0, 13, 13)
        firsts = sorted(entries[0] for entries in by_worker(suite))
        assert firsts == ["test_z.py::test_0", "test_z.py::test_1"]
        assert "13 tests to 2 workers, 1 of them without a timing, predicted 5." in run.text

    def test_no_timings_then_stored_ones_in_random_order(self, suite):
        suite.write("test_b.py", HEADER + MANY)
        first = dispatch(suite, "--makespan-store", shuffle=True)
        assert (first.status, started(suite)) == (0, sorted(MANY_IDS))
        assert "without timings" in first.text
        assert json.loads(suite.timings.read_text()).keys() >= set(MANY_IDS)
        second = dispatch(suite, shuffle=True)
        assert (second.status, started(suite)) == (0, sorted(MANY_IDS))
        assert "30 tests to 2 workers, predicted" in second.text

    @pytest.mark.parametrize(("tests", "status"), [(0, 5), (1, 0)])
    def test_fewer_tests_than_workers(self, suite, tests, status):
        suite.timed(test_a=[1] * tests)
        run = dispatch(suite)
        assert (run.status, len(run.passed)) == (status, tests)

    def test_failures_and_errors_of_collection_are_reported(self, suite):
        suite.write("test_a.py", "def test_fails(): assert False")
        suite.write("test_b.py", HEADER + MANY)
        suite.write("test_c.py", "import no_such_module")
        run = dispatch(suite)
        assert run.status == 1
        assert "1 failed, 30 passed, 1 error" in run.text

    def test_tied_tests_share_a_worker_in_their_order(self, suite):
        marks = {
            "together": "@pytest.mark.makespan_together('t')",
            "group": "@pytest.mark.xdist_group('g')",
        }
        timings = {}
        for number, file in enumerate(["test_a.py", "test_b.py", "test_c.py"]):
            tests = [f"{mark}\ndef test_{name}(): pass\n" for name, mark in marks.items()]
            suite.write(file, HEADER + "".join(tests) + MANY)
            timings |= {f"{file}::test_{name}": 1 + 4 * number for name in marks}
        suite.write(
            "test_d.py",
            HEADER + "@pytest.mark.dependency()\ndef test_first(): pass\n" + MANY
            + "@pytest.mark.dependency(depends=['test_first'])\ndef test_last(): pass\n",
        )  # fmt: skip
        suite.timings.write_text(json.dumps(timings | {"test_d.py::test_last": 20}))
        run = dispatch(suite, workers=3)
        assert (run.status, len(run.passed)) == (0, 128)
        for name in marks:
            shares = [[test for test in ran if name in test] for ran in by_worker(suite)]
            assert [f"test_{file}.py::test_{name}" for file in "abc"] in shares

    @pytest.mark.parametrize(
        ("mode", "scope"), [("loadfile", "test_a.py"), ("loadscope", "test_a.py::TestA")]
    )
    def test_what_a_mode_of_xdist_keeps_together_stays_so(self, suite, mode, scope):
        methods = "".join(f"    def test_{n}(self): pass\n" for n in range(6))
        suite.write("test_a.py", f"class TestA:\n{methods}class TestB:\n{methods}")
        assert dispatch(suite, f"--dist={mode}", workers=3).status == 0
        users = [ran for ran in by_worker(suite) if any(scope in test for test in ran)]
        assert len(users) == 1
        assert len(by_worker(suite)) == {"loadfile": 1, "loadscope": 2}[mode]

    def test_a_crash_fails_its_test_and_loses_no_other(self, suite):
        suite.write("test_b.py", HEADER + "def test_dies(): os._exit(1)\n" + MANY)
        for workers in (1, 2):
            run = dispatch(suite, workers=workers)
            assert run.status == 1
            assert "crashed while running 'test_b.py::test_dies'" in run.text
            assert sorted(run.passed) == sorted(MANY_IDS)
            assert len(started(suite)) == 31

    def test_a_crash_in_the_last_test_or_in_collection(self, suite):
        dies_at_import = "if once('import'): os._exit(1)\n"
        suite.write("test_b.py", HEADER + dies_at_import + MANY + "def test_z(): os._exit(1)\n")
        run = dispatch(suite, "--dist=loadfile", workers=1)
        assert run.status == 1
        assert "1 failed, 30 passed" in run.text

    def test_reruns_after_a_failure_and_after_a_crash(self, suite):
        flaky = "def test_flaky(): assert not once('failed')\n"
        dies = f"def test_dies():\n    if once('died'): {CRASH}\n"
        suite.write("test_b.py", HEADER + flaky + dies + MANY)
        run = dispatch(suite, "--reruns=1")
        assert run.status == 0
        assert "32 passed, 2 rerun" in run.text
        assert len(started(suite)) == 34

    @pytest.mark.parametrize(("dying", "outcome"), [(0, "3 passed"), (1, "1 failed, 2 passed")])
    def test_a_tied_test_is_rerun_only_if_it_is_the_first(self, suite, dying, outcome):
        suite.write(
            "test_a.py",
            HEADER + "@pytest.mark.makespan_together\n@pytest.mark.parametrize('n', range(3))\n"
            f"def test_step(n):\n    if n == {dying} and once('died'): {CRASH}\n",
        )
        run = dispatch(suite, "--reruns=1")
        assert run.status == dying
        assert outcome in run.text
        assert ("it was not run again" in run.text) == bool(dying)
        last_steps = [f"test_a.py::test_step[{n}]" for n in range(2 * dying, 3)]
        assert by_worker(suite)[-1] == last_steps

    def test_giving_up_after_a_crash_is_never_a_success(self, suite):
        suite.write("test_b.py", HEADER + f"def test_dies(): {CRASH}\n" + MANY)
        run = dispatch(suite, "--reruns=1", "--max-worker-restart=0", workers=1)
        assert run.status == 1
        assert "31 tests did not finish" in run.text

    def test_a_replacement_that_collects_other_tests_ends_the_run(self, suite):
        extra = "if once('import'):\n    def test_extra(): pass\n"
        suite.write("test_b.py", HEADER + "def test_dies(): os._exit(1)\n" + extra + MANY)
        run = dispatch(suite, workers=1)
        assert run.status == 1
        assert "Different tests were collected" in run.text

    def test_workers_that_collect_different_tests_run_nothing(self, suite):
        suite.write(
            "test_a.py",
            HEADER + "@pytest.mark.parametrize('n', [os.getpid()])\ndef test_pid(n): pass\n",
        )
        run = dispatch(suite)
        assert (run.status, started(suite)) == (1, [])
        assert "Different tests were collected" in run.text

    def test_the_first_failure_stops_the_run(self, suite):
        slow = "@pytest.mark.parametrize('n', range(200))\ndef test_slow(n): time.sleep(0.05)\n"
        suite.write("test_a.py", HEADER + "def test_fails(): assert False\n" + slow)
        suite.timings.write_text(
            json.dumps({"test_a.py::test_fails": 9, "test_a.py::test_slow[0]": 0.05})
        )
        run = dispatch(suite, "-x")
        assert run.status == pytest.ExitCode.INTERRUPTED
        assert "1 failed" in run.text
        assert len(started(suite)) < 100

    def test_shards_with_workers_run_each_test_once(self, suite):
        suite.timed(test_a=[3, 1, 1, 1], test_b=[2, 2, 1], test_c=[1] * 9)
        runs = [dispatch(suite, f"--makespan-shard={number}/2") for number in (1, 2)]
        assert suite.check(runs, suite.run())
        assert all("makespan: dispatched" in run.text for run in runs)
        assert runs[0].fingerprint == suite.run("--makespan-shard=1/2").fingerprint

    def test_the_records_of_such_shards_prove_that_each_test_ran(self, suite):
        suite.timed(test_a=[3, 1, 1, 1], test_b=[2, 2, 1])
        for number in (1, 2):
            shard = [f"--makespan-shard={number}/2", f"--makespan-output={number}.json"]
            assert dispatch(suite, *shard, "--makespan-workers=2").status == 0
        result = CliRunner().invoke(main, ["check-shards", "1.json", "2.json"])
        assert result.exit_code == 0
        assert "7 tests ran once" in result.stdout

    def test_corrupt_timings_are_a_usage_error(self, suite):
        suite.timed(test_a=[1])
        suite.timings.write_text("{")
        run = dispatch(suite)
        assert (run.status, started(suite)) == (pytest.ExitCode.USAGE_ERROR, [])
        assert "Traceback" not in run.text

    def test_an_empty_shard_passes(self, suite):
        suite.timed(test_a=[1])
        assert dispatch(suite, "--makespan-shard=2/2").status == 0
