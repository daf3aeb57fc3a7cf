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
