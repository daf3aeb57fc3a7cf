"""Linear expressions and constraints with exact coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import NoReturn, TypeAlias

from makespan.model.errors import InputError, shown

Number: TypeAlias = int | Fraction
# A number for each variable's name: the coefficients of an expression, or the values at a point.
Terms: TypeAlias = Mapping[str, Fraction]


def exact(number: object) -> Fraction:
    """The number as a Fraction. A float is refused, because 1/3 written as one is not a third."""
    if isinstance(number, Expression):
        raise InputError(f"not linear: {shown(number)} stands where a number must")
    if not isinstance(number, Rational):
        raise InputError(f"a linear program takes ints and Fractions, not {shown(number)}")
    return Fraction(int(number.numerator), int(number.denominator))


def sum_of(expressions: Iterable[Expression]) -> Expression:
    """As `sum`, but the result is an expression even if there is nothing to add."""
    return sum(expressions, Expression({}))


def total(terms: Terms, point: Terms) -> Fraction:
    """The value of the terms at the point."""
    value = Fraction(0)
    for name, coefficient in terms.items():
        value += coefficient * point[name]
    return value


@dataclass(frozen=True)
class Constraint:
    """The sum of `terms` stands in `relation` to `limit`. The relation is "<=", "==" or ">="."""

    terms: Terms
    relation: str
    limit: Fraction

    def __bool__(self) -> NoReturn:
        raise InputError("a constraint is neither true nor false; write a <= b <= c as two")

    def __repr__(self) -> str:
        return f"{Expression(self.terms)} {self.relation} {self.limit}"


@dataclass(frozen=True, eq=False)
class Expression:
    """A constant, plus a coefficient for each variable's name. No coefficient is 0.

    Comparing two expressions gives a `Constraint`, and not true or false.
    """

    terms: Terms
    constant: Fraction = Fraction(0)

    @staticmethod
    def of(value: Expression | Number) -> Expression:
        """The value itself, or a number as a constant expression."""
        if isinstance(value, Expression):
            return value
        return Expression({}, exact(value))

    def __add__(self, other: Expression | Number) -> Expression:
        other = Expression.of(other)
        terms = dict(self.terms)
        for name, coefficient in other.terms.items():
            terms[name] = terms.get(name, 0) + coefficient
            if terms[name] == 0:
                del terms[name]
        return Expression(terms, self.constant + other.constant)

    def __mul__(self, number: Number) -> Expression:
        scale = exact(number)
        if scale == 0:
            return Expression({})
        terms = {name: scale * coefficient for name, coefficient in self.terms.items()}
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
        parts = [_term_text(coefficient, name) for name, coefficient in self.terms.items()]
        if self.constant != 0 or not parts:
            parts.append(str(self.constant))
        return " + ".join(parts).replace("+ -", "- ")


def _term_text(coefficient: Fraction, name: str) -> str:
    if coefficient == 1:
        return name
    if coefficient == -1:
        return f"-{name}"
    return f"{coefficient} {name}"
