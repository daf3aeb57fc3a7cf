"""Every case runs once, even where each process gives the cases other ids."""

import json

import pytest

HEAD = """
import datetime, os, random, time, uuid
import pytest
from far.away import outside

def ran(number):
    with open("ran", "a") as log:
        log.write(f"{number} ")

def test_first(): ran("first")
def test_last(): ran("last")
"""
# What the test file cannot see: each call gives other keys.
ELSEWHERE = "import uuid\ndef outside(): return [(uuid.uuid4().hex, n) for n in range(6)]"
BODY = "def test(key, n): ran(n)"


def marked(values):
    return f"@pytest.mark.parametrize('key,n', {values})\n{BODY}"


CHANGING = {
    "uuid": marked("[(str(uuid.uuid4()), n) for n in range(6)]"),
    "clock": marked("[(time.time_ns(), n) for n in range(6)]"),
    "few values": marked("[(random.randrange(2), n) for n in range(6)]"),
    "imported": marked("outside()"),
    "one of many": marked("[*[('a', n) for n in range(5)], outside()[5]]"),
    "filled later": f"CASES = []\nCASES += outside()\n{marked('CASES')}",
    "filled by a helper": f"C = []\ndef fill(): C.extend(outside())\nfill()\n{marked('C')}",
    "named like a builtin": f"list = outside()\n{marked('list')}",
    "named like a mark": "import far.away as mark\n" + marked("mark.outside()"),
    "keyword named marks": marked("dict(marks=outside())['marks']"),
    "class attribute": "CASES = [('a', 1)]\nclass TestIt:\n  CASES = outside()\n"
    "  @pytest.mark.parametrize('key,n', CASES)\n  def test(self, key, n): ran(n)",
    "class mark": "@pytest.mark.parametrize('key,n', outside())\n"
    "class TestIt:\n  def test(self, key, n): ran(n)",
    "ids": "@pytest.mark.parametrize('n', range(6), ids=lambda n: uuid.uuid4().hex)\n"
    "def test(n): ran(n)",
    "fixture": "@pytest.fixture(params=outside(), ids=str)\n"
    "def case(request): return request.param\ndef test(case): ran(case[1])",
    "overridden fixture": "@pytest.fixture(params=[1])\ndef case(request): return request.param\n"
    "@pytest.mark.parametrize('case', outside(), ids=str, indirect=True)\n"
    "class TestIt:\n  def test(self, case): ran(case[1])",
    "hook": "def pytest_generate_tests(metafunc):\n"
    f"  if 'key' in metafunc.fixturenames: metafunc.parametrize('key,n', outside())\n{BODY}",
    "positions": "@pytest.mark.parametrize('case', random.sample([[n] for n in range(6)], 6))\n"
    "def test(case): ran(case[0])",
    "function names": "for key, n in outside(): globals()['test_' + key] = lambda n=n: ran(n)",
    "class names": "for key, n in outside():\n"
    "  globals()['Test' + key] = type('T', (), {'test': lambda self, n=n: ran(n)})",
}


def run_shards(suite, *options, before=lambda k: None):
    """What ran on three shards, once it is checked that they had one plan."""
    log = suite.path / "ran"
    log.write_text("")
    runs = []
    for k in (1, 2, 3):
        before(k)
        runs.append(suite.run(f"--makespan-shard={k}/3", "--makespan-keep=none", *options))
    assert [run.status for run in runs] == [0, 0, 0], runs[0].text
    assert len({run.fingerprint for run in runs}) == 1
    return sorted(log.read_text().split())


def write(suite, source):
    suite.write("far/away.py", ELSEWHERE)
    suite.write("test_a.py", HEAD + source)


@pytest.mark.parametrize("kind", CHANGING)
@pytest.mark.long
def test_changing_ids_with_and_without_timings(suite, kind):
    write(suite, CHANGING[kind])
    assert run_shards(suite) == [*"012345", "first", "last"]
    suite.run("--makespan-store")
    assert run_shards(suite) == [*"012345", "first", "last"]


@pytest.mark.parametrize("kind", ["imported", "class names"])
def test_changing_ids_with_a_junit_report(suite, kind):
    write(suite, CHANGING[kind])
    suite.run("--junitxml=report.xml")
    assert run_shards(suite, "--makespan-durations=report.xml") == [*"012345", "first", "last"]


@pytest.mark.parametrize(
    "day",
    ["DAY = os.environ['DAY']", "from helper import DAY", "import helper\nDAY = helper.day()"],
)
def test_ids_that_match_the_timings_on_only_one_shard(suite, monkeypatch, day):
    suite.write("helper.py", "import os\ndef day(): return os.environ['DAY']\nDAY = day()")
    write(suite, f"{day}\n" + marked("[(DAY, n) for n in range(6)]"))
    monkeypatch.setenv("DAY", "1")
    suite.run("--makespan-store")
    ran = run_shards(suite, before=lambda k: monkeypatch.setenv("DAY", str(k)))
    assert ran == [*"012345", "first", "last"]


