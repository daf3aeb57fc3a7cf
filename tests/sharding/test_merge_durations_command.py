import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from makespan.cli.main import main

TIMINGS = Path(".test_durations")


@pytest.fixture(autouse=True)
def _stored_timings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TIMINGS.write_text('{"a": 1.0, "b": 2.0}')


def merge(*arguments):
    return CliRunner().invoke(main, ["merge-durations", *arguments])


def test_the_later_file_wins_and_other_tests_keep_their_timings():
    Path("first").write_text('{"b": 3.0, "c": 4.0}')
    Path("second").write_text('{"c": 5.0}')
    assert merge("first", "second").exit_code == 0
    assert json.loads(TIMINGS.read_text()) == {"a": 1, "b": 3, "c": 5}


@pytest.mark.parametrize("content", ["{", "<testsuite/>"])
@pytest.mark.parametrize(
    "arguments", [[".test_durations", "bad"], [".test_durations", "--into", "bad"], ["bad-too"]]
)
def test_a_failed_merge_names_the_file_and_changes_nothing(content, arguments):
    Path("bad").write_text(content)
    before = TIMINGS.read_bytes()
    result = merge(*arguments)
    assert result.exit_code == 2
    assert f"{arguments[-1]}: " in result.stderr
    assert (TIMINGS.read_bytes(), Path("bad").read_text()) == (before, content)


def shard_files(*labels):
    paths = [Path(f"t.shard-{label}") for label in labels]
    for path in paths:
        path.write_text(json.dumps({path.name: 1.0}))
    return list(map(str, paths))


@pytest.mark.parametrize(
    ("labels", "warnings"),
    [
        (["1-of-2", "2-of-2"], []),
        (["1-of-3", "3-of-3"], ["shard 2-of-3 is missing"]),
        (["1-of-999999999"], ["11-of-999999999 and 999,999,988 more are missing"]),
        (["1-of-1", "1-of-2", "2-of-2"], ["different numbers of shards (1-of-1, 1-of-2)"]),
        (["1-of-2", "3-of-7"], ["different numbers", "shard 2-of-2 is", "2-of-7, 4-of-7"]),
    ],
)
def test_files_that_are_not_one_whole_run_are_merged_with_a_warning(labels, warnings):
    files = shard_files(*labels)
    result = merge(*files)
    assert result.exit_code == 0
    assert set(json.loads(TIMINGS.read_text())) == {"a", "b", *files}
    for line, warning in zip(result.stderr.splitlines(), warnings, strict=True):
        assert line.startswith("Warning: ")
        assert warning in line


def test_shards_that_share_a_test_get_a_warning():
    files = shard_files("1-of-2", "2-of-2")
    for file in files:
        Path(file).write_text('{"a": 1.0}')
    assert "1 test ran on several shards, such as 'a'" in merge(*files).stderr


def test_no_run_enters_the_history_twice():
    Path("new").write_text('{"a": 5.0}')
    assert merge(".test_durations", "new", "./new", "--history", "9").exit_code == 0
    assert json.loads(TIMINGS.read_text())["a"] == 3


def test_a_history_must_be_positive():
    assert merge(".test_durations", "--history", "0").exit_code == 2
