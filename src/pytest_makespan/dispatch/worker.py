"""A worker's part: it tells the controller what only collection can show."""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pytest

from makespan.sharding.timings.stored import Timings
from pytest_makespan.dispatch.describing import run_order_of
from pytest_makespan.dispatch.modes import CHANNEL_KEY, MODE_KEY


class SuiteMessage(NamedTuple):
    """A `RunOrder` as JSON, and the checksum of the ids that it describes."""

    run_order: str
    checksum: int


def checksum_of(ids: Iterable[str]) -> int:
    """Tells one list of ids from another."""
    return zlib.crc32("\0".join(ids).encode(errors="surrogatepass"))


class SuiteSender:
    """The part of the plugin that runs in each worker."""

    def __init__(self, config: pytest.Config, timings: Sequence[Timings]) -> None:
        worker_input = vars(config)["workerinput"]
        self._channel = worker_input[CHANNEL_KEY]
        self._mode = worker_input[MODE_KEY]
        self._timings = timings

    def send(self, items: list[pytest.Item]) -> None:
        """Call this before pytest-xdist sends the ids. A worker's messages keep their order."""
        if items:
            order = run_order_of(items, self._timings, self._mode)
            checksum = checksum_of(item.nodeid for item in items)
            self._channel.send(tuple(SuiteMessage(order.to_json(), checksum)))