def test_a_changing_number_of_cases_loses_no_other_test(suite, monkeypatch):
    write(suite, "@pytest.mark.parametrize('n', range(int(os.getenv('N'))))\ndef test(n): pass")
    ran = run_shards(suite, before=lambda k: monkeypatch.setenv("N", str(k**3)))
    assert ran == ["first", "last"]


def test_sets_under_different_hash_seeds(suite, monkeypatch):
    write(
        suite,
        "@pytest.mark.parametrize('pair', list({(c, 1) for c in 'abcdef'}))\n"
        "def test_pair(pair): ran(pair[0])\n"
        "@pytest.mark.parametrize('word', {'u', 'v', 'w', 'x', 'y', 'z'})\n"
        "def test_word(word): ran(word)",
    )
    suite.run("--makespan-store")
    (suite.path / "ran").write_text("")
    for k in (1, 2, 3):
        monkeypatch.setenv("PYTHONHASHSEED", str(k))
        suite.run(f"--makespan-shard={k}/3", "--makespan-keep=none", process=True)
    ran = sorted((suite.path / "ran").read_text().split())
    assert ran == sorted([*"abcdefuvwxyz", "first", "last"])


def is_split(suite, *options):
    run = suite.run("--makespan-shard=1/3", *options)
    assert run.status == 0, run.text
    assert ("ids may differ" in run.text) == (len(run.passed) > 1)
    return len(run.passed) == 1


ALWAYS, WITH_TIMINGS, NEVER = [True, True], [False, True], [False, False]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("'x', range(3)", ALWAYS),
        ("'x', CONSTANTS", ALWAYS),
        ("'x', [{'n': n} for n in range(3)]", ALWAYS),
        ("'x', [pytest.param(1, id='a'), 2, math.pi]", ALWAYS),
        ("'x', {None, int, 1.5}", ALWAYS),
        ("'x', {(1,), (2,), (3,)}, ids=str", ALWAYS),
        ("'x,y', {('a', 1), ('a', 2), ('b', 1)}", ALWAYS),
        ("'x', json.loads('[10, 11, 12]')", WITH_TIMINGS),
        ("'x', list({'x0', 'x1', 'c'})", WITH_TIMINGS),
        ("'x', [object(), object(), object()]", WITH_TIMINGS),
        ("'x', sorted(json.loads('[[1], [2], [3]]'))", WITH_TIMINGS),
        ("'x', json.loads('[[1], [2], [3]]')", NEVER),
        ("'x', {(1,), (2,), (3,)}, ids=lambda x: None", NEVER),
        ("'x', {'ab', 'ac', 'd'}, ids=lambda x: x[0]", NEVER),
        ("'x', list({'a', 'b', 'c'}), ids=['p', 'q', 'r']", NEVER),
        ("'x', {lambda: 1, lambda: 2, 3}", NEVER),
        ("'x,y', {('a', 1), ('a', '1'), ('b', 1)}", NEVER),
        ("'x,y', list(enumerate({'a', 'b', 'c'}))", NEVER),
        ("'x', [f'{date.today()}.{n}' for n in range(3)]", NEVER),
    ],
)
def test_which_cases_are_split_without_and_with_timings(suite, arguments, expected):
    names = arguments.split("'")[1]
    suite.write(
        "test_a.py",
        "import json, math, pytest\nfrom datetime import date\nCONSTANTS = [[1], [2], [3]]\n"
        f"@pytest.mark.parametrize({arguments})\ndef test({names}): pass",
    )
    untimed = is_split(suite)
    suite.timings.write_text(json.dumps(dict.fromkeys(suite.run().passed, 1)))
    assert [untimed, is_split(suite)] == expected


LOADED = "import json, pytest\n@pytest.mark.parametrize('x', json.loads('{}'))\ndef test(x): pass"


@pytest.mark.parametrize(("stored", "split"), [("123", True), ("12", False), ("1234", False)])
def test_the_timings_must_list_exactly_the_cases(suite, stored, split):
    suite.write("test_a.py", LOADED.format([1, 2, 3]))
    suite.timings.write_text(json.dumps({f"test_a.py::test[{x}]": 2 for x in stored}))
    assert is_split(suite) == split
    if not split:
        assert f"predicted {2 * len(stored)}.00s" in suite.run("--makespan-shard=1/3").text


def test_deselected_cases_do_not_put_the_others_in_doubt(suite):
    suite.write("test_a.py", LOADED.format([1, 2, 3, 444]))
    suite.timings.write_text(json.dumps(dict.fromkeys(suite.run().passed, 1)))
    assert is_split(suite, "-k", "not 444")


def test_a_mark_vouches_for_ids(suite):
    source = LOADED.format([[1], [2], [3]]) + "\npytestmark = pytest.mark.makespan_stable_ids"
    suite.write("test_a.py", source)
    assert is_split(suite, "--strict-markers")
