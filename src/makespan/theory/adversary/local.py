"""A local search over instances that carry their own plan, so that it needs no solver.

An instance is a list of jobs, each with a machine, such that no machine passes a capacity. Every
instance has this form, with its optimum as the capacity. The heuristic's makespan over the
capacity is thus never more than the true ratio, and the search climbs on that. Whenever it stalls
it draws another capacity, and starts from nothing or from the *incumbent*, scaled to fit. The
incumbent is the instance with the highest ratio so far.
"""

from collections.abc import Iterator
from typing import NamedTuple

from makespan.theory.adversary.moves import (
    ClimbLimits,
    InstanceMoves,
    PlannedJob,
    SeededDraws,
    durations_of,
    rescaled,
)
from makespan.theory.adversary.subject import MakespanFunction

# The known worst cases have small optima, such as 3m for LPT, and small numbers tie more often.
_CAPACITY_PER_MACHINE = 15
# Some ratios are reached only in the limit of long jobs, so a restart may scale the incumbent up,
# as long as its capacity is within this multiple of the usual largest.
_MAX_SCALE_UP = 10
# A climb ends after this many moves without a gain. More machines offer more moves to try.
_STALL_LIMIT_PER_MACHINE = 60
# After this many restarts without a gain, the incumbent is dropped, to try another shape.
_MAX_FAILED_RESTARTS = 100

# The rest are probabilities. They only mix the kinds of step, so that none is left out for long.
_ACCEPT_WORSE = 0.01  # for each unit of makespan that a move loses, as in simulated annealing
_SECOND_MOVE = 0.5  # two moves at once can leave a local optimum
_SIMILAR_SIZES = 0.7  # a fresh start has no tiny jobs, which would only even out the loads
# One draw picks the kind of restart. Above both limits, it starts from nothing.
_SCALE_UP_BELOW = 0.1
_FROM_INCUMBENT_BELOW = 0.5


class TriedInstance(NamedTuple):
    """An instance on which the heuristic has been run.

    Attributes:
        jobs: Its jobs, with the plan that it carries.
        durations: Their durations, as the heuristic got them.
        makespan: The heuristic's makespan.
        capacity: No load of that plan is above it, and so the optimum is not.
    """

    jobs: list[PlannedJob]
    durations: list[int]
    makespan: int
    capacity: int

    def is_worse_than(self, other: "TriedInstance") -> bool:
        """Whether its makespan over its capacity is higher than the other's."""
        return self.makespan * other.capacity > other.makespan * self.capacity


class _ClimbStart(NamedTuple):
    jobs: list[PlannedJob]
    limits: ClimbLimits


_NO_INCUMBENT = TriedInstance(jobs=[], durations=[], makespan=0, capacity=1)


class InstanceSearch:
    """An iterated local search for a high ratio of a heuristic's makespan to the capacity.

    `ordered` says that the heuristic may depend on the order of its input.
    """

    def __init__(
        self, makespan_of: MakespanFunction, machines: int, max_jobs: int, ordered: bool, seed: int
    ) -> None:
        self._makespan_of = makespan_of
        self._machines = machines
        self._max_jobs = max_jobs
        self._ordered = ordered
        self._draws = SeededDraws(seed)
        self._usual_capacity = _CAPACITY_PER_MACHINE * machines  # the most, unless scaled up
        self._incumbent = _NO_INCUMBENT

    def walk(self) -> Iterator[TriedInstance]:
        """Every instance that the search tries, without end."""
        while True:
            self._incumbent = _NO_INCUMBENT
            failed_restarts = 0
            while failed_restarts < _MAX_FAILED_RESTARTS:
                before = self._incumbent
                yield from self._climb()
                if self._incumbent.is_worse_than(before):
                    yield from self._coarsen()
                    failed_restarts = 0
                else:
                    failed_restarts += 1

    def _climb(self) -> Iterator[TriedInstance]:
        """Restart, and make random moves under one capacity, seldom downhill, until they stall."""
        draws = self._draws
        jobs, limits = self._restart()
        moves = InstanceMoves(self._machines, limits, self._ordered, draws)
        stall_limit = _STALL_LIMIT_PER_MACHINE * self._machines
        makespan = 0  # on `jobs`; the start is not run, so the first move is always taken
        highest_makespan = 0
        stalled = 0
        while stalled < stall_limit:
            stalled += 1
            moved = moves.neighbour(jobs)
            if draws.fraction() < _SECOND_MOVE:
                moved = moves.neighbour(moved)
            if len(moved) > limits.most_jobs or moved == jobs:
                continue

            tried = self._try(moved, limits.capacity)
            yield tried
            loss = max(makespan - tried.makespan, 0)
            if draws.fraction() < _ACCEPT_WORSE**loss:
                jobs = moved
                makespan = tried.makespan
            if tried.makespan > highest_makespan:
                highest_makespan = tried.makespan
                stalled = 0

    def _coarsen(self) -> Iterator[TriedInstance]:
        """Try the incumbent's shape in ever smaller numbers, as rounding makes near ties exact."""
        shape = self._incumbent
        largest = min(shape.capacity, self._usual_capacity)
        for capacity in range(largest, 1, -1):
            jobs = rescaled(shape.jobs, shape.capacity, capacity)
            if jobs:
                yield self._try(jobs, capacity)

    def _try(self, jobs: list[PlannedJob], capacity: int) -> TriedInstance:
        """Run the heuristic. The instance becomes the incumbent even on a tie, for variety."""
        durations = durations_of(jobs)
        tried = TriedInstance(jobs, durations, self._makespan_of(durations), capacity)
        if not self._incumbent.is_worse_than(tried):
            self._incumbent = tried
        return tried

    def _restart(self) -> _ClimbStart:
        """Draw a capacity, and an instance that keeps it."""
        draws = self._draws
        incumbent = self._incumbent
        capacity = draws.mostly_low(2, self._usual_capacity)
        kind = draws.fraction()
        may_scale_up = incumbent.capacity <= _MAX_SCALE_UP * self._usual_capacity
        if kind < _SCALE_UP_BELOW and may_scale_up:
            capacity = incumbent.capacity * draws.between(2, 3)

        if kind < _FROM_INCUMBENT_BELOW:
            jobs = rescaled(incumbent.jobs, incumbent.capacity, capacity)
            if jobs:
                shortest = min(durations_of(jobs))
                most_jobs = min(len(jobs) + 2, self._max_jobs)  # room for the shape to change
                return _ClimbStart(jobs, ClimbLimits(capacity, shortest, most_jobs))
        return self._start_from_nothing(capacity)

    def _start_from_nothing(self, capacity: int) -> _ClimbStart:
        """One job fills each machine. The moves will split them, within limits drawn here."""
        draws = self._draws
        machines_used = min(self._machines, self._max_jobs)
        jobs = [PlannedJob(capacity, machine) for machine in range(machines_used)]

        # Leave room for at least every second machine to be split.
        fewest_jobs = min(3 * machines_used // 2, self._max_jobs)
        most_jobs = draws.between(fewest_jobs, self._max_jobs)
        jobs_per_machine = draws.between(2, most_jobs // self._machines + 2)
        shortest = 1
        if draws.fraction() < _SIMILAR_SIZES:
            shortest = max(1, capacity // jobs_per_machine)
        return _ClimbStart(jobs, ClimbLimits(capacity, shortest, most_jobs))
