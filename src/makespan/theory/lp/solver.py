"""Finds a certificate: HiGHS picks an optimal basis in floats, and the rest is done in fractions.

A basis says which variables may leave 0, and which constraints hold with equality. That is a square
system of equations. Its solution is the optimal point, and the solution of its transpose gives the
dual values. No float reaches the certificate, so its denominators may be of any size.
"""

from fractions import Fraction
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from makespan.model.errors import InputError
from makespan.theory.lp.checker import Certificate, Model
from makespan.theory.lp.equations import EquationSystem
from makespan.theory.lp.expressions import Terms, total

# The strictest values that HiGHS allows, so that its basis is most likely optimal in fractions too.
_FEASIBILITY_TOLERANCE = 1e-10
_SMALLEST_COEFFICIENT = 1e-12  # it drops smaller ones
_HIGHS_INFINITY = 1e20  # it takes a bound from here on for none

_RANGE_OF_SIGN = {">= 0": (0, np.inf), "<= 0": (-np.inf, 0), "free": (-np.inf, np.inf)}
_ZERO = Fraction(0)


class _OptimalBasis(NamedTuple):
    """The names of the variables that may leave 0, and the indices of the rows that are tight."""

    variables: list[str]
    tight_rows: list[int]


class _FloatRow(NamedTuple):
    """Terms as HiGHS takes them, divided by `scale` so that the largest coefficient is 1.

    Scaling a row or the objective leaves every basis as it is.
    """

    scale: Fraction
    columns: NDArray[np.int32]
    coefficients: NDArray[np.float64]


def find_certificate(model: Model) -> Certificate:
    """The primal and dual solutions of HiGHS's basis. They still have to be checked."""
    basis = _optimal_basis(model)
    primal = _primal_solution(model, basis)
    dual = _dual_solution(model, basis)
    value = total(model.objective.terms, primal) + model.objective.constant
    return Certificate(value, primal, dual)


def _primal_solution(model: Model, basis: _OptimalBasis) -> dict[str, Fraction]:
    """The point at which the tight rows hold with equality, and the other variables are 0."""
    basic = set(basis.variables)
    equations: EquationSystem[str] = EquationSystem()
    for index in basis.tight_rows:
        row = model.constraints[index]
        terms = {name: row.terms[name] for name in row.terms if name in basic}
        equations.add(terms, row.limit)
    values = equations.solve()
    return {name: values.get(name, _ZERO) for name in model.signs}


def _dual_solution(model: Model, basis: _OptimalBasis) -> tuple[Fraction, ...]:
    """The multiples of the tight rows that add up to the objective in every basic variable."""
    columns: dict[str, dict[int, Fraction]] = {name: {} for name in basis.variables}
    for index in basis.tight_rows:
        for name, coefficient in model.constraints[index].terms.items():
            if name in columns:
                columns[name][index] = coefficient

    equations: EquationSystem[int] = EquationSystem()
    for name, column in columns.items():
        equations.add(column, model.objective.terms.get(name, _ZERO))
    multipliers = equations.solve()
    row_count = len(model.constraints)
    return tuple(multipliers.get(index, _ZERO) for index in range(row_count))


def _optimal_basis(model: Model) -> _OptimalBasis:
    highs = _new_highs()
    _load(model, highs)
    highs.run()
    status = highs.getModelStatus()
    if status != highspy.HighsModelStatus.kOptimal:
        reason = highs.modelStatusToString(status).lower()
        raise InputError(f"HiGHS finds no optimum of the linear program: {reason}")

    basis = highs.getBasis()
    basic = highspy.HighsBasisStatus.kBasic
    column_states = zip(model.signs, basis.col_status, strict=True)
    return _OptimalBasis(
        variables=[name for name, state in column_states if state == basic],
        tight_rows=[index for index, state in enumerate(basis.row_status) if state != basic],
    )


def _new_highs() -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    highs.setOptionValue("primal_feasibility_tolerance", _FEASIBILITY_TOLERANCE)
    highs.setOptionValue("dual_feasibility_tolerance", _FEASIBILITY_TOLERANCE)
    highs.setOptionValue("small_matrix_value", _SMALLEST_COEFFICIENT)
    highs.setOptionValue("solver", "simplex")
    return highs


def _load(model: Model, highs: highspy.Highs) -> None:
    """Give HiGHS the model in floats."""
    column_of = {name: column for column, name in enumerate(model.signs)}
    for sign in model.signs.values():
        lowest, highest = _RANGE_OF_SIGN[sign]
        highs.addVar(lowest, highest)

    objective = _in_floats(model.objective.terms, column_of)
    costs = -model.direction * objective.coefficients  # HiGHS minimizes
    highs.changeColsCost(len(costs), objective.columns, costs)

    for number, constraint in enumerate(model.constraints, 1):
        row = _in_floats(constraint.terms, column_of)
        limit = constraint.limit / row.scale
        if abs(limit) >= _HIGHS_INFINITY:
            raise InputError(f"constraint {number} has a constant too large for HiGHS; rescale it")
        lowest = highest = float(limit)
        if constraint.relation == "<=":
            lowest = -np.inf
        elif constraint.relation == ">=":
            highest = np.inf
        highs.addRow(lowest, highest, len(row.columns), row.columns, row.coefficients)


def _in_floats(terms: Terms, column_of: dict[str, int]) -> _FloatRow:
    sizes = [abs(coefficient) for coefficient in terms.values()]
    scale = max(sizes, default=Fraction(1))
    columns = [column_of[name] for name in terms]
    coefficients = [float(coefficient / scale) for coefficient in terms.values()]
    return _FloatRow(scale, np.array(columns, np.int32), np.array(coefficients))
