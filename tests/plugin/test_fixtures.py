"""What wider-scoped fixtures cost: how it is recorded, merged and planned with."""

import json

import pytest
from click.testing import CliRunner

import makespan
from makespan.cli.main import main
from makespan.sharding.timings.stored import read_entries, read_timings

# The suites spend time on a clock of their own, so that the tests are quick and exact.
CLOCK = """
import time, pytest, _pytest.timing
now = 0.0
def spend(seconds):
    global now
    now += seconds
patch = pytest.MonkeyPatch()
def pytest_configure():
    patch.setattr(time, "perf_counter", lambda: now)
    patch.setattr(_pytest.timing, "perf_counter", lambda: now)
    patch.setattr(pytest, "spend", spend, raising=False)
def pytest_unconfigure():
    patch.undo()

@pytest.fixture(scope="session")
def db():
    spend(12)
    yield
    spend(3)
"""


@pytest.fixture
def shop(suite):
    """Four files need the fixture. At best one shard has all of them and one other file."""
    suite.write("conftest.py", CLOCK)
    for n in range(4):
        suite.write(f"test_db{n}.py", "import pytest\ndef test(db): pytest.spend(1)")
    for n in range(5):
        suite.write(f"test_plain{n}.py", "import pytest\ndef test(): pytest.spend(7)")
    return suite


def assert_best_split(suite, *options):
    runs = [suite.run(f"--makespan-shard={k}/2", *options) for k in (1, 2)]
    suite.check(runs, suite.run())
    for time in ("26.00s", "28.00s"):
        assert any(f"predicted {time}, actual {time}" in run.text for run in runs), runs[0].text


def stored(suite, source):
    """Each fixture's seconds and users, and the tests' own seconds, after a run of this source."""
    suite.write("conftest.py", CLOCK)
    suite.write("test_a.py", "import pytest\nfrom pytest import spend\n" + source)
    assert suite.run("--makespan-store").status == 0
    seconds, _, payments, users, _ = read_timings(suite.timings)
    fixtures = {
        name: (sum(p.seconds for p in payments if p.fixture == name), sorted(users[name]))
        for name in users
    }
    return fixtures, [round(time, 3) for time in seconds.values()]


@pytest.mark.parametrize("keep", ["file", "class", "order", "none"])
def test_a_costly_fixture_is_built_on_one_shard_and_predicted(shop, keep):
    shop.run("--makespan-store")
    assert_best_split(shop, f"--makespan-keep={keep}")


def test_under_xdist_each_worker_pays_and_the_cost_counts_once(shop):
    assert shop.run("--makespan-store", "-n2", process=True).status == 0
    assert_best_split(shop)


def test_costs_pass_through_shards_and_merging(shop):
    shop.shards(3, "--makespan-store")
    shop.timings.unlink()
    files = list(map(str, shop.path.glob(".test_durations.shard-*")))
    assert "of 9 tests" in CliRunner().invoke(main, ["merge-durations", *files]).output
    assert_best_split(shop)


def test_storing_some_tests_replaces_only_what_was_said_of_those(shop):
    shop.run("--makespan-store")
    shop.run("--makespan-store", "test_db2.py")
    assert_best_split(shop)
    shop.write("test_db0.py", "def test(): pass")
    shop.run("--makespan-store", "test_db0.py")
    assert read_entries(shop.timings).users == {"db": {f"test_db{n}.py" for n in (1, 2, 3)}}
    for n in (1, 2, 3):
        shop.write(f"test_db{n}.py", "def test(): pass")
    shop.run("--makespan-store")
    assert "~fixture" not in shop.timings.read_text()


def test_other_readers_see_each_tests_whole_time_and_no_fixture(shop):
    shop.run("--makespan-store")
    problem = makespan.read(shop.timings)
    assert problem.durations.tolist() == [13, 1, 1, 1, 7, 7, 7, 7, 10]

    def their_split():
        return [shop.run("--splits=2", f"--group={k}").passed for k in (1, 2)]

    with_fixtures = their_split()
    shop.timings.write_text(
        json.dumps(dict(zip(problem.names, problem.durations.tolist(), strict=True)))
    )
    assert their_split() == with_fixtures


