"""Makes the `RunOrder` of the items that a worker has collected."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np
import pytest

from makespan.sharding.matching.collected.ids import file_of
from makespan.sharding.matching.collected.tests import weigh_collected
from makespan.sharding.planning.jobs import to_jobs
from makespan.sharding.problem import ShardProblem, WeighedTests
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import Integers, SharedSetup
from pytest_makespan.collected import describe
from pytest_makespan.dispatch.run_order import RunOrder, SessionFixture

# The microseconds that a worker spends on a test outside its timing, on hooks and reports.
_OVERHEAD = 500


def run_order_of(items: list[pytest.Item], timings: Sequence[Timings], mode: str) -> RunOrder:
    """Describe at least one item. `mode` is the value of pytest-xdist's `--dist`."""

    def requested_fixtures(index: int) -> Iterable[str]:
        return getattr(items[index], "fixturenames", ())

    collected = describe(items)
    tests = weigh_collected(collected, timings, requested_fixtures)
    first_of_group = _first_of_each_group(tests, items, mode)
    order = np.argsort(first_of_group, kind="stable")
    numbers = tests.numbers[order]

    indices: list[int] = order.tolist()
    files = [collected.scopes[index].file for index in indices]
    shared = [_wide_local_fixtures(items[index]) for index in indices]
    fixtures = _FixtureCosts(files, shared)
    for setup in _by_position(tests, numbers):
        fixtures.add(setup)

    return RunOrder(
        items=indices,
        is_timed=tests.is_timed[numbers].tolist(),
        is_tied=(first_of_group[order] != order).tolist(),
        tests_before=_sums_before(tests.weights[numbers] + _OVERHEAD),
        fixtures_before=_sums_before(fixtures.first_builds),
        entry_costs=fixtures.entry_costs.tolist(),
        scope_starts=_scope_starts(files, shared),
        session_fixtures=fixtures.of_session,
    )


def _first_of_each_group(tests: WeighedTests, items: list[pytest.Item], mode: str) -> Integers:
    """For each item, the index of the first that it is tied to, directly or through others."""
    groups = dict(tests.groups)
    # A suite that runs in one of these modes may rely on what the mode keeps together.
    if mode in ("loadfile", "loadscope"):
        for item, number in zip(items, tests.numbers.tolist(), strict=True):
            scope = file_of(item.nodeid)
            if mode == "loadscope" and item.parent is not None:
                scope = item.parent.nodeid
            groups[number] = [*groups.get(number, ()), f"{mode} {scope}"]

    _, job_of_test = to_jobs(ShardProblem(tests._replace(groups=groups), 1, "order"))
    job_of_item = job_of_test[tests.numbers]
    first_of_job = np.full(len(items), len(items))
    np.minimum.at(first_of_job, job_of_item, np.arange(len(items)))
    return first_of_job[job_of_item]


def _wide_local_fixtures(item: pytest.Item) -> frozenset[str]:
    """Labels for the item's *wide* local fixtures, which are those that other files may share."""
    if not isinstance(item, pytest.Function):
        return frozenset()
    parameters = {}
    if hasattr(item, "callspec"):
        parameters = item.callspec.indices
    labels = set()
    for name, definitions in item._fixtureinfo.name2fixturedefs.items():
        for fixture in definitions[-1:]:  # the innermost definition applies
            if fixture.scope == "package":
                labels.add(f"{fixture.baseid}::{name}")
            elif fixture.scope == "session" and name in parameters:
                labels.add(f"{name}[{parameters[name]}]")
    return frozenset(labels)


def _by_position(tests: WeighedTests, numbers: Integers) -> Iterator[SharedSetup]:
    """The fixtures with their users' positions. `numbers` has the test at each position."""
    position_of = np.empty(len(tests.names), np.int64)
    position_of[numbers] = np.arange(len(numbers))
    for setup in tests.setups:
        yield SharedSetup(setup.cost, np.sort(position_of[setup.jobs]))


class _FixtureCosts:
    """Sorts stored fixtures into local ones and those of the session.

    The timings do not give a fixture's scope. It is taken to be local if all its users are in one
    file, or if they all share a wide local fixture. To err that way only makes for longer chunks.
    """

    def __init__(self, files: list[str], shared: list[frozenset[str]]) -> None:
        self._files = files
        self._shared = shared
        # pytest comes back to a file for each value of a parametrized session fixture.
        visit_lengths = [len(list(visit)) for _, visit in groupby(files)]
        self._visit_at = np.arange(len(visit_lengths)).repeat(visit_lengths)
        self.first_builds = np.zeros(len(files), np.int64)
        self.entry_costs = np.zeros(len(files), np.int64)
        self.of_session: list[SessionFixture] = []

    def add(self, setup: SharedSetup) -> None:
        """Count one fixture, whose jobs are positions."""
        users: list[int] = setup.jobs.tolist()
        if len({self._files[user] for user in users}) == 1:
            for _, visit in groupby(users, self._visit_at.item):
                self._add_local(setup.cost, list(visit))
        elif frozenset.intersection(*{self._shared[user] for user in users}):
            self._add_local(setup.cost, users)
        else:
            self.of_session.append(SessionFixture(setup.cost, users))

    def _add_local(self, cost: int, users: list[int]) -> None:
        first = users[0]
        last = users[-1]
        self.first_builds[first] += cost
        self.entry_costs[first + 1 : last + 1] += cost


def _scope_starts(files: list[str], shared: list[frozenset[str]]) -> list[int]:
    """Where a test has neither its file nor a wide local fixture in common with the one before."""
    starts = [0]
    for position in range(1, len(files)):
        is_new_file = files[position] != files[position - 1]
        if is_new_file and shared[position].isdisjoint(shared[position - 1]):
            starts.append(position)
    return starts


def _sums_before(work: Integers) -> list[int]:
    return [0, *work.cumsum().tolist()]
