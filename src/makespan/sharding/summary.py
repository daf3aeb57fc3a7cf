"""The line that a shard prints, by which the shards of one run can be compared."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from makespan.sharding.weights import Integers

# Short enough to compare by eye, while two plans share one by a chance of 1 in 4 billion.
_FINGERPRINT_DIGITS = 8


def fingerprint(names: Sequence[str], shard_of: Integers, shards: int) -> str:
    """A hash of sorted names and their shards."""
    digest = hashlib.sha256("\0".join([str(shards), *names]).encode(errors="surrogatepass"))
    digest.update(shard_of.astype("<u4").tobytes())
    return digest.hexdigest()[:_FINGERPRINT_DIGITS]


class Summary(NamedTuple):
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

        >>> print(Summary(2, 4, "5c0e91ab", 15, 60, None, None).line("tests", actual=1.5))
        shard 2/4, plan fingerprint 5c0e91ab: 15 of 60 tests, actual 1.50s
        """
        times = {
            "predicted": self.predicted,
            "actual": actual,
            "slowest shard predicted": self.slowest,
        }
        return (
            f"shard {self.number}/{self.shards}, plan fingerprint {self.fingerprint}: "
            f"{self.selected} of {self.listed} {noun}"
        ) + "".join(f", {what} {time:.2f}s" for what, time in times.items() if time is not None)
