"""The scheduler that pytest-xdist's controller drives. Its public names are pytest-xdist's."""

import time
from collections.abc import Sequence
from contextlib import suppress
from difflib import unified_diff

import pytest

from pytest_makespan.dispatch.channel import SuiteReceiver, WorkerNode, checksum_of
from pytest_makespan.dispatch.feeding import Feeder
from pytest_makespan.dispatch.lane import Lane
from pytest_makespan.dispatch.run_order import RunOrder


class MakespanScheduling:
    """Passes pytest-xdist's events to a `Feeder`, and its decisions to the workers.

    Attributes:
        config: Plugins that rerun a crashed test look for it here.
        collection: The ids of the tests, once a worker has collected them.
        order: The description of those tests, once they are being run.
        predicted: The seconds that the plan takes.
        actual: The seconds from the start of the first test to the end of the last so far.
        unfinished: How many tests have yet to end or crash.
        refused_rerun: Whether the last test that crashed was to run again, and cannot.
    """

    def __init__(self, config: pytest.Config, receiver: SuiteReceiver) -> None:
        self.config = config
        self.numnodes = receiver.workers
        self.collection: list[str] | None = None
        self.order: RunOrder | None = None
        self.predicted = 0.0
        self.actual = 0.0
        self.unfinished = 0
        self.refused_rerun = False
        self.nodes: list[WorkerNode] = []
        self._receiver = receiver
        self._collected: list[WorkerNode] = []
        self._first_collector = ""
        self._has_failed = False
        self._feeder: Feeder | None = None
        self._lanes: dict[WorkerNode, Lane] = {}
        self._crashed: int | None = None
        self._clock = time.perf_counter
        self._start = 0.0

    @property
    def collection_is_completed(self) -> bool:
        """Whether all the first workers have collected."""
        return self._feeder is not None or len(self._collected) >= self.numnodes

    @property
    def tests_finished(self) -> bool:
        """Whether there is nothing more to send, so that the workers may be told to finish."""
        if self._has_failed:
            return True
        if self._feeder is None:
            return self.collection_is_completed and not self.collection
        return self._feeder.unsent == 0

    @property
    def has_pending(self) -> bool:
        """Whether the run has begun and has not ended."""
        return self.unfinished > 0

    def add_node(self, node: WorkerNode) -> None:
        """A worker has started, and will now collect."""
        self.nodes.append(node)

    def add_node_collection(
        self, node: WorkerNode, collection: Sequence[str], group_names: object = None
    ) -> None:
        """Take a worker's ids. Tests are sent by index, so all workers must have the same list."""
        ids = list(collection)
        if self.collection is None:
            self.collection = ids
            self._first_collector = node.gateway.id
        if ids != self.collection:
            names = (self._first_collector, node.gateway.id)
            lines = [f"Different tests were collected between {names[0]} and {names[1]}:"]
            lines += unified_diff(self.collection, ids, *names, lineterm="")
            self._fail(node, "\n".join(lines))
        self._collected.append(node)

    def schedule(self) -> None:
        """Start the workers that have collected: at first all, and later a replacement."""
        if self._has_failed or not self.collection:
            return
        if self._feeder is None:
            self._plan(self.collection)
        if self._feeder is None:
            return
        new_nodes = [node for node in self._collected if node not in self._lanes]
        new_nodes = [node for node in new_nodes if not node.shutting_down]
        for node in new_nodes:
            self._lanes[node] = self._feeder.add_lane(self._now())
        for node in new_nodes:
            self._feeder.start(self._lanes[node], self._now())
        for node in new_nodes:
            self._top_up(node)

    def mark_test_complete(self, node: WorkerNode, item_index: int, duration: float = 0) -> None:
        """A worker has ended the first test of its queue."""
        assert self._feeder is not None
        self.unfinished -= 1
        self.actual = self._now()
        self._feeder.finish_test(self._lanes[node], duration, self.actual)
        self._top_up(node)

    def remove_node(self, node: WorkerNode) -> str | None:
        """A worker has exited or died. Returns the id of the test that it was running.

        Its other tests are not sent yet, as a plugin may first put the crashed one before them.
        """
        if node not in self.nodes:
            raise KeyError(node)  # pytest-xdist expects this of a worker that never got ready
        self.nodes.remove(node)
        if node in self._collected:
            self._collected.remove(node)
        if self._feeder is None or node not in self._lanes:
            return None
        self._crashed = self._feeder.remove_lane(self._lanes.pop(node))
        self.refused_rerun = False
        if self._crashed is None:
            return None
        self.unfinished -= 1
        return self._id_at(self._crashed)

    def mark_test_pending(self, item: str) -> None:
        """A plugin wants a test to run again, as pytest-rerunfailures does after a crash."""
        assert self._feeder is not None
        assert self.order is not None
        position = self._position_of(item)
        if self.order.is_tied[position]:
            # Whatever the tests before it prepared died with their worker.
            self.refused_rerun = True
            return
        self.unfinished += 1
        self._feeder.run_again(position)

    def _plan(self, ids: list[str]) -> None:
        message = self._receiver.message
        if message is None or message.checksum != checksum_of(ids):
            self._fail(
                self._collected[0],
                "makespan: a plugin changed the tests after collection had finished, so they "
                "cannot be dispatched: run without --makespan-dispatch",
            )
            return
        self.order = RunOrder.from_json(message.run_order)
        self._feeder = Feeder(self.order, self.numnodes)
        self.predicted = self._feeder.predicted
        self.unfinished = len(ids)
        self._start = self._clock()

    def _top_up(self, node: WorkerNode) -> None:
        assert self._feeder is not None
        assert self.order is not None
        if node.shutting_down:
            return
        lane = self._lanes[node]
        positions = self._feeder.top_up(lane, self._now())
        if positions:
            # If the worker has just died, `remove_node` follows and takes the tests back.
            with suppress(OSError):
                node.send_runtest_some([self.order.items[position] for position in positions])
        if lane.is_closed:
            node.shutdown()

    def _fail(self, node: WorkerNode, reason: str) -> None:
        """End the run with an error of collection."""
        self._has_failed = True
        report = pytest.CollectReport(node.gateway.id, "failed", longrepr=reason, result=[])
        self.config.hook.pytest_collectreport(report=report)

    def _id_at(self, position: int) -> str:
        assert self.collection is not None
        assert self.order is not None
        return self.collection[self.order.items[position]]

    def _position_of(self, test: str) -> int:
        """The position of the test with this id. Of several, the one that crashed is meant."""
        assert self.collection is not None
        assert self.order is not None
        if self._crashed is not None and self._id_at(self._crashed) == test:
            return self._crashed
        return self.order.items.index(self.collection.index(test))

    def _now(self) -> float:
        return self._clock() - self._start
