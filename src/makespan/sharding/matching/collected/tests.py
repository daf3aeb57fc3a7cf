"""Makes the planner's input from the tests that pytest collected and the plugin's timings."""

from collections.abc import Sequence

from makespan.sharding.matching.collected.estimates import NO_SOURCE, look_up, with_estimates
from makespan.sharding.matching.collected.fixtures import FixtureRequests, fixture_setups
from makespan.sharding.matching.collected.suite import CollectedTests, number_tests
from makespan.sharding.problem import WeighedTests
from makespan.sharding.timings.stored import Timings
from makespan.sharding.weights import ROUNDED_TO_ZERO_SECONDS, Booleans, SharedSetup, microseconds


def weigh_collected(
    tests: CollectedTests,
    timings: Sequence[Timings],
    requests: FixtureRequests | None = None,
    families: dict[str, float] | None = None,
) -> WeighedTests:
    """Weigh at least one test. Where several `timings` have a test, the last one counts.

    `requests` tells which fixtures a new test will need. `families` has the seconds of each id that
    stands for several tests, and which the timings therefore do not list.
    """
    suite = number_tests(tests)
    sources = list(timings)
    if families:
        sources.append(Timings(families, is_junit=False))
    seconds, source_of = look_up(suite, sources)
    is_timed = source_of != NO_SOURCE

    setups = []
    if is_timed.any():
        # No one file describes a family, so each file may say which fixtures it needs.
        source_of[source_of == len(timings)] = NO_SOURCE
        setups = fixture_setups(suite, timings, source_of, requests)
    weights = with_estimates(suite, seconds)
    if tests.skipped:
        weights[suite.is_skipped] = microseconds(ROUNDED_TO_ZERO_SECONDS)
        setups = _without_users(setups, suite.is_skipped)
    return WeighedTests(
        names=suite.ids,
        numbers=suite.numbers,
        weights=weights,
        is_timed=is_timed,
        setups=setups,
        groups=suite.groups,
        layout=suite.layout,
    )


def _without_users(setups: list[SharedSetup], is_skipped: Booleans) -> list[SharedSetup]:
    """A test that is marked to skip builds no fixture."""
    needed = []
    for cost, users in setups:
        running = users[~is_skipped[users]]
        if len(running):
            needed.append(SharedSetup(cost, running))
    return needed