def test_a_later_report_that_includes_the_fixture_is_not_charged_again(shop):
    shop.run("--makespan-store", "--junitxml=report.xml")
    both = "--makespan-durations=.test_durations", "--makespan-durations=report.xml"
    assert "predicted 54.00s" in shop.run("--makespan-shard=1/1", *both).text


@pytest.mark.parametrize(
    ("test", "predicted"), [("def test(db): pass", "19.33s"), ("def test(): pass", "4.33s")]
)
def test_a_new_test_needs_the_fixtures_that_it_names(shop, test, predicted):
    shop.run("--makespan-store")
    shop.write("test_new.py", test + "\n")
    texts = [shop.run(f"--makespan-shard={k + 1}/10") for k in range(10)]
    (own,) = (run.text for run in texts if run.passed == ["test_new.py::test"])
    assert f"tests, predicted {predicted}" in own


def test_cases_with_unstable_ids_keep_their_fixture(suite):
    source = """
import uuid
@pytest.mark.parametrize("n", [uuid.uuid4().hex for _ in range(3)])
def test_random(db, n): spend(1)
def test_plain(): spend(2)
"""
    stored(suite, source)
    runs = [suite.run(f"--makespan-shard={k}/2") for k in (1, 2)]
    assert runs[0].fingerprint == runs[1].fingerprint
    assert sorted(len(run.passed) for run in runs) == [1, 3]
    assert "slowest shard predicted 18.00s" in runs[0].text


def test_each_fixture_has_its_own_time_and_all_its_users(suite):
    source = """
@pytest.fixture(scope="module")
def client(request):
    spend(1)
    request.getfixturevalue("db")
    request.addfinalizer(lambda: spend(1))
@pytest.fixture
def narrow(): spend(4)
def test_a(client): spend(5)
def test_b(client, narrow): pass
def test_c(request): request.getfixturevalue("db")
@pytest.mark.skip
def test_d(db): pass
class TestE:
    @classmethod
    def setup_class(cls): spend(8)
    def test_1(self): pass
    def test_2(self): spend(6)
"""
    fixtures, seconds = stored(suite, source)
    a, b, c, e = (f"test_a.py::{name}" for name in ("test_a", "test_b", "test_c", "TestE"))
    assert fixtures.pop("db") == (15, [a, b, c])
    assert fixtures.pop("test_a.py::client") == (2, [a, b])
    assert list(fixtures.values()) == [(8, [e])]
    assert seconds == [0, 6, 5, 4, 0, 0]


def test_each_parameter_is_a_fixture_of_its_own_and_is_not_written_down(suite):
    source = """
@pytest.fixture(scope="session", params=["secret", 10**5000, object()], ids=["a", "b", "c"])
def engine(request): spend(1 + request.param_index)
@pytest.fixture(scope="session")
def schema(engine): spend(10)
def test(schema): pass
"""
    fixtures, _ = stored(suite, source)
    a, b, c = ([f"test_a.py::test[{case}]"] for case in "abc")
    assert sorted(fixtures.values()) == [(1, a), (2, b), (3, c), (10, a), (10, b), (10, c)]
    assert "secret" not in suite.timings.read_text()


@pytest.mark.parametrize(
    ("body", "outcomes"),
    [
        ("raise OSError", {"errors": 2}),
        ("yield; raise OSError", {"passed": 2, "errors": 1}),
        ("pytest.skip()", {"skipped": 2}),
        ("request.getfixturevalue('missing')", {"errors": 2}),
    ],
)
def test_timing_a_fixture_hides_none_of_its_failures(suite, body, outcomes):
    source = f"""import pytest
@pytest.fixture(scope="session")
def broken(request): {body}
def test_a(broken): pass
def test_b(broken): pass
"""
    suite.write("test_a.py", source)
    suite.pytester.runpytest("--makespan-store").assert_outcomes(**outcomes)
