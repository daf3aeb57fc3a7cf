"""The planner's result, and the line by which the shards of one run can be compared."""

import hashlib
from typing import NamedTuple

from makespan.sharding.problem import ShardProblem
from makespan.sharding.weights import Booleans, Integers

# Short enough to compare by eye, while two plans share one by a chance of 1 in 4 billion.
_FINGERPRINT_DIGITS = 8


class ShardSummary(NamedTuple):
    """One shard's part of a plan. The times are in seconds, and None if there were no timings."""

    number: int  # counted from 1
    shards: int
    fingerprint: str
    selected: int
    listed: int
    predicted: float | None
    slowest: float | None

    def line(self, noun: str, actual: float | None = None) -> str:
        """The line that ends a shard's output.

        >>> print(ShardSummary(2, 4, "5c0e91ab", 15, 60, None, None).line("tests", actual=1.5))
        shard 2/4, plan fingerprint 5c0e91ab: 15 of 60 tests, actual 1.50s
        """
        line = f"shard {self.number}/{self.shards}, plan fingerprint {self.fingerprint}: "
        line += f"{self.selected} of {self.listed} {noun}"
        times = {
            "predicted": self.predicted,
            "actual": actual,
            "slowest shard predicted": self.slowest,
        }
        for label, seconds in times.items():
            if seconds is not None:
                line += f", {label} {seconds:.2f}s"
        return line


class ShardPlan(NamedTuple):
    """Which shard runs each test.

    Attributes:
        problem: What was planned.
        shard_of: The shard of each test, by the test's number. These shards count from 0.
        seconds: The predicted time of each shard. Any shards after the last of these are empty.
    """

    problem: ShardProblem
    shard_of: Integers
    seconds: list[float]

    def is_on_shard(self, number: int) -> Booleans:
        """Whether shard `number`, counted from 1, runs each test of the caller's own list."""
        is_selected: Booleans = self.shard_of == number - 1
        return is_selected[self.problem.tests.numbers]

    def fingerprint(self) -> str:
        """A hash of the tests' names and their shards."""
        text = "\0".join([str(self.problem.shards), *self.problem.tests.names])
        digest = hashlib.sha256(text.encode(errors="surrogatepass"))
        digest.update(self.shard_of.astype("<u4").tobytes())
        return digest.hexdigest()[:_FINGERPRINT_DIGITS]

    def summary(self, number: int) -> ShardSummary:
        """The part of shard `number`, counted from 1."""
        tests = self.problem.tests
        predicted = slowest = None
        if tests.is_timed.any() and not tests.in_bytes:
            slowest = max(self.seconds)
            predicted = 0.0
            if number <= len(self.seconds):
                predicted = self.seconds[number - 1]
        return ShardSummary(
            number=number,
            shards=self.problem.shards,
            fingerprint=self.fingerprint(),
            selected=int(self.is_on_shard(number).sum()),
            listed=len(tests.numbers),
            predicted=predicted,
            slowest=slowest,
        )
