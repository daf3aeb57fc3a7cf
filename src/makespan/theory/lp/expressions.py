"""Linear expressions and constraints with exact coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import NoReturn, TypeAlias

from makespan.model.errors import InputError, shown

Number: TypeAlias = int | Fraction
Terms: TypeAlias = Mapping[str, Fraction]

# The sign that (left side - right side) may take, if it is not 0; and 0 where it may take none.
SIDES = {"<=": -1, "==": 0, ">=": 1}


def exact(number: object) -> Fraction:
    """A float is refused: 1/3 written as one is not a third."""
    if isinstance(number, Expression):
        raise InputError(f"not linear: {shown(number)} stands where a number must")
    if not isinstance(number, Rational):
        raise InputError(f"a linear program takes ints and Fractions, not {shown(number)}")
    return Fraction(int(number.numerator), int(number.denominator))


def sum_of(expressions: Iterable[Expression]) -> Expression:
    return sum(expressions, Expression({}))


def total(terms: Terms, point: Terms) -> Fraction:
    return sum((factor * point[name] for name, factor in terms.items()), Fraction())


@dataclass(frozen=True)
class Constraint:
    """The sum of `terms` stands in `relation` to `limit`."""

    terms: Terms
    relation: str
    limit: Fraction

    def __bool__(self) -> NoReturn:
        raise InputError("a constraint is neither true nor false; write a <= b <= c as two")

    def __repr__(self) -> str:
        return f"{Expression(self.terms)} {self.relation} {self.limit}"


@dataclass(frozen=True, eq=False)
class Expression:
    """A constant, plus a coefficient for each variable's name."""

    terms: Terms
    constant: Fraction = Fraction()

    @staticmethod
    def of(value: Expression | Number) -> Expression:
        return value if isinstance(value, Expression) else Expression({}, exact(value))

    def __add__(self, other: Expression | Number) -> Expression:
        other, terms = Expression.of(other), dict(self.terms)
        for name, factor in other.terms.items():
            terms[name] = terms.get(name, 0) + factor
            if not terms[name]:
                del terms[name]
        return Expression(terms, self.constant + other.constant)

    def __mul__(self, number: Number) -> Expression:
        scale = exact(number)
        terms = {name: scale * factor for name, factor in self.terms.items() if scale}
        return Expression(terms, scale * self.constant)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, number: Number) -> Expression:
        return self * (1 / exact(number))

    def __neg__(self) -> Expression:
        return self * -1

    def __sub__(self, other: Expression | Number) -> Expression:
        return self + -Expression.of(other)

    def __rsub__(self, other: Number) -> Expression:
        return -self + other

    def _compared(self, relation: str, other: Expression | Number) -> Constraint:
        difference = self - other
        return Constraint(difference.terms, relation, -difference.constant)

    def __le__(self, other: Expression | Number) -> Constraint:
        return self._compared("<=", other)

    def __ge__(self, other: Expression | Number) -> Constraint:
        return self._compared(">=", other)

    def __eq__(self, other: Expression | Number) -> Constraint:  # type: ignore[override]
        return self._compared("==", other)

    def __lt__(self, other: object) -> NoReturn:
        raise InputError("a linear program has no strict inequalities; use <= or >=")

    __gt__ = __lt__

    def __repr__(self) -> str:
        parts = [
            name if factor == 1 else f"-{name}" if factor == -1 else f"{factor} {name}"
            for name, factor in self.terms.items()
        ]
        if self.constant or not parts:
            parts.append(str(self.constant))
        return " + ".join(parts).replace("+ -", "- ")
