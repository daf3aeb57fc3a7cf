"""What a worker tells the controller about fixtures and ties."""

import json

from makespan.sharding.timings.stored import read_timings
from pytest_makespan.dispatch.describing import run_order_of
from pytest_makespan.dispatch.run_order import RunOrder, SessionFixture

SECOND = 10**6
TWO_TESTS = "def test_0(db): pass\ndef test_1(db): pass\n"


def described(suite, fixtures):
    """`fixtures` has the users of each stored fixture. Each costs a second, as does each test."""
    recorder = suite.pytester.inline_run("--collect-only", "-p", "no:randomly")
    items = recorder.getcall("pytest_collection_finish").session.items
    entries = {item.nodeid: 1 for item in items}
    for name, is_user in fixtures.items():
        users = [item.nodeid for item in items if is_user(item.nodeid)]
        entries[users[0]] += 1
        entries[f"~fixture::{name} set up by {users[0]}"] = 1
        entries |= {f"~fixture::{name} used by {user}": 0 for user in users}
    suite.timings.write_text(json.dumps(entries))
    return run_order_of(items, [read_timings(suite.timings)], "load")


def write(suite, arguments):
    suite.write("conftest.py", f"import pytest\n@pytest.fixture({arguments})\ndef db(): pass\n")
    suite.write("test_a.py", TWO_TESTS)
    suite.write("test_b.py", TWO_TESTS)


def test_a_session_fixture_is_a_setup(suite):
    write(suite, "scope='session'")
    order = described(suite, {"db": lambda test: True})
    assert order.session_fixtures == [SessionFixture(SECOND, [0, 1, 2, 3])]
    assert (order.entry_costs, order.scope_starts) == ([0] * 4, [0, 2])
    assert RunOrder.from_json(order.to_json()) == order


def test_a_module_fixture_is_paid_on_each_entry(suite):
    write(suite, "scope='module'")
    order = described(suite, {"test_b.py::db": lambda test: "test_b" in test})
    assert order.session_fixtures == []
    assert order.entry_costs == [0, 0, 0, SECOND]
    assert order.fixtures_before == [0, 0, 0, SECOND, SECOND]


def test_a_value_of_a_session_fixture_is_local_and_joins_files(suite):
    write(suite, "scope='session', params='xy'")
    order = described(suite, {"db[x]": lambda test: "[x]" in test})
    assert order.session_fixtures == []
    assert order.entry_costs == [0, SECOND, SECOND, SECOND, 0, 0, 0, 0]
    assert order.scope_starts == [0, 4]


def test_tied_tests_follow_the_first_of_their_group(suite):
    tied = "@pytest.mark.makespan_together('g')\ndef test_{}(): pass\n"
    free = "def test_free(): pass\n"
    suite.write("test_a.py", "import pytest\n" + tied.format("z") + free + tied.format("a"))
    order = described(suite, {})
    assert (order.items, order.is_tied) == ([0, 2, 1], [False, True, False])
