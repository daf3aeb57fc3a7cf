"""The workers of a Dask cluster as hosts.

Each call is restricted to one worker's address. If that worker dies, Dask lets the call wait for
ever. So a thread watches the list of workers, and cancels the call of one that has left it.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar, cast

from distributed import Client, Future, KilledWorker

from makespan.model.errors import InputError, counted, shown
from makespan.running.execution import WorkerLostError

# A nanny restarts a dead worker within seconds. Only jobs that can go nowhere else wait for that.
RETURN_SECONDS = 15.0
_POLL_SECONDS = 0.25  # a death is noticed soon, and the scheduler is hardly bothered
_CONNECT_SECONDS = 10  # Dask's own 30 are a long wait for a mistyped address

Value = TypeVar("Value")


class DaskHost:
    """One worker. If it restarts under its name, with another address, it is the same host."""

    def __init__(self, cluster: "_Cluster", name: object) -> None:
        self._cluster = cluster
        self._name = name
        self._address = cluster.addresses[name]
        self._future: Future[object] | None = None

    @property
    def is_present(self) -> bool:
        """Whether the worker was at its address when the cluster was last asked."""
        return self._cluster.addresses.get(self._name) == self._address

    def connect(self) -> None:
        give_up_at = time.monotonic() + RETURN_SECONDS
        while (address := self._cluster.addresses.get(self._name)) is None:
            if self._cluster.is_over.wait(_POLL_SECONDS) or time.monotonic() > give_up_at:
                raise self._lost("did not return")
        self._address = address

    def call(self, function: Callable[[], Value]) -> Value:
        try:
            future = self._cluster.client.submit(
                _call, _Opaque(function), workers=[self._address], pure=False, retries=0
            )
            self._future = future
            return cast("Value", future.result())
        except BaseException as error:  # a cancellation need not be an Exception
            self._cluster.refresh()
            if isinstance(error, KilledWorker) or not self.is_present:
                raise self._lost("died") from None
            raise
        finally:
            self._future = None

    def interrupt(self, function: Callable[[], object]) -> None:
        """Call a function on the worker now, beside any call that is running."""
        if self.is_present:
            with suppress(Exception):  # the worker or the scheduler may have gone since
                self._cluster.client.run(_call, _Opaque(function), workers=[self._address])

    def cancel(self) -> None:
        """Stop waiting for the present call."""
        if (future := self._future) is not None:
            with suppress(Exception):  # the scheduler may be gone too
                future.cancel()

    def _lost(self, what: str) -> WorkerLostError:
        if self._cluster.client.status != "running":
            return WorkerLostError("Dask's scheduler cannot be reached")
        return WorkerLostError(f"Dask's worker {self._name} {what}")


class _Opaque:
    """Keeps Dask from looking into a call's arguments for keys and tasks."""

    def __init__(self, function: Callable[[], object]) -> None:
        self.function = function


def _call(wrapped: _Opaque) -> object:
    return wrapped.function()


class _Cluster:
    """The address of each worker by its name, as last seen."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self.is_over = threading.Event()
        self.addresses: dict[object, str] = {}
        self.refresh()

    def refresh(self) -> None:
        if self.client.status != "running":
            self.addresses = {}
            return
        with suppress(Exception):  # the client's status will tell if the scheduler is gone
            workers = self.client.scheduler_info(n_workers=-1)["workers"]
            self.addresses = {worker["name"]: address for address, worker in workers.items()}

    def watch(self, hosts: list[DaskHost]) -> None:
        while not self.is_over.wait(_POLL_SECONDS):
            self.refresh()
            for host in hosts:
                if not host.is_present:
                    host.cancel()


def connect(address: str) -> Client:
    """A client of the scheduler at this address. What goes wrong is left for us to report."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {shown(address)}: {error}") from None


@contextmanager
def dask_hosts(client: Client, machines: int) -> Iterator[list[DaskHost]]:
    """A host for each machine: the first workers in the order of their names."""
    if client.asynchronous:
        raise InputError("the Dask client is asynchronous; pass one that blocks")
    cluster = _Cluster(client)
    names = sorted(cluster.addresses, key=_numbers_first)
    if len(names) < machines:
        raise InputError(
            f"the plan has {counted(machines, 'machine')}, "
            f"but the Dask cluster has {counted(len(names), 'worker')}"
        )
    hosts = [DaskHost(cluster, name) for name in names[:machines]]
    watcher = threading.Thread(target=cluster.watch, args=(hosts,), daemon=True)
    watcher.start()
    try:
        yield hosts
    finally:
        cluster.is_over.set()
        for host in hosts:
            host.cancel()


def _numbers_first(name: object) -> tuple[bool, int, str]:
    """Sorts workers 2 and 10 as numbers."""
    text = str(name)
    if text.isdecimal():
        return False, int(text), text
    return True, 0, text
