"""Turns the stored costs of fixtures into setups: work that each shard with a user does once."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from makespan.readers.syntax.fixture_entries import Payment, spans_within
from makespan.sharding.matching.collected.suite import Suite, function_of
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import Integers, Setup, distinct, microseconds

Requests = Callable[[int], Iterable[str]]  # the fixtures that a test names, by its index as given


def fixture_setups(
    suite: Suite, sources: Sequence[Timings], origins: Integers, requests: Requests | None
) -> list[Setup]:
    """`origins` has the source of each test's timing, or -1. No other source describes it."""
    payments: dict[str, list[Payment]] = defaultdict(list)
    users: dict[str, list[Integers]] = defaultdict(list)
    for number, source in enumerate(sources):
        for payment in source.payments:
            payments[payment.fixture].append(payment)
        for fixture, scopes in source.users.items():
            spans = (span for user in scopes for span in _spans(user, suite.ids))
            tests = np.fromiter(chain.from_iterable(spans), np.int64)
            users[fixture].append(tests[(origins[tests] == number) | (origins[tests] < 0)])
    if payments and requests:
        for fixture, new in _new_users(suite, payments, origins, requests).items():
            users[fixture].append(np.array(new))
    fixtures = sorted(payments.keys() & users.keys())
    costs = microseconds([_cost(payments[fixture], suite.ids) for fixture in fixtures]).tolist()
    needs = (distinct(np.concatenate(users[fixture])) for fixture in fixtures)
    return [setup for setup in map(Setup, costs, needs) if setup.cost and len(setup.jobs)]


def _spans(user: str, ids: list[str]) -> Iterator[range]:
    """A test whose id may differ between processes goes by that of its function or its file."""
    if found := list(spans_within(user, ids)):
        yield from found
        return
    for family in (function_of(user), user.partition("::")[0]):
        if _has(ids, family):
            yield range(index := bisect_left(ids, family), index + 1)


def _has(ids: list[str], test: str) -> bool:
    index = bisect_left(ids, test)
    return ids[index : index + 1] == [test]


def _cost(payments: list[Payment], ids: list[str]) -> float:
    """The mean set-up and the mean teardown. What a test that is gone paid is never renewed."""
    steps, current = defaultdict(list), defaultdict(list)
    for payment in payments:
        steps[payment.step].append(payment.seconds)
        if _has(ids, payment.test):
            current[payment.step].append(payment.seconds)
    return sum(math.fsum(t / len(times) for t in times) for times in (steps | current).values())


def _new_users(
    suite: Suite, fixtures: Iterable[str], origins: Integers, requests: Requests
) -> dict[str, list[int]]:
    """Tests that have never run are taken to use the fixtures that they name, where those apply."""
    places: dict[str, dict[str, str]] = defaultdict(dict)
    for fixture in fixtures:
        place, _, name = fixture.rpartition("::")
        places[name][place] = fixture
    users = defaultdict(list)
    for index in np.flatnonzero(origins[suite.numbers] < 0).tolist():
        test = int(suite.numbers[index])
        for name in places.keys() & requests(index):
            around = (place for place in _places_around(suite.ids[test]) if place in places[name])
            if (nearest := max(around, key=len, default=None)) is not None:
                users[places[name][nearest]].append(test)
    return users


def _places_around(test: str) -> Iterator[str]:
    yield ""
    yield from (test[:end] for end, sign in enumerate(test) if sign in "/:")
