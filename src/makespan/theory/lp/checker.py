"""Decides whether a certificate proves an optimum: sums of fractions, and no solver.

Weak duality is all it needs. Multiply each constraint by its dual value and add them up. If the
dual values have the right signs, and the sum's coefficients dominate the objective's, then no
feasible point does better than the sum's right side. A feasible point that does as well is optimal.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from makespan.model.errors import shown
from makespan.theory.lp.expressions import SIDES, Constraint, Expression, Terms, total

SIGNS = {">= 0": 1, "<= 0": -1, "free": 0}


@dataclass
class Model:
    """A linear program as plain data. `direction` is 1 to maximize, and -1 to minimize."""

    signs: dict[str, str] = field(default_factory=dict)
    constraints: list[Constraint] = field(default_factory=list)
    objective: Expression = field(default_factory=lambda: Expression({}))
    direction: int = 0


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


def point_faults(model: Model, point: Terms) -> Iterator[str]:
    """Why `point` is not feasible."""
    if odd := sorted(point.keys() ^ model.signs.keys(), key=str):
        yield f"the variables are not the program's: missing or unknown are {shown(odd)}"
        return
    for name, sign in model.signs.items():
        if SIGNS[sign] * point[name] < 0:
            yield f"{name} is {point[name]}, and must be {sign}"
    for number, row in enumerate(model.constraints, 1):
        left = total(row.terms, point)
        if left != row.limit and SIDES[row.relation] * (left - row.limit) <= 0:
            yield f"constraint {number}, {shown(row)}, fails: its left side is {left}"


def certificate_faults(model: Model, certificate: Certificate) -> Iterator[str]:
    """Why `certificate` proves nothing."""
    value, primal, dual = certificate
    yield from point_faults(model, primal)
    if primal.keys() == model.signs.keys():
        reached = total(model.objective.terms, primal) + model.objective.constant
        if reached != value:
            yield f"the primal solution has the value {reached}, not {value}"

    if len(dual) != len(model.constraints):
        yield f"there are {len(dual)} dual values for {len(model.constraints)} constraints"
        return
    bound = model.objective.constant
    uncovered = {name: model.objective.terms.get(name, Fraction()) for name in model.signs}
    for number, (row, multiplier) in enumerate(zip(model.constraints, dual, strict=True), 1):
        if model.direction * SIDES[row.relation] * multiplier > 0:
            yield f"dual value {number}, {multiplier}, has the wrong sign"
        bound += multiplier * row.limit
        for name, factor in row.terms.items():
            uncovered[name] -= multiplier * factor
    for name, rest in uncovered.items():
        if rest and model.direction * SIGNS[model.signs[name]] * rest >= 0:
            yield f"the dual constraint of {name} fails by {abs(rest)}"
    if bound != value:
        yield f"the dual solution has the value {bound}, not {value}"
