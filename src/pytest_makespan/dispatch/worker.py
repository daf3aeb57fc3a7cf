"""A worker's part: it tells the controller what only collection can show."""

from collections.abc import Sequence

import pytest

from makespan.sharding.timings.stored import Timings
from pytest_makespan.dispatch.channel import CHANNEL_KEY, MODE_KEY, SuiteMessage, checksum_of
from pytest_makespan.dispatch.describing import run_order_of


class SuiteSender:
    """The part of the plugin that runs in the worker that describes the suite."""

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
