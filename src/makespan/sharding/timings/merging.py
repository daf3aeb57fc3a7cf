"""Lays fresh runs over the stored timings, so that one bad run does no lasting harm.

A failure or a skip says little about how long a test takes, so its time is used only for a test
that has never passed. With a history, a test's entry is the median of its last passing runs.

Which test pays for a shared fixture changes from run to run. So medians are taken of the tests' own
times and of the fixtures' costs apart, and an entry is a test's own median plus what it paid for.

A *layer* is one timings file in the order of age: the stored one, and then each fresh one. A
*payment* is the time that one test spent on one *step* of a fixture, such as its set-up.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from statistics import median

from makespan.readers.syntax.fixture_entries import Payment, TimingEntries, overlay
from makespan.sharding.timings.history_entries import TimingsFile

# The least time that a test can have, since 0 means that it has no timing.
_LEAST_SECONDS = 1e-6
# Stands in for the test that paid for a fixture, once that test's entry no longer holds the cost.
_EARLIER_PAYER = "an earlier run"


def rounded(seconds: float) -> float:
    """The time in the whole microseconds that plans work in. More digits only slow the reading."""
    if seconds == 0:
        return seconds
    return max(round(seconds, 6), _LEAST_SECONDS)


def own_seconds(entries: TimingEntries) -> dict[str, float]:
    """Each test's time without what it paid for fixtures. The result is not to be changed."""
    if not entries.payments:
        return entries.seconds
    seconds = dict(entries.seconds)
    for test, paid in _paid_by_test(entries.payments).items():
        # Another tool may since have stored a run in which this test paid nothing.
        if test in seconds and seconds[test] >= paid:
            seconds[test] = max(seconds[test] - paid, _LEAST_SECONDS)
    return seconds


def merge_runs(
    stored: TimingsFile, fresh: Sequence[TimingsFile], history: int | None = None
) -> TimingsFile:
    """The timings after the `fresh` runs or shards, of which the last is the newest.

    Without a `history`, the one that was last set applies, or else only the last run counts.
    """
    if history is None:
        lengths = [file.history for file in (stored, *fresh) if file.history is not None]
        history = lengths[-1] if lengths else 1

    stored = _without(stored, deleted_tests(fresh))
    layers, not_passed = _layers_that_count([stored, *fresh])
    merged = TimingsFile(overlay(layer.entries for layer in layers))
    _keep_unrenewed_costs(merged.entries, stored.entries, fresh)
    if history > 1:
        merged.history = history
        merged.not_passed = not_passed
        merged.skips = _skips_in_a_row([stored, *fresh], history)
        merged.runs = _test_runs(layers, history)
        merged.fixture_runs = _fixture_runs(layers, merged.entries.payments, history)
        merged.entries = _with_medians(merged)
    return merged


def deleted_tests(fresh: Sequence[TimingsFile]) -> set[str]:
    """The ids that a run found to be gone. One that ran on another runner is not."""
    deleted = {test for run in fresh for test in run.deleted}
    for run in fresh:
        deleted.difference_update(run.entries.seconds)
    return deleted


def _without(file: TimingsFile, tests: Set[str]) -> TimingsFile:
    """The file without these tests. What they paid for fixtures now counts as an earlier run's."""
    if not tests:
        return file
    entries = file.entries
    seconds = {test: time for test, time in entries.seconds.items() if test not in tests}
    payments = []
    for payment in entries.payments:
        if payment.test in tests:
            payment = payment._replace(test=_EARLIER_PAYER)
        payments.append(payment)
    return TimingsFile(
        entries=TimingEntries(seconds, payments, entries.users),
        runs={test: times for test, times in file.runs.items() if test not in tests},
        fixture_runs=file.fixture_runs,
        not_passed=file.not_passed - tests,
        skips={test: count for test, count in file.skips.items() if test not in tests},
    )


def _layers_that_count(files: list[TimingsFile]) -> tuple[list[TimingsFile], set[str]]:
    """Each file without the failures of tests that passed before, and the tests that never did."""
    layers = []
    passed: set[str] = set()
    not_passed: set[str] = set()
    for file in files:
        layers.append(_without(file, file.not_passed & passed))
        not_passed |= file.not_passed
        timed = {test for test, seconds in file.entries.seconds.items() if seconds > 0}
        passed |= timed - file.not_passed
    return layers, not_passed - passed


