"""Plans of every version, as a release wrote them. They must keep opening: never rewrite them."""

from pathlib import Path

import pytest

import makespan

STORED = Path(__file__).with_name("stored")
SHARES = {
    "constrained-v1.json": ["=1+1\nmix\nlog\n", "café\n0042\ntitles\n"],
    "constrained-v1.csv": ["=1+1\nmix\nlog\n", "café\n0042\ntitles\n"],
    "deadline-v1.json": ["1\n3\n", "2\n4\n"],
    "runs-v1.json": ["boot.iso\nlog\n", "db\nimg\n"],
    "clock-v1.tsv": ["étude\n@cc\n", "a,b\nd\ne\n"],
    "every-rule-v2.json": ["b\nd\n", "a\nc\n"],
    "deadline-v2.json": ["a\nd\n", "b\nc\n"],
    "setups-v2.csv": ["c\nd\n", "a\nb\n"],
    "overlaps-v3.json": ["0\n3\n", "1\n2\n"],
}


@pytest.mark.parametrize("name", SHARES)
def test_a_stored_plan_is_valid_and_gives_the_same_shares(run, name):
    path = str(STORED / name)
    assert "The plan is valid" in run(["check", path]).stdout
    assert [run(["solve", path, "--only", k]).stdout for k in "12"] == SHARES[name]


@pytest.mark.parametrize("name", SHARES)
def test_a_stored_plan_is_written_again_as_it_was(run, name):
    path = STORED / name
    replayed = run(["solve", str(path), "--format", path.suffix[1:]]).stdout
    assert replayed == path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in SHARES if name.endswith(".json")])
def test_a_stored_plan_is_loaded_whole(name):
    makespan.save(makespan.load(STORED / name), "again.json")
    assert Path("again.json").read_bytes() == (STORED / name).read_bytes()
