"""Carries the description of the suite from one worker to the controller.

pytest-xdist's own channel takes only its own events, so this is a second one to the same process.
The controller opens it before the workers start, and so this module imports nothing slow.
"""

import zlib
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

import pytest

if TYPE_CHECKING:  # it is installed with pytest-xdist
    from execnet import Gateway

# Under these keys of `workerinput`, the worker that is to describe gets the channel, and `--dist`.
CHANNEL_KEY = "makespan_channel"
MODE_KEY = "makespan_dist"
# The names of the two ends among pytest's plugins.
SUITE_SENDER = "makespan-suite-sender"
SUITE_RECEIVER = "makespan-suite-receiver"


class WorkerNode(Protocol):
    """pytest-xdist's handle on one worker."""

    config: pytest.Config
    gateway: "Gateway"
    workerinput: dict[str, object]
    shutting_down: bool

    def send_runtest_some(self, indices: Sequence[int]) -> None:
        """Add these items to the worker's queue."""

    def shutdown(self) -> None:
        """Let the worker run all of its queue, and then exit."""


class SuiteMessage(NamedTuple):
    """A `RunOrder` as JSON, and the checksum of the ids that it describes."""

    run_order: str
    checksum: int


def checksum_of(ids: Iterable[str]) -> int:
    """Tells one list of ids from another."""
    return zlib.crc32("\0".join(ids).encode(errors="surrogatepass"))


class SuiteReceiver:
    """The controller's end.

    Attributes:
        workers: How many workers the run starts with.
        message: The description, once it has come. It comes before that worker's ids do.
    """

    def __init__(self) -> None:
        self.workers = 0
        self.message: SuiteMessage | None = None
        self._describer: WorkerNode | None = None

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_setupnodes(self, specs: Sequence[object]) -> None:
        self.workers = len(specs)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: WorkerNode) -> None:
        """Ask one worker to describe the suite. All collect the same tests, so one is enough."""
        if self._describer is not None or self.message is not None:
            return
        self._describer = node
        channel = node.gateway.newchannel()
        channel.setcallback(self._receive)
        node.workerinput[CHANNEL_KEY] = channel
        node.workerinput[MODE_KEY] = node.config.getoption("dist")

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: WorkerNode) -> None:
        """If the worker died before it could describe the suite, its replacement has to."""
        if node is self._describer:
            self._describer = None

    def _receive(self, fields: tuple[str, int]) -> None:
        self.message = SuiteMessage(*fields)
