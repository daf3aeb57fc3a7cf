"""Finds the exchange of waiting tasks that best evens out two machines."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from makespan.running.dispatch.limits import Limits
from makespan.running.dispatch.machine import Machine
from makespan.running.dispatch.tasks import Tasks

# A setup that is paid twice is lost for good, whereas a forecast imbalance may not come true. So
# it counts beyond its own time: in full while the receiver has other work, and a little otherwise.
_BUSY_PENALTY = 1.0
_IDLE_PENALTY = 0.15
# These bound the work of one search. They matter only early, while backlogs are long.
_FAMILIES_TRIED = 3
_TASKS_TRIED = 8


class Exchange(NamedTuple):
    """The tasks that the giver passes to the receiver, and those that it gets back."""

    given: Sequence[int]
    returned: Sequence[int] = ()


class MachinePair:
    """Two machines with the time that each has left, and the exchanges between them."""

    def __init__(
        self, giver: Machine, giver_left: float, receiver: Machine, receiver_left: float
    ) -> None:
        self.giver = giver
        self.receiver = receiver
        self._giver_left = giver_left
        self._receiver_left = receiver_left

    @property
    def time_left(self) -> float:
        """How long it takes until both are done, as things stand."""
        return max(self._giver_left, self._receiver_left)

    def best(self, exchanges: Iterable[Exchange], limit: float, limits: Limits) -> Exchange | None:
        """The allowed exchange after which both are done soonest, if that is before `limit`."""
        best = None
        for exchange in exchanges:
            time_left = self._time_left_after(exchange, limit)
            if time_left < limit and self.allows(exchange, limits):
                best = exchange
                limit = time_left
        return best

    def allows(self, exchange: Exchange, limits: Limits) -> bool:
        """Whether every rule holds after the exchange."""
        return limits.allow(self.giver.number, self.receiver.number, *exchange)

    def evening_exchanges(self, tasks: Tasks) -> Iterator[Exchange]:
        """The moves and swaps that are likely to close the gap from the giver to the receiver."""
        giver = self.giver.backlog
        receiver = self.receiver.backlog
        gap = self._giver_left - self._receiver_left
        ideal_work = gap / (self.giver.time_per_work + self.receiver.time_per_work)

        singles = {giver.waiting[-1], *giver.nearest(ideal_work)}
        if not receiver.waiting:  # it is about to stop for good, which is worth a wider search
            stride = -(-len(giver.waiting) // _TASKS_TRIED)
            singles.update(giver.waiting[::stride])
        for task in sorted(singles, reverse=True):
            yield Exchange([task])
        own_families = receiver.unstarted_families(_FAMILIES_TRIED)
        for family in giver.unstarted_families(_FAMILIES_TRIED):
            yield Exchange(family)
            for own_family in own_families:
                yield Exchange(family, own_family)

        if receiver.waiting:
            own = receiver.waiting[-1]
            for task in giver.nearest(tasks.sizes[own] + ideal_work):
                yield Exchange([task], [own])

    def _time_left_after(self, exchange: Exchange, limit: float) -> float:
        """How long both would take after the exchange. Past `limit` it need not be exact."""
        giver = self.giver
        receiver = self.receiver
        receiver_growth = receiver.backlog.growth(exchange.returned, exchange.given)
        receiver_left = self._receiver_left + receiver_growth * receiver.time_per_work
        if receiver_left >= limit:
            return receiver_left
        giver_growth = giver.backlog.growth(exchange.given, exchange.returned)
        giver_left = self._giver_left + giver_growth * giver.time_per_work

        extra_setups = max(giver_growth + receiver_growth, 0)
        penalty = _BUSY_PENALTY if receiver.backlog.waiting else _IDLE_PENALTY
        return max(giver_left, receiver_left) + penalty * extra_setups * receiver.time_per_work
