"""The two claims that a certificate can prove, and the search for the best that can be proved."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from makespan.certify.provers import Prover, by_any_means, by_arithmetic, by_one_lp
from makespan.certify.steps import Proof
from makespan.checker.certificate import (
    MOST_DIGITS,
    Refusal,
    ScaledProblem,
    check_proof,
    fails_at_once,
    packing_problem,
    root_case,
    stated_problem,
)

Clock: TypeAlias = Callable[[], float]  # the seconds that are left

_FULL_SHARE = 0.8  # of the time goes to the whole claim, and the rest to finding a smaller one
_BISECTIONS = 24  # bring a smaller bound to within 10^-7 of the gap
_TOO_LONG = 10 ** (MOST_DIGITS - 1)  # for the numerator or the denominator of a bound
_PAST_A_TIE = Fraction(1, 2**21)  # of the gap between two floats: any small step would do


class _OutOfTime(Exception):
    pass


class BoundClaim(ABC):
    """The claim that no plan has a value below some integer."""

    @abstractmethod
    def _question(self, value: int) -> tuple[ScaledProblem, list[int]]:
        """A problem and its machines' rooms, which any plan with a smaller value would fit."""

    @abstractmethod
    def _trivial(self) -> int:
        """A value whose claim needs no steps."""

    def proof(self, value: int, clock: Clock, prover: Prover = by_any_means) -> Proof | None:
        """A proof that the checker has accepted, if one is found in time."""
        try:
            problem, rooms = self._question(value)
            return _checked_proof(problem, rooms, clock, prover)
        except (_OutOfTime, Refusal):
            return None

    def best(self, value: int, clock: Clock) -> tuple[int, Proof]:
        """The value with its proof, or else the largest smaller one that gets a proof."""
        reserve = (1 - _FULL_SHARE) * clock()
        proof = self.proof(value, lambda: clock() - reserve)
        if proof is not None:
            return value, proof

        # Bisect with the cheapest prover, and then go on from its result with a stronger one.
        proven = min(value, self._trivial())
        proof = []
        for prover in (by_arithmetic, by_one_lp):
            highest = value - 1
            for _ in range(_BISECTIONS):
                if proven >= highest or clock() < 0:
                    break
                middle = (proven + highest + 1) // 2
                found = self.proof(middle, clock, prover)
                if found is None:
                    highest = middle - 1
                else:
                    proven = middle
                    proof = found
        if not proof and not self._holds_without_steps(proven):
            return 0, []  # the problem is too large for the checker
        return proven, proof

    def _holds_without_steps(self, value: int) -> bool:
        return self.proof(value, clock=lambda: math.inf, prover=lambda _: None) is not None


def _checked_proof(
    problem: ScaledProblem, rooms: list[int], clock: Clock, prover: Prover
) -> Proof | None:
    """A checked proof that the jobs do not fit these rooms, or None if none is found.

    May raise `_OutOfTime`, or `Refusal` if the checker does not accept the prover's proof.
    """

    def stop_if_late() -> None:
        if clock() < 0:
            raise _OutOfTime

    meter = problem.meter
    work_of_reading = meter.spent
    if fails_at_once(problem, rooms):
        return []
    if problem.stated.contiguous:
        return None  # that test is exact
    meter.pause = stop_if_late
    root = root_case(problem, rooms)
    proof = [] if root is None else prover(root)
    if proof is not None:
        # Count just the work that anyone else would have who checks the proof.
        meter.spent = work_of_reading
        check_proof(problem, rooms, proof)
    return proof


class MachineClaim(BoundClaim):
    """A claim whose value is the number of machines that it takes to meet a deadline."""

    def __init__(self, durations: Sequence[object], rules: Mapping[str, object]) -> None:
        self._stated = stated_problem(durations, 0, rules)  # each question sets the machines

    def proof(self, value: int, clock: Clock, prover: Prover = by_any_means) -> Proof | None:
        if value <= self._trivial():
            return []
        return super().proof(value, clock, prover)

    def _question(self, value: int) -> tuple[ScaledProblem, list[int]]:
        return packing_problem(self._stated, value - 1)

    def _trivial(self) -> int:
        return min(1, len(self._stated.durations))


class MakespanClaim(BoundClaim):
    """A claim whose value is a makespan in *ticks*, in which every finishing time is whole."""

    def __init__(
        self, durations: Sequence[object], machines: int, rules: Mapping[str, object]
    ) -> None:
        self._stated = stated_problem(durations, machines, rules)
        self._work_of_reading = 0

    @cached_property
    def _problem(self) -> ScaledProblem:
        """The scaled problem, made at first use as a bound of 0 needs none. May raise `Refusal`."""
        problem = ScaledProblem(self._stated)
        self._work_of_reading = problem.meter.spent
        return problem

    @cached_property
    def _distinct_speeds(self) -> set[Fraction]:
        return set(self._problem.speeds or [Fraction(1)])

    @cached_property
    def _ticks_per_unit(self) -> int:
        """How many there are in one unit of the caller's."""
        numerators = [speed.numerator for speed in self._distinct_speeds]
        return self._problem.scale * math.lcm(*numerators)

    def best_bound(self, bound: Fraction | int, clock: Clock) -> tuple[Fraction, Proof]:
        """The bound and the proof that `best` finds, with the bound in the caller's unit."""
        if bound <= 0:
            return Fraction(0), []
        try:
            value, proof = self.best(self.value_of(bound), clock)
        except Refusal:  # a number is too long for the checker
            return Fraction(0), []
        # The next finishing time has the same rooms, and far fewer digits where speeds are many.
        proven = self._next_finishing_time(Fraction(value, self._ticks_per_unit))
        if max(proven.numerator, proven.denominator) >= _TOO_LONG:
            return Fraction(0), []
        return proven, proof

    def value_of(self, bound: Fraction | int) -> int:
        """The least finishing time that could occur from the bound on, in ticks."""
        return math.floor(self._next_finishing_time(bound) * self._ticks_per_unit)

    def _next_finishing_time(self, time: Fraction | int) -> Fraction:
        """The first time from this one on at which some machine has done a whole amount of work."""
        times = []
        for speed in self._distinct_speeds:
            work_per_unit = self._problem.scale * speed
            times.append(math.ceil(time * work_per_unit) / work_per_unit)
        return min(times)

    def _question(self, value: int) -> tuple[ScaledProblem, list[int]]:
        problem = self._problem
        problem.meter.spent = self._work_of_reading
        problem.meter.pause = lambda: None
        time = Fraction(value, self._ticks_per_unit)
        return problem, problem.rooms(time, strictly=True)

    def _trivial(self) -> int:
        """The mean load, or the longest job on the fastest machine."""
        problem = self._problem
        speeds = problem.speeds or [Fraction(1)] * problem.machines
        work = sum(problem.durations) + sum(problem.initial_loads)
        mean = work / sum(speeds, Fraction(0))
        longest = max(problem.durations, default=0) / max(speeds)
        return math.floor(max(mean, longest) / problem.scale * self._ticks_per_unit)


def least_standing_for(bound: float) -> Fraction | int:
    """A float is the nearest to an exact bound, which is thus at least this."""
    if isinstance(bound, int) or bound == 0:
        return int(bound)
    gap = Fraction(bound) - Fraction(math.nextafter(bound, 0))
    halfway = Fraction(bound) - gap / 2
    if float(halfway) == bound:
        return halfway
    return halfway + gap * _PAST_A_TIE  # a tie goes to just one of the two floats
