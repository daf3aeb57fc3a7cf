"""Runs the exhaustive and the local search, and keeps the worst instance with its true optimum.

Most instances are dismissed by a cheap estimate of their ratio. One that may be the worst so far is
kept only once its optimum is proven, so the ratio that is reported is always a true one.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations_with_replacement, count
from typing import NamedTuple

from makespan.api import lower_bound, solve
from makespan.model.arguments import non_negative, whole_number
from makespan.model.errors import InputError, shown
from makespan.theory.adversary.local import InstanceSearch
from makespan.theory.adversary.subject import Heuristic, depends_on_order, makespan_function
from makespan.theory.guarantees import guarantee

# Each candidate is solved to optimality, which limits the sizes that can be searched.
MAX_MACHINES = 100
MAX_JOBS = 1_000
DEFAULT_SECONDS = 10
# Enumeration settles the smallest instances for good, but soon explodes, so it gets the less time.
_EXHAUSTIVE_SHARE = 0.25
_SECONDS_BETWEEN_REPORTS = 0.25  # keeps a display current at no cost to the search


@dataclass(frozen=True)
class WorstCase:
    """The worst instance that a search has found. The constructor is not public.

    Attributes:
        jobs: Its durations, in the order given to the heuristic.
        machines: How many machines it has.
        makespan: The heuristic's makespan on it.
        optimum: Its optimal makespan, proven.
        bound: The method's proven ratio; None where there is none.
        tries: How many instances the search has run the heuristic on.
        max_jobs: The most jobs in any of them.
        exhausted: They include every collection of up to `max_jobs` durations from 1 to this.
    """

    jobs: tuple[int, ...]
    machines: int
    makespan: int
    optimum: int
    bound: Fraction | None
    tries: int
    max_jobs: int
    exhausted: int

    @property
    def ratio(self) -> Fraction:
        """The makespan over the optimum."""
        return Fraction(self.makespan, self.optimum)


def worst_case(
    method: str | Heuristic,
    machines: int,
    *,
    time_limit: float | None = None,
    tries: int | None = None,
    max_jobs: int | None = None,
    seed: int = 0,
    progress: Callable[[WorstCase], object] | None = None,
) -> WorstCase:
    """Search for the instance on which `method` is furthest from the optimum.

    A quarter of the effort goes through all instances of small integers, and the rest to a seeded
    local search. It ends early if it reaches the method's proven bound.

    Args:
        method: A published heuristic's name, or a function of (durations, machines) that returns
            each job's machine, from 0.
        machines: From 2 to 100.
        time_limit: Seconds; 10 if `tries` is not given either.
        tries: How many instances to try. With this limit alone the result is repeatable.
        max_jobs: The most jobs in an instance; by default 3 * machines + 1.
        seed: For the local search.
        progress: Called with the worst case so far, when it changes and a few times a second.

    >>> found = worst_case("lpt", 2)
    >>> found.jobs, found.ratio
    ((3, 3, 2, 2, 2), Fraction(7, 6))
    """
    m = whole_number(machines, "machines", 2, MAX_MACHINES)
    if max_jobs is None:
        max_jobs = 3 * m + 1
    max_jobs = whole_number(max_jobs, "max_jobs", 1, MAX_JOBS)
    seed = whole_number(seed, "seed", 0, 2**64 - 1)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {shown(progress)}")
    effort = _effort(time_limit, tries)

    search = _WorstCaseSearch(method, m, max_jobs, effort, progress)
    search.exhaustively()
    search.locally(seed)
    return search.worst_so_far()


class _SearchEffort(NamedTuple):
    """The limits of a search. One that is not set is infinite."""

    seconds: float
    tries: float


def _effort(time_limit: float | None, tries: int | None) -> _SearchEffort:
    if time_limit is None and tries is None:
        time_limit = DEFAULT_SECONDS
    seconds = max_tries = math.inf
    if time_limit is not None:
        seconds = non_negative(time_limit, "time_limit")
    if tries is not None:
        max_tries = whole_number(tries, "tries", 1, 2**63)
    return _SearchEffort(seconds, max_tries)


class _WorstCaseSearch:
    """The two phases of `worst_case`, with the limits and the worst case that they share."""

    def __init__(
        self,
        method: str | Heuristic,
        machines: int,
        max_jobs: int,
        effort: _SearchEffort,
        progress: Callable[[WorstCase], object] | None,
    ) -> None:
        self._makespan_of = makespan_function(method, machines)
        self._ordered = depends_on_order(method)
        self._machines = machines
        self._max_jobs = max_jobs
        self._effort = effort
        self._progress = progress
        self._started = time.monotonic()
        self._last_report = self._started
        self._tries = 0
        self._exhausted = 0
        self._is_at_bound = False
        # The search starts from a single job, on which every plan is optimal.
        self._worst = WorstCase(
            jobs=(1,),
            machines=machines,
            makespan=1,
            optimum=1,
            bound=None if callable(method) else guarantee(method, machines),
            tries=0,
            max_jobs=max_jobs,
            exhausted=0,
        )

    def worst_so_far(self) -> WorstCase:
        """The worst instance, with the current figures of the search."""
        return replace(self._worst, tries=self._tries, exhausted=self._exhausted)

    def exhaustively(self) -> None:
        """Try all instances whose longest job is 1, then 2, and so on."""
        for longest in count(1):
            for jobs in self._instances_with(longest):
                if not self._may_go_on(_EXHAUSTIVE_SHARE):
                    return
                self._tries += 1
                makespan = self._makespan_of(jobs)
                mean_load = -(-sum(jobs) // self._machines)  # rounded up
                least_optimum = max(mean_load, longest)
                if self._is_worse(jobs, makespan, least_optimum):
                    self._keep_if_worst(jobs, makespan, achievable=makespan)
            if self._may_go_on():  # or else the last optimum may have been cut short
                self._exhausted = longest

    def locally(self, seed: int) -> None:
        """Spend the rest of the effort on the local search."""
        search = InstanceSearch(
            self._makespan_of, self._machines, self._max_jobs, self._ordered, seed
        )
        walk = search.walk()
        while self._may_go_on():
            tried = next(walk)
            self._tries += 1
            if self._is_worse(tried.durations, tried.makespan, tried.capacity):
                self._keep_if_worst(tried.durations, tried.makespan, achievable=tried.capacity)

    def _instances_with(self, longest: int) -> Iterator[list[int]]:
        """The instances with this longest job, fewest jobs first.

        Each comes in falling order, and also in rising order if the order matters.
        """
        durations = range(longest, 0, -1)
        for other_jobs in range(self._max_jobs):
            for others in combinations_with_replacement(durations, other_jobs):
                falling = [longest, *others]
                yield falling
                if self._ordered:
                    yield falling[::-1]

    def _may_go_on(self, share: float = 1) -> bool:
        """Whether less than this share of the effort is spent. It also reports, if that is due."""
        now = time.monotonic()
        if now - self._last_report > _SECONDS_BETWEEN_REPORTS:
            self._report()
        has_time = now - self._started < share * self._effort.seconds
        has_tries = self._tries < share * self._effort.tries
        return has_time and has_tries and not self._is_at_bound

    def _is_worse(self, jobs: list[int], makespan: int, optimum: int) -> bool:
        """Whether the ratio is the highest so far, or the same from a simpler instance."""
        worst = self._worst
        lead = makespan * worst.optimum - worst.makespan * optimum
        if lead != 0:
            return lead > 0
        if optimum != worst.optimum:
            return optimum < worst.optimum
        return len(jobs) < len(worst.jobs)

    def _keep_if_worst(self, jobs: list[int], makespan: int, achievable: int) -> None:
        """Keep the instance if it is the worst by its optimum, which is at most `achievable`."""
        bound = int(lower_bound(jobs, self._machines))
        if not self._is_worse(jobs, makespan, bound):
            return
        optimum: int | None = bound
        if bound < achievable:
            optimum = self._proven_optimum(jobs)
        if optimum is None or not self._is_worse(jobs, makespan, optimum):
            return

        if not self._ordered:
            jobs = sorted(jobs, reverse=True)
        worst = replace(self._worst, jobs=tuple(jobs), makespan=makespan, optimum=optimum)
        self._worst = worst
        self._is_at_bound = worst.bound is not None and worst.ratio >= worst.bound
        self._report()

    def _proven_optimum(self, jobs: list[int]) -> int | None:
        """The optimal makespan, or None if the time runs out before it is proven."""
        time_limit = None
        if self._effort.seconds < math.inf:
            deadline = self._started + self._effort.seconds
            time_limit = max(0, deadline - time.monotonic())
        plan = solve(jobs, self._machines, method="exact", time_limit=time_limit)
        if not plan.optimal:
            return None
        return int(plan.makespan)

    def _report(self) -> None:
        self._last_report = time.monotonic()
        if self._progress is not None:
            self._progress(self.worst_so_far())
