"""The solutions that the paper gives as formulas in m and k."""

from fractions import Fraction

Point = dict[str, Fraction]


def proposition_4(m: int, k: int) -> Point:
    unit = Fraction(1, (k + 1) * m - k - 2)
    return {
        "tc": (k * (m - 1) - 1) * unit,
        "pn": (m - 1) * unit,
        "t1": k * (m - 1) * unit,
        "t2": (m - 2) * (k * (m - 1) - 1) * unit,
        "opt": k * (m - 1) * unit,
        "sum_p": m * (m - 1) * k * unit,
        "sl": Fraction(0),
    }


def proposition_4_dual(m: int, k: int) -> Point:
    unit = Fraction(1, (k + 1) * m - k - 2)
    return _lambdas(6, dict.fromkeys((1, 2, 4, 5), -k * unit) | {6: k * (m - 1) * unit})


def propositions_12_and_13(m: int) -> Point:
    """Feasible from m = 3, and optimal from m = 4."""
    unit = Fraction(1, 2 * m - 1)
    return {
        "y": (8 * m - 7) * unit / 3,
        "alpha": 2 * (m - 1) * unit,
        "p1": (5 * m - 4) * unit / 3,
        **{f"p{j}": (4 * m - 5) * unit / 3 for j in range(2, m)},
        **{f"p{j}": (m - 1) * unit for j in (m, m + 1)},
        **{f"p{j}": Fraction(1, 3) for j in range(m + 2, 2 * m + 2)},
    }


def proposition_12_dual(m: int) -> Point:
    unit = Fraction(1, 2 * m - 1)
    own = {3 * m + 2: -unit, 3 * m + 3: (3 - 2 * m) * unit, 3 * m + 5: -2 * unit}
    return _lambdas(3 * m + 5, _in_both_cases(m) | own)


def proposition_13_dual(m: int) -> Point:
    unit = Fraction(1, 2 * m - 1)
    own = {3 * m + 2: -3 * unit, 3 * m + 3: Fraction(-1), 3 * m + 4: 2 * unit}
    return _lambdas(3 * m + 4, _in_both_cases(m) | own)


def _in_both_cases(m: int) -> dict[int, Fraction]:
    unit = Fraction(1, 2 * m - 1)
    return {
        1: 2 * unit,
        2: (2 * m - 7) * unit / 3,
        m + 2: unit,
        2 * m + 1: (2 * m - 7) * unit / 3,
        2 * m + 2: 4 * (m - 2) * unit / 3,
        **dict.fromkeys(range(2 * m + 4, 3 * m + 2), -2 * unit),
    }


def _lambdas(count: int, nonzero: dict[int, Fraction]) -> Point:
    return {f"lambda{i}": nonzero.get(i, Fraction(0)) for i in range(1, count + 1)}
