"""Makes the planner's input from the tests that pytest collected and the plugin's timings."""

from collections.abc import Sequence

from makespan.sharding.matching.collected.estimates import NO_SOURCE, look_up, with_estimates
from makespan.sharding.matching.collected.fixtures import FixtureRequests, fixture_setups
from makespan.sharding.matching.collected.suite import CollectedTests, number_tests
from makespan.sharding.problem import WeighedTests
from makespan.sharding.timings.stored import Timings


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
    return WeighedTests(
        names=suite.ids,
        numbers=suite.numbers,
        weights=with_estimates(suite, seconds),
        is_timed=is_timed,
        setups=setups,
        groups=suite.groups,
        layout=suite.layout,
    )
