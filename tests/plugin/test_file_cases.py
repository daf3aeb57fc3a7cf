"""Cases that come from files stay split when files come and go, and none is lost."""

import json
import random

import pytest

HEAD = """
import glob, json, os, pytest
from pathlib import Path
DATA = Path(__file__).parent / "data"
def test_plain(): pass
"""
NAMES = "sorted(path.name for path in DATA.glob('*'))"
FILES = [f"{letter}.txt" for letter in "abcdefgh"]


def marked(arguments):
    return f"@pytest.mark.parametrize('case', {arguments})\ndef test(case): pass"


def set_files(suite, names):
    for path in suite.path.glob("data/*"):
        path.unlink()
    for name in names:
        suite.write(f"data/{name}", "")


def prepare(suite, source):
    """Stores a second for each of the cases of `FILES`."""
    suite.write("test_a.py", HEAD + source)
    set_files(suite, FILES)
    suite.timings.write_text(json.dumps(dict.fromkeys(suite.run().passed, 1)))


@pytest.mark.parametrize("files", [FILES[1:], [*FILES, "new"], [*FILES[1:], "new"]])
@pytest.mark.long
def test_one_added_or_deleted_file_moves_no_other_case(suite, files):
    prepare(suite, marked(NAMES))
    before = suite.shards(2)
    set_files(suite, files)
    for old, new in zip(before, suite.shards(2), strict=True):
        assert set(old) ^ set(new) <= {"test_a.py::test[a.txt]", "test_a.py::test[new]"}


@pytest.mark.parametrize(
    ("source", "stays_split"),
    [
        (marked("os.listdir(DATA)"), True),
        (marked("glob.glob('data/*')"), True),
        (marked("sorted(DATA.iterdir()), ids=lambda path: path.name"), True),
        (f"def find():\n  names = {NAMES}\n  return names\n" + marked("find()"), True),
        (marked("sorted(DATA.iterdir())"), False),  # ids by position
        (marked("sorted(DATA.iterdir()), ids=str"), False),  # absolute paths
        (marked(f"[f'{{name}}{{os.cpu_count()}}' for name in {NAMES}]"), False),
        (marked(f"[f'{{name}}{{hash(name) % 2}}' for name in {NAMES}]"), False),
        (marked(f"range(len({NAMES}))"), False),
        ("from copy import copy\n" + marked(f"copy({NAMES})"), False),
    ],
)
def test_only_ids_that_come_from_files_alone_stay_split(suite, source, stays_split):
    prepare(suite, source)
    set_files(suite, FILES[1:])
    run = suite.run("--makespan-shard=1/2")
    assert ("ids may differ" not in run.text) == stays_split
    assert "1 stale id" in run.text


@pytest.mark.long
@pytest.mark.parametrize("seed", range(6))
def test_runners_that_find_different_files_agree_and_run_the_common_ones_once(suite, seed):
    rng = random.Random(seed)
    prepare(suite, marked(NAMES))
    found = [rng.sample([*FILES, "x", "y", "z"], rng.randint(8, 11)) for _ in range(3)]
    if seed == 0:
        found[0] = FILES
    runs = []
    for k, files in enumerate(found, 1):
        set_files(suite, files)
        runs.append(suite.run(f"--makespan-shard={k}/3"))
    assert len({run.fingerprint for run in runs}) == 1
    ran = [test for run in runs for test in run.passed]
    assert len(ran) == len(set(ran))
    common = set.intersection(*map(set, found))
    assert {"test_a.py::test_plain", *(f"test_a.py::test[{name}]" for name in common)} <= set(ran)


def test_cases_that_are_picked_by_name_weigh_alone(suite):
    prepare(suite, marked(NAMES))
    assert "1 of 1 tests, predicted 1.00s" in suite.run("--makespan-shard=1/1", "-k", "b.txt").text
