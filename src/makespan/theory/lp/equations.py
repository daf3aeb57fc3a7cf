"""Solves sparse linear equations in fractions, by Gaussian elimination.

Each round takes the shortest equation, solves it for the unknown that the fewest others have, and
removes that unknown from those others. Both choices keep the equations sparse. No equation has an
unknown that was removed before its turn, so going through them backwards gives every value.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

Unknown = TypeVar("Unknown", bound=Hashable)


@dataclass
class _Equation(Generic[Unknown]):
    """The terms add up to the constant. No coefficient is 0."""

    terms: dict[Unknown, Fraction]
    constant: Fraction


class EquationSystem(Generic[Unknown]):
    """Equations that are added one by one, and then solved once."""

    def __init__(self) -> None:
        # The equations that have not had their turn, by number, and those that have each unknown.
        self._waiting: dict[int, _Equation[Unknown]] = {}
        self._numbers_with: dict[Unknown, set[int]] = defaultdict(set)

    def add(self, terms: Mapping[Unknown, Fraction], constant: Fraction) -> None:
        """Require that the terms add up to the constant."""
        number = len(self._waiting)
        self._waiting[number] = _Equation(dict(terms), constant)
        for unknown in terms:
            self._numbers_with[unknown].add(number)

    def solve(self) -> dict[Unknown, Fraction]:
        """A solution, if there is one. An unknown that is free is left out, and counts as 0."""
        solved_by: dict[Unknown, _Equation[Unknown]] = {}
        while self._waiting:
            equation = self._take_shortest()
            if equation.terms:
                pivot = self._rarest_unknown(equation)
                self._eliminate(pivot, equation)
                solved_by[pivot] = equation

        values: dict[Unknown, Fraction] = {}
        for pivot, equation in reversed(solved_by.items()):
            rest = equation.constant
            for unknown, coefficient in equation.terms.items():
                if unknown in values:
                    rest -= coefficient * values[unknown]
            values[pivot] = rest / equation.terms[pivot]
        return values

    def _take_shortest(self) -> _Equation[Unknown]:
        waiting = self._waiting
        shortest = min(waiting, key=lambda number: len(waiting[number].terms))
        equation = waiting.pop(shortest)
        for unknown in equation.terms:
            self._numbers_with[unknown].remove(shortest)
        return equation

    def _rarest_unknown(self, equation: _Equation[Unknown]) -> Unknown:
        return min(equation.terms, key=lambda unknown: len(self._numbers_with[unknown]))

    def _eliminate(self, pivot: Unknown, equation: _Equation[Unknown]) -> None:
        """Subtract a multiple of `equation` from each waiting one, so that `pivot` cancels."""
        for number in self._numbers_with.pop(pivot):
            other = self._waiting[number]
            multiple = other.terms.pop(pivot) / equation.terms[pivot]
            other.constant -= multiple * equation.constant
            for unknown, coefficient in equation.terms.items():
                if unknown == pivot:
                    continue
                left = other.terms.get(unknown, 0) - multiple * coefficient
                if left == 0:
                    del other.terms[unknown]
                    self._numbers_with[unknown].remove(number)
                else:
                    other.terms[unknown] = left
                    self._numbers_with[unknown].add(number)
