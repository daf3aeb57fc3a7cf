"""Estimates the jobs' durations, and how far off they may be, from earlier runs."""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from makespan.readers.formats.run_log import (
    RECENT_SUCCESSES,
    CommandLog,
    JobKey,
    LoggedAttempt,
    history,
    usual_seconds,
)
from makespan.running.commands.template import Template
from makespan.running.dispatcher import DEFAULT_NOISE

# Of a job that nothing is known of. Real jobs' sizes are spread about this widely.
_UNKNOWN_NOISE = 1.0
# A spread that is measured on fewer pairs of times says less than the default does.
_FEWEST_PAIRS = 5
_SHORTEST_SECONDS = 1e-6


class Estimates(NamedTuple):
    """Seconds for each job, how many of those are known and not assumed, and the noise."""

    seconds: list[float]
    known: int
    noise: float


def estimate(
    jobs: Sequence[JobKey], given: Sequence[float | None], log: CommandLog, template: Template
) -> Estimates:
    """A job's time is the log's, or else the given one, or else the mean of the others'."""
    attempts_of = history(log, tuple(template.words))
    times = []
    for job, fallback in zip(jobs, given, strict=True):
        logged = usual_seconds(attempts_of.get(job, ()))
        times.append(fallback if logged is None else logged)
    known = [time for time in times if time is not None]
    assumed = statistics.fmean(known) if known else 1.0

    seconds = []
    for job, time in zip(jobs, times, strict=True):
        if time is None:  # it takes at least as long as any attempt that failed
            time = max([assumed, *(attempt.seconds for attempt in attempts_of.get(job, ()))])
        seconds.append(round(time, 6))

    known_share = len(known) / max(len(jobs), 1)
    known_variance = logged_noise(log, template) ** 2
    variance = known_share * known_variance + (1 - known_share) * _UNKNOWN_NOISE**2
    return Estimates(seconds, len(known), math.sqrt(variance))


def logged_noise(log: CommandLog, template: Template) -> float:
    """The spread of log(time / the job's time before), or the default if the log cannot tell.

    Long jobs weigh more, since a short one's time is mostly overhead. What a whole run is slower
    by does not count, since the dispatcher learns that.
    """
    by_run: dict[str, list[_Change]] = {}
    for attempts in history(log, tuple(template.words)).values():
        successes = [attempt for attempt in attempts if attempt.ok][-RECENT_SUCCESSES:]
        for before, after in pairwise(successes):
            by_run.setdefault(after.run.id, []).append(_Change.between(before, after))
    if sum(len(changes) - 1 for changes in by_run.values()) < _FEWEST_PAIRS:
        return DEFAULT_NOISE

    squares = 0.0
    total_weight = 0.0
    for changes in by_run.values():
        weights = [change.weight for change in changes]
        mean = statistics.fmean([change.log_ratio for change in changes], weights)
        squares += sum(change.weight * (change.log_ratio - mean) ** 2 for change in changes)
        total_weight += sum(weights)
    return math.sqrt(squares / total_weight)


class _Change(NamedTuple):
    log_ratio: float
    weight: float

    @classmethod
    def between(cls, before: LoggedAttempt, after: LoggedAttempt) -> "_Change":
        earlier = max(before.seconds, _SHORTEST_SECONDS)
        later = max(after.seconds, _SHORTEST_SECONDS)
        return cls(math.log(later / earlier), math.sqrt(earlier * later))
