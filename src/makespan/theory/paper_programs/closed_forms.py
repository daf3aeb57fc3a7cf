"""The solutions that the paper gives as formulas in m and k.

Each is a value for every variable of the program of the same name in `programs` or `duals`. The
values share a denominator, and `unit` is 1 over it.
"""

from fractions import Fraction
from typing import TypeAlias

Point: TypeAlias = dict[str, Fraction]


def proposition_4(m: int, k: int) -> Point:
    """The optimal point, at which the last job is exactly 1/k of the optimum."""
    unit = Fraction(1, (k + 1) * m - k - 2)
    tc = (k * (m - 1) - 1) * unit
    opt = k * (m - 1) * unit
    return {
        "tc": tc,
        "pn": (m - 1) * unit,
        "t1": opt,
        "t2": (m - 2) * tc,
        "opt": opt,
        "sum_p": m * opt,
        "sl": Fraction(0),
    }


def proposition_4_dual(m: int, k: int) -> Point:
    """The optimal lambdas, of which the sixth is the optimum."""
    unit = Fraction(1, (k + 1) * m - k - 2)
    nonzero = dict.fromkeys((1, 2, 4, 5), -k * unit)
    nonzero[6] = k * (m - 1) * unit
    return _lambdas(6, nonzero)


def propositions_12_and_13(m: int) -> Point:
    """A point of both programs. It is feasible from m = 3, and optimal from m = 4."""
    unit = Fraction(1, 2 * m - 1)
    point = {
        "y": (8 * m - 7) * unit / 3,
        "alpha": 2 * (m - 1) * unit,
        "p1": (5 * m - 4) * unit / 3,
    }
    for j in range(2, m):
        point[f"p{j}"] = (4 * m - 5) * unit / 3
    for j in (m, m + 1):
        point[f"p{j}"] = (m - 1) * unit
    for j in range(m + 2, 2 * m + 2):
        point[f"p{j}"] = Fraction(1, 3)
    return point


def proposition_12_dual(m: int) -> Point:
    """The optimal lambdas, from m = 4."""
    unit = Fraction(1, 2 * m - 1)
    nonzero = _in_both_duals(m)
    nonzero[3 * m + 2] = -unit
    nonzero[3 * m + 3] = (3 - 2 * m) * unit
    nonzero[3 * m + 5] = -2 * unit
    return _lambdas(3 * m + 5, nonzero)


def proposition_13_dual(m: int) -> Point:
    """The optimal lambdas, from m = 4."""
    unit = Fraction(1, 2 * m - 1)
    nonzero = _in_both_duals(m)
    nonzero[3 * m + 2] = -3 * unit
    nonzero[3 * m + 3] = Fraction(-1)
    nonzero[3 * m + 4] = 2 * unit
    return _lambdas(3 * m + 4, nonzero)


def _in_both_duals(m: int) -> dict[int, Fraction]:
    """The lambdas that Propositions 12 and 13 share, by index."""
    unit = Fraction(1, 2 * m - 1)
    nonzero = {
        1: 2 * unit,
        2: (2 * m - 7) * unit / 3,
        m + 2: unit,
        2 * m + 1: (2 * m - 7) * unit / 3,
        2 * m + 2: 4 * (m - 2) * unit / 3,
    }
    for i in range(2 * m + 4, 3 * m + 2):
        nonzero[i] = -2 * unit
    return nonzero


def _lambdas(count: int, nonzero: dict[int, Fraction]) -> Point:
    """The point lambda1 to lambda`count`, where those that are not given are 0."""
    zero = Fraction(0)
    return {f"lambda{i}": nonzero.get(i, zero) for i in range(1, count + 1)}
