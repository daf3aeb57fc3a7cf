"""A sure skip costs nothing, and a condition that differs between runners loses no test."""

import json
import re
import shutil

import pytest

HEAD = "import os, unittest, pytest\nON = bool(os.environ.get('ON'))\ndef test_light(): pass\n"
HEAVY = "def test_heavy(): pass"
METHOD = "def test_heavy(self): pass"
CASE = "@pytest.mark.parametrize('n', [pytest.param(0, marks={})])\ndef test_heavy(n): pass"
SURE = {
    "skip": f"@pytest.mark.skip\n{HEAVY}",
    "skip with a reason": f"@pytest.mark.skip(reason='r')\n{HEAVY}",
    "true": f"@pytest.mark.skipif(True, reason='r')\n{HEAVY}",
    "constant": f"READY = False\n@pytest.mark.skipif(not READY, reason='r')\n{HEAVY}",
    "named": f"broken = pytest.mark.skip('r')\n@broken\n{HEAVY}",
    "class": f"@pytest.mark.skip\nclass TestIt:\n  {METHOD}",
    "class list": f"class TestIt:\n  pytestmark = [pytest.mark.skip]\n  {METHOD}",
    "unittest": f"class TestIt(unittest.TestCase):\n  @unittest.skip('r')\n  {METHOD}",
    "case": CASE.format("pytest.mark.skip"),
}
# Each of these skips where ON is set, and only there.
UNSURE = {
    "condition": f"@pytest.mark.skipif(ON, reason='r')\n{HEAVY}",
    "text": f"@pytest.mark.skipif('ON', reason='r')\n{HEAVY}",
    "reassigned": f"X = True\nif not ON: X = False\n@pytest.mark.skipif(X, reason='r')\n{HEAVY}",
    "global": "X = True\ndef f():\n  global X; X = ON\nf()\n"
    f"@pytest.mark.skipif(X, reason='r')\n{HEAVY}",
    "shadowed": "X = True\nclass TestIt:\n  X = ON\n"
    f"  @pytest.mark.skipif(X, reason='r')\n  {METHOD}",
    "chosen mark": f"maybe = pytest.mark.skip if ON else lambda f: f\n@maybe\n{HEAVY}",
    "defined again": f"@pytest.mark.skip\n{HEAVY}\nif not ON:\n  {HEAVY}",
    "class list": f"class TestIt:\n  if ON: pytestmark = pytest.mark.skip\n  {METHOD}",
    "unittest": f"class TestIt(unittest.TestCase):\n  @unittest.skipIf(ON, 'r')\n  {METHOD}",
    "case": CASE.format("pytest.mark.skipif(ON, reason='r')"),
    "chosen for a case": CASE.format("[pytest.mark.skip] * ON"),
    "emptied list": "class TestIt:\n  pytestmark = [pytest.mark.skip]\n"
    f"  if not ON: pytestmark.clear()\n  {METHOD}",
    "emptied named list": "MARKS = [pytest.mark.skip]\nif not ON: del MARKS[0]\n"
    f"class TestIt:\n  pytestmark = MARKS\n  {METHOD}",
    "conftest": f"{HEAVY}\nADD_MARK = ON",
}
CONFTEST = """
import pytest
def pytest_collection_modifyitems(items):
    for item in items:
        if "heavy" in item.name and getattr(item.module, "ADD_MARK", False):
            item.add_marker(pytest.mark.skip)
"""


def predicted(suite, source):
    suite.write("conftest.py", CONFTEST)
    suite.write("test_a.py", HEAD + source)
    heavy = ["test_heavy", "test_heavy[0]", "TestIt::test_heavy"]
    timings = {f"test_a.py::{name}": 60 for name in heavy} | {"test_a.py::test_light": 1}
    suite.timings.write_text(json.dumps(timings))
    run = suite.run("--makespan-shard=1/1")
    assert "1 passed, 1 skipped" in run.text
    return slowest(run)


def slowest(run):
    return float(re.search(r"slowest shard predicted ([\d.]+)s", run.text)[1])


@pytest.mark.parametrize("kind", SURE)
def test_a_skip_that_the_source_spells_out_costs_nothing(suite, kind):
    assert predicted(suite, SURE[kind]) == 1


@pytest.mark.parametrize("kind", UNSURE)
def test_a_skip_that_another_runner_may_not_have_keeps_its_time(suite, monkeypatch, kind):
    monkeypatch.setenv("ON", "1")
    assert predicted(suite, UNSURE[kind]) == 61


def test_a_skipped_module_builds_no_fixture(suite):
    suite.write("test_a.py", f"import pytest\npytestmark = pytest.mark.skip\n{HEAVY}")
    timings = {
        "test_a.py::test_heavy": 60,
        "~fixture::db set up by test_a.py::test_heavy": 50,
        "~fixture::db used by test_a.py": 0,
    }
    suite.timings.write_text(json.dumps(timings))
    assert slowest(suite.run("--makespan-shard=1/1")) == 0


SKIPIF = "pytest.mark.skipif(os.environ.get('ON') == '1', reason='r')"
FOUR = "@pytest.mark.parametrize('n', range(4))\ndef test(n): pass"


@pytest.mark.parametrize(
    "source",
    [
        f"device = {SKIPIF}\n@device\n{FOUR}",
        f"from marks import device\n@device\n{FOUR}",
        f"def device(): return {SKIPIF}\n@device()\n{FOUR}",
        f"pytestmark = [{SKIPIF}, pytest.mark.parametrize('n', range(4))]\ndef test(n): pass",
        FOUR.replace("range(4)", f"[0, 1, 2, pytest.param(3, marks={SKIPIF})]"),
    ],
)
def test_a_condition_does_not_put_the_ids_in_doubt(suite, monkeypatch, source):
    suite.write("marks.py", f"import os, pytest\ndevice = {SKIPIF}")
    suite.write("test_a.py", f"import os, pytest\n{source}")
    suite.timings.write_text(json.dumps({f"test_a.py::test[{n}]": 60 for n in range(4)}))
    runs = []
    for k in (1, 2):
        monkeypatch.setenv("ON", str(k))
        runs.append(suite.run(f"--makespan-shard={k}/2"))
    assert runs[0].fingerprint == runs[1].fingerprint
    assert [slowest(run) for run in runs] == [120, 120]


@pytest.mark.parametrize(
    ("name", "keep", "seconds"),
    [
        ("suite-skipped", "file", 15),
        ("suite-named-mark", "none", 61),
        ("suite-named-mark", "file", 61),
    ],
)
def test_the_shared_suites(suite, shared, name, keep, seconds):
    for file in ("test_it.py", ".test_durations"):
        shutil.copyfile(shared / "cases/open" / name / file, suite.path / file)
    assert slowest(suite.run("--makespan-shard=1/4", f"--makespan-keep={keep}")) == seconds
