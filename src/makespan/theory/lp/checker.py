"""Decides whether a certificate proves an optimum, by sums of fractions and with no solver.

Weak duality is all that it needs. Say that the program maximizes, and take any feasible point.

1. Multiply each constraint by its dual value. That value must be at least 0 for a <= and at most 0
   for a >=, so every product is a true <=. An equation may have either sign.
2. Add the products up. On the right side stands a number, the *bound*.
3. On the left side, a variable that is >= 0 must have at least its coefficient in the objective,
   one that is <= 0 at most that, and a free one exactly that. Then the objective is at most the
   left side, and so at most the bound.

So no feasible point does better than the bound, and a feasible point that reaches it is optimal.
If the program minimizes, each of these comparisons turns round.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from makespan.model.errors import shown
from makespan.theory.lp.expressions import Constraint, Expression, Terms, total

SIGNS = (">= 0", "<= 0", "free")

# The values of `Model.direction`.
MAXIMIZE = 1
MINIMIZE = -1
NO_OBJECTIVE = 0


@dataclass
class Model:
    """A linear program as plain data.

    Attributes:
        signs: One of `SIGNS` for each variable's name, in the order of the variables.
        constraints: Messages number them from 1.
        objective: What is maximized or minimized.
        direction: Which of the two. The direction times the objective is always maximized.
    """

    signs: dict[str, str] = field(default_factory=dict)
    constraints: list[Constraint] = field(default_factory=list)
    objective: Expression = field(default_factory=lambda: Expression({}))
    direction: int = NO_OBJECTIVE


class Certificate(NamedTuple):
    """A proof that a linear program's optimum is `value`.

    Attributes:
        value: The optimum.
        primal: A point that reaches it: a value for each variable's name.
        dual: A multiplier for each constraint, in order, which shows that no point does better.
    """

    value: Fraction
    primal: Mapping[str, Fraction]
    dual: Sequence[Fraction]


def certificate_faults(model: Model, certificate: Certificate) -> Iterator[str]:
    """Every reason why `certificate` is no proof. If there is none, its value is the optimum."""
    yield from _primal_faults(model, certificate.primal, certificate.value)
    yield from _dual_faults(model, certificate.dual, certificate.value)


def point_faults(model: Model, point: Terms) -> Iterator[str]:
    """Every reason why `point` is not feasible."""
    missing_or_unknown = point.keys() ^ model.signs.keys()
    if missing_or_unknown:
        names = sorted(missing_or_unknown, key=str)
        yield f"the variables are not the program's: missing or unknown are {shown(names)}"
        return

    for name, sign in model.signs.items():
        if not _has_sign(point[name], sign):
            yield f"{name} is {point[name]}, and must be {sign}"
    for number, row in enumerate(model.constraints, 1):
        left = total(row.terms, point)
        if not _holds(left, row.relation, row.limit):
            yield f"constraint {number}, {shown(row)}, fails: its left side is {left}"


def _primal_faults(model: Model, point: Terms, value: Fraction) -> Iterator[str]:
    """Why `point` does not show that the value can be reached."""
    yield from point_faults(model, point)
    if point.keys() == model.signs.keys():
        reached = total(model.objective.terms, point) + model.objective.constant
        if reached != value:
            yield f"the primal solution has the value {reached}, not {value}"


def _dual_faults(model: Model, dual: Sequence[Fraction], value: Fraction) -> Iterator[str]:
    """Why `dual` does not show that nothing beats the value: the three steps above."""
    if len(dual) != len(model.constraints):
        yield f"there are {len(dual)} dual values for {len(model.constraints)} constraints"
        return

    bound = model.objective.constant
    left_side = dict.fromkeys(model.signs, Fraction(0))
    for index, row in enumerate(model.constraints):
        multiplier = dual[index]
        if not _gives_upper_limit(model.direction * multiplier, row.relation):
            yield f"dual value {index + 1}, {multiplier}, has the wrong sign"
        bound += multiplier * row.limit
        for name, coefficient in row.terms.items():
            left_side[name] += multiplier * coefficient

    for name, sign in model.signs.items():
        surplus = left_side[name] - model.objective.terms.get(name, 0)
        if not _is_never_negative(model.direction * surplus, sign):
            yield f"the dual constraint of {name} fails by {abs(surplus)}"
    if bound != value:
        yield f"the dual solution has the value {bound}, not {value}"


def _has_sign(number: Fraction, sign: str) -> bool:
    if sign == ">= 0":
        return number >= 0
    if sign == "<= 0":
        return number <= 0
    return True


def _holds(left: Fraction, relation: str, right: Fraction) -> bool:
    if relation == "<=":
        return left <= right
    if relation == ">=":
        return left >= right
    return left == right


def _gives_upper_limit(multiplier: Fraction, relation: str) -> bool:
    """Whether this multiple of a constraint says that its left side is at most its right side."""
    if relation == "<=":
        return multiplier >= 0
    if relation == ">=":
        return multiplier <= 0
    return True


def _is_never_negative(coefficient: Fraction, sign: str) -> bool:
    """Whether the coefficient times a variable is at least 0 for every value of that sign."""
    if sign == ">= 0":
        return coefficient >= 0
    if sign == "<= 0":
        return coefficient <= 0
    return coefficient == 0