def _keep_unrenewed_costs(
    merged: TimingEntries, stored: TimingEntries, fresh: Sequence[TimingsFile]
) -> None:
    """Keep a fixture's stored cost in `merged` where the fresh runs could not tell a new one.

    They could not if none of them used it, or if a user did not pass: that one may have paid.
    Otherwise a fixture without a payment has become too cheap to note.
    """
    used = set()
    used_without_pass = set()
    for run in fresh:
        for fixture, users in overlay([run.entries]).users.items():
            used.add(fixture)
            if not users.isdisjoint(run.not_passed):
                used_without_pass.add(fixture)

    merged.payments[:] = [paid for paid in merged.payments if paid.test in merged.seconds]
    known_steps = set(map(_step_name, merged.payments))
    for payment in stored.payments:
        is_missing = _step_name(payment) not in known_steps
        is_renewed = payment.fixture in used and payment.fixture not in used_without_pass
        if is_missing and not is_renewed and merged.users.get(payment.fixture):
            merged.payments.append(payment._replace(test=_EARLIER_PAYER))
            known_steps.add(_step_name(payment))


def _skips_in_a_row(files: list[TimingsFile], history: int) -> dict[str, int]:
    """How many of each test's last runs skipped it, up to `history`. Any other run ends a row."""
    skips: dict[str, int] = {}
    for file in files:
        ended = [test for test in skips if test in file.entries.seconds and test not in file.skips]
        for test in ended:
            del skips[test]
        for test, count in file.skips.items():
            skips[test] = min(skips.get(test, 0) + count, history)
    return skips


def _test_runs(layers: list[TimingsFile], history: int) -> dict[str, list[float]]:
    """The own times of each test's last passing runs."""
    runs: dict[str, list[float]] = defaultdict(list)
    for layer in layers:
        for test, seconds in own_seconds(layer.entries).items():
            if test in layer.runs:  # a whole history, which may well hold the earlier runs too
                runs[test] = list(layer.runs[test])
            elif seconds > 0 and test not in layer.not_passed:
                runs[test].append(rounded(seconds))
    return {test: times[-history:] for test, times in runs.items()}


def _fixture_runs(
    layers: list[TimingsFile], payments: list[Payment], history: int
) -> dict[str, list[float]]:
    """The last costs of the steps in `payments`. All that fresh shards paid counts as one run."""
    stored, *fresh = layers
    stored_costs = _costs_by_step([stored])
    fresh_costs = _costs_by_step(fresh)
    runs = {}
    for step in set(map(_step_name, payments)):
        times = []
        if step in stored.fixture_runs:
            times += stored.fixture_runs[step]
        elif step in stored_costs:
            times.append(stored_costs[step])
        if step in fresh_costs:
            times.append(fresh_costs[step])
        if times:
            runs[step] = times[-history:]
    return runs


def _costs_by_step(layers: list[TimingsFile]) -> dict[str, float]:
    """The median of what passing tests paid for each step."""
    times = defaultdict(list)
    for layer in layers:
        for payment in layer.entries.payments:
            has_entry = payment.test in layer.entries.seconds
            if has_entry and payment.test not in layer.not_passed:
                times[_step_name(payment)].append(payment.seconds)
    return {step: rounded(median(paid)) for step, paid in times.items()}


def _with_medians(file: TimingsFile) -> TimingEntries:
    """The entries with medians in place of the last run's times, for the tests that have passed."""
    payments = []
    for payment in file.entries.payments:
        costs = file.fixture_runs.get(_step_name(payment))
        if costs and payment.test in file.runs:
            payment = payment._replace(seconds=rounded(median(costs)))
        payments.append(payment)
    paid = _paid_by_test(payments)
    seconds = dict(file.entries.seconds)
    for test, times in file.runs.items():
        seconds[test] = rounded(median(times) + paid.get(test, 0))
    return TimingEntries(seconds, payments, file.entries.users)


def _paid_by_test(payments: Iterable[Payment]) -> dict[str, float]:
    paid: dict[str, float] = defaultdict(float)
    for payment in payments:
        paid[payment.test] += payment.seconds
    return paid


def _step_name(payment: Payment) -> str:
    return f"{payment.fixture} {payment.step}"
