"""Turns the stored costs of fixtures into setups: work that each shard with a user does once."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from makespan.readers.syntax.fixture_entries import Payment, spans_within
from makespan.sharding.matching.collected.estimates import NO_SOURCE
from makespan.sharding.matching.collected.ids import file_of, function_of
from makespan.sharding.matching.collected.suite import NumberedSuite
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import Integers, SharedSetup, distinct, microseconds, where_true

# Gives the names of the fixtures that a test asks for, by its index among the collected tests.
FixtureRequests = Callable[[int], Iterable[str]]


def fixture_setups(
    suite: NumberedSuite,
    sources: Sequence[Timings],
    source_of: Integers,
    requests: FixtureRequests | None,
) -> list[SharedSetup]:
    """A setup for each fixture that has a cost and a user.

    `source_of` has the source of each test's timing. Only that source says which fixtures the test
    needs, since another may count them within the test's own time.
    """
    payments: dict[str, list[Payment]] = defaultdict(list)
    users: dict[str, list[Integers]] = defaultdict(list)
    for number, source in enumerate(sources):
        for payment in source.payments:
            payments[payment.fixture].append(payment)
        for fixture, scopes in source.users.items():
            tests = _tests_within(scopes, suite.ids)
            own_sources = source_of[tests]
            is_described = (own_sources == number) | (own_sources == NO_SOURCE)
            users[fixture].append(tests[is_described])
    if payments and requests:
        for fixture, new_tests in _new_users(suite, payments, source_of, requests).items():
            users[fixture].append(np.array(new_tests))

    fixtures = sorted(payments.keys() & users.keys())
    seconds = [_cost(payments[fixture], suite.ids) for fixture in fixtures]
    setups = []
    for fixture, cost in zip(fixtures, microseconds(seconds).tolist(), strict=True):
        tests = distinct(np.concatenate(users[fixture]))
        if cost > 0 and len(tests) > 0:
            setups.append(SharedSetup(cost, tests))
    return setups


def _tests_within(scopes: Iterable[str], ids: list[str]) -> Integers:
    """The numbers of the tests in these files, classes or functions, or that have these ids."""
    tests: list[int] = []
    for scope in scopes:
        spans = list(spans_within(scope, ids))
        for span in spans:
            tests.extend(span)
        if not spans:
            # A test whose id may differ between processes goes by that of its function or file.
            for family in (function_of(scope), file_of(scope)):
                number = _number_of(family, ids)
                if number is not None:
                    tests.append(number)
    return np.array(tests, np.int64)


def _number_of(test: str, ids: list[str]) -> int | None:
    index = bisect_left(ids, test)
    if index < len(ids) and ids[index] == test:
        return index
    return None


def _cost(payments: list[Payment], ids: list[str]) -> float:
    """The mean set-up plus the mean teardown.

    What a test that is gone paid is never renewed, so it counts only where nothing else is known.
    """
    by_any_test = defaultdict(list)
    by_current_tests = defaultdict(list)
    for payment in payments:
        by_any_test[payment.step].append(payment.seconds)
        if _number_of(payment.test, ids) is not None:
            by_current_tests[payment.step].append(payment.seconds)
    cost = 0.0
    for times in (by_any_test | by_current_tests).values():
        cost += math.fsum(time / len(times) for time in times)
    return cost


def _new_users(
    suite: NumberedSuite, fixtures: Iterable[str], source_of: Integers, requests: FixtureRequests
) -> dict[str, list[int]]:
    """Tests that have never run are taken to use the fixtures that they name.

    A stored fixture is `place::name`. Of several with one name, the innermost place applies.
    """
    by_name_and_place: dict[str, dict[str, str]] = defaultdict(dict)
    for fixture in fixtures:
        place, _, name = fixture.rpartition("::")
        by_name_and_place[name][place] = fixture

    users = defaultdict(list)
    for index in where_true(source_of[suite.numbers] == NO_SOURCE):
        number = int(suite.numbers[index])
        for name in by_name_and_place.keys() & requests(index):
            by_place = by_name_and_place[name]
            for place in _places_around(suite.ids[number]):
                if place in by_place:
                    users[by_place[place]].append(number)
                    break
    return users


def _places_around(test: str) -> list[str]:
    """The classes, file and folders around a test, the innermost first, and "" for the session."""
    ends = [end for end, character in enumerate(test) if character in "/:"]
    return [test[:end] for end in reversed([0, *ends])]
