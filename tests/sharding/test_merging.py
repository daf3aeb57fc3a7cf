"""What fresh runs do to the stored timings, through files as they are written and read."""

import json
import random
import statistics

import pytest

from makespan import InputError
from makespan.readers.syntax.fixture_entries import SET_UP, Payment, TimingEntries
from makespan.sharding.timings.history_entries import TimingsFile
from makespan.sharding.timings.stored import read_timings, update_timings


@pytest.fixture
def path(tmp_path):
    return tmp_path / "timings"


def run(seconds, failed=(), paid=None, deleted=()):
    """With `paid`, all tests use the fixture db, and those in it paid so much to set it up."""
    payments = [Payment("db", SET_UP, test, time) for test, time in (paid or {}).items()]
    users = {} if paid is None else {"db": set(seconds)}
    entries = TimingEntries(dict(seconds), payments, users)
    return TimingsFile(entries, not_passed=set(failed), deleted=set(deleted))


def plain(path):
    return {key: time for key, time in json.loads(path.read_text()).items() if key[0] != "~"}


@pytest.mark.parametrize("history", [1, 2, 3, 5])
def test_an_entry_is_the_median_of_the_last_passes(path, history):
    rng = random.Random(history)
    passes = {test: [] for test in ["a", "b: 1 2", "c[\n]", "d set up by e"]}
    for _ in range(40):
        runs = []
        for _ in range(rng.randint(1, 3)):
            seconds = {test: rng.randint(1, 99) / 4 for test in passes if rng.random() < 0.8}
            failed = [test for test in seconds if rng.random() < 0.3]
            runs.append(run(seconds, failed))
            for test in seconds.keys() - failed:
                passes[test].append(seconds[test])
        update_timings(path, runs, history)
        stored = plain(path)
        for test, times in passes.items():
            if times and history > 1:
                assert stored[test] == statistics.median(times[-history:])
            elif times:
                assert stored[test] == times[-1]


def test_the_file_remembers_the_history_until_another_is_given(path):
    update_timings(path, [run({"a": 1.0})], 3)
    for seconds in (2.0, 9.0):
        update_timings(path, [run({"a": seconds})])
    assert plain(path) == {"a": 2}
    update_timings(path, [], 2)
    assert plain(path) == {"a": 5.5}
    update_timings(path, [run({"a": 4.0})], 1)
    assert json.loads(path.read_text()) == {"a": 4}


def test_a_time_that_another_tool_stored_starts_the_history_anew(path):
    update_timings(path, [run({"a": 1.0, "b": 1.0, "c": 1.0}, failed="c")] * 3, 5)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"a": 8.0, "c": 6.0}))
    assert read_timings(path).seconds == {"a": 8, "b": 1, "c": 6}
    update_timings(path, [run({"a": 10.0, "b": 10.0, "c": 0.1}, failed="c")])
    assert plain(path) == {"a": 9, "b": 1, "c": 6}


def test_a_fixture_keeps_its_cost_whoever_pays_and_despite_one_slow_build(path):
    update_timings(path, [run({"a": 6.0, "b": 2.0}, paid={"a": 5.0})], 3)
    update_timings(path, [run({"a": 6.0, "b": 2.0}, paid={"a": 5.0})])
    update_timings(path, [run({"a": 1.0, "b": 52.0}, paid={"b": 50.0})])
    assert plain(path) == {"a": 1, "b": 7}
    timings = read_timings(path)
    assert timings.seconds == {"a": 1, "b": 2}
    assert timings.payments == [Payment("db", SET_UP, "b", 5)]


@pytest.mark.parametrize("history", [1, 3])
@pytest.mark.parametrize(
    "second", [run({"a": 1.0, "b": 0.5}, failed="b", paid={"b": 0.4}), run({}, deleted="a")]
)
def test_a_fixture_keeps_its_cost_when_its_payer_fails_or_is_deleted(path, second, history):
    update_timings(path, [run({"a": 6.0, "b": 2.0}, paid={"a": 5.0})], history)
    for _ in range(2):
        update_timings(path, [second])
        assert plain(path)["b"] == 2
        assert [payment.seconds for payment in read_timings(path).payments] == [5]
    update_timings(path, [run({"b": 7.0}, paid={"b": 5.0})])
    assert read_timings(path).payments == [Payment("db", SET_UP, "b", 5)]


def test_a_test_that_one_runner_lacks_and_another_ran_is_not_dropped(path):
    update_timings(path, [run({"a": 1.0, "b": 1.0})] * 2, 3)
    assert update_timings(path, [run({"a": 4.0}, deleted="b"), run({}, deleted="ab")]) == 1
    assert plain(path) == {"a": 1}
    assert " b" not in path.read_text()


def test_entries_of_a_later_version_are_no_tests(path):
    path.write_text(json.dumps({"a": 1.0, "~fixture:: v2 runs of a: x": 1.0}))
    assert read_timings(path).seconds == {"a": 1}


@pytest.mark.parametrize(
    "entry", [{"~fixture:: v1 runs of a: 1 nan": 1}, {"~fixture:: v1 history": 0.5}]
)
def test_a_damaged_history_is_named_and_left_alone(path, entry):
    text = json.dumps({"a": 1} | entry)
    path.write_text(text)
    with pytest.raises(InputError, match=r"timings: .*number"):
        update_timings(path, [run({"a": 2.0})])
    assert path.read_text() == text
