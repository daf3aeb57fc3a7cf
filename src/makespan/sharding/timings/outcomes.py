"""How a test ended, which says how much its time is worth."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from makespan.sharding.weights import Integers


class RunOutcome(IntEnum):
    """How a test ended, from the best outcome to the worst.

    A time counts only where no run of the test has a better outcome.
    """

    PASSED = 0
    FAILED = 1
    SKIPPED = 2


UNFINISHED = "unfinished"  # the status of a Go package that began, and has no result
_FAILED_WORDS = {"fail", "failed", "failure", "error", "broken", "timeout", "timedout", "crashed"}
_SKIPPED_WORDS = {"skip", "skipped", "pending", "todo", "disabled", "ignored", "notrun"}


def outcome_of(status: str) -> RunOutcome:
    """The outcome that a runner's status word means. An unknown or empty word counts as a pass."""
    word = status.strip().lower()
    if word in _FAILED_WORDS or word == UNFINISHED:
        return RunOutcome.FAILED
    if word in _SKIPPED_WORDS:
        return RunOutcome.SKIPPED
    return RunOutcome.PASSED


def outcomes_of(statuses: Sequence[str]) -> Integers:
    """The value of `outcome_of` for each status."""
    by_status = {status: outcome_of(status).value for status in set(statuses)}
    return np.array([by_status[status] for status in statuses], np.int64)
