"""Storing drops the ids that a file no longer has, and no others."""

import json

import pytest
from click.testing import CliRunner

from makespan.cli.main import main

SOURCE = '''
import pytest
def helper():
    """
    >>> 1
    1
    """
@pytest.mark.parametrize("n", range(2))
def test_n(n): pass
class TestIt:
    def test_m(self): assert False
'''
PRESENT = {f"test_a.py::{name}" for name in ("test_n[0]", "test_n[1]", "TestIt::test_m")}
UNJUDGED = {"test_a.py::test_a.helper", "test_elsewhere.py::test"}
STALE = {"test_a.py::test_n[2]", "test_a.py::TestOld::test_m"}


@pytest.fixture
def suite(suite):
    suite.write("test_a.py", SOURCE)
    suite.write("test_b.py", "def test(): pass")
    suite.timings.write_text(json.dumps(dict.fromkeys(PRESENT | UNJUDGED | STALE, 1)))
    return suite


def stored(suite):
    return set(json.loads(suite.timings.read_text())) - {"test_b.py::test"}


@pytest.mark.parametrize(
    "options",
    [
        "",
        "-k nothing",
        "-x",
        "--deselect=test_a.py::test_n",
        "--doctest-modules",
        pytest.param("-n 2 -k test_m", marks=pytest.mark.long),
    ],
)
def test_a_whole_file_is_judged_before_any_deselection(suite, options):
    assert "dropped 2 stale ids" in suite.run("--makespan-store", *options.split()).text
    assert stored(suite) == PRESENT | UNJUDGED


@pytest.mark.parametrize(
    "options", ["test_a.py::test_n", "test_a.py::TestIt", "test_b.py", "--lf", "--collect-only"]
)
def test_a_file_that_is_collected_in_part_or_not_at_all_keeps_its_ids(suite, options):
    suite.run()  # leaves a failure for --lf
    suite.run("--makespan-store", options)
    assert stored(suite) == PRESENT | UNJUDGED | STALE


@pytest.mark.parametrize(
    "source",
    [
        "import no_such_module",
        "import pytest\npytest.importorskip('no_such_module')",
        "import pytest\nclass TestIt:\n @pytest.mark.parametrize('x', [1])\n def test_m(self): ...",
    ],
)
def test_a_file_that_cannot_be_collected_keeps_its_ids(suite, source):
    suite.write("test_a.py", source)
    suite.run("--makespan-store", "--continue-on-collection-errors")
    assert stored(suite) == PRESENT | UNJUDGED | STALE


def test_a_test_that_a_plugin_removes_in_silence_is_not_stale(suite):
    suite.write("conftest.py", "def pytest_collection_modifyitems(items): del items[:2]")
    suite.run("--makespan-store")
    assert stored(suite) == PRESENT | UNJUDGED


@pytest.mark.parametrize("options", ["", pytest.param("-n 1", marks=pytest.mark.long)])
def test_shards_name_a_stale_id_until_a_merge_drops_it(suite, options):
    run = suite.run("--makespan-shard=1/2", "--makespan-store", *options.split())
    assert "2 stale ids, test_a.py::TestOld::test_m and 1 more" in run.text
    assert "run with --makespan-store" in run.text
    result = CliRunner().invoke(main, ["merge-durations", ".test_durations.shard-1-of-2"])
    assert "dropped 2 stale ids" in result.stdout
    assert stored(suite) == PRESENT | UNJUDGED
    assert "stale id" not in suite.run("--makespan-shard=1/2").text


def test_random_ids_neither_pile_up_nor_are_named(suite):
    mark = "@pytest.mark.parametrize('key', [str(uuid.uuid4()) for _ in range(3)])"
    suite.write("test_a.py", f"import pytest, uuid\n{mark}\ndef test(key): pass")
    for _ in range(2):
        suite.run("--makespan-store")
    assert len(stored(suite) - UNJUDGED) == 3
    assert "stale id" not in suite.run("--makespan-shard=1/2").text
