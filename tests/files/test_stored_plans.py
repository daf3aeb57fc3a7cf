"""Plans that release 0.1 wrote. Every later release must open them: never write them again."""

import json
from pathlib import Path

import pytest

STORED = Path(__file__).with_name("stored")
SHARES = {
    "constrained-v1.json": ["=1+1\nmix\nlog\n", "café\n0042\ntitles\n"],
    "constrained-v1.csv": ["=1+1\nmix\nlog\n", "café\n0042\ntitles\n"],
    "deadline-v1.json": ["1\n3\n", "2\n4\n"],
}


@pytest.mark.parametrize("name", SHARES)
def test_a_stored_plan_is_valid_and_gives_the_same_shares(run, name):
    path = str(STORED / name)
    assert "The plan is valid" in run(["check", path]).stdout
    assert [run(["solve", path, "--only", k]).stdout for k in "12"] == SHARES[name]


@pytest.mark.parametrize("name", ["constrained-v1.json", "deadline-v1.json"])
def test_every_field_of_a_stored_plan_is_understood(run, name):
    stored = json.loads((STORED / name).read_text())
    replayed = json.loads(run(["solve", str(STORED / name), "--format", "json"]).stdout)
    del stored["format_version"]
    assert {key: replayed[key] for key in stored} == stored
