import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from makespan import InputError
from makespan.theory import Certificate, LinearProgram


@pytest.fixture
def small():
    """Its optimum is 7/5, at x = 4/5 and y = 3/5."""
    lp = LinearProgram()
    x, y = lp.variables("x y")
    lp.require(x + 2 * y <= 2, 3 * x + y <= 3, x + y >= 1)
    lp.maximize(x + y)
    return lp


def certificate(value="7/5", x="4/5", y="3/5", dual="2/5 1/5 0"):
    primal = {"x": Fraction(x), "y": Fraction(y)}
    return Certificate(Fraction(value), primal, tuple(map(Fraction, dual.split())))


def best_vertex(rows, objective):
    """The maximum over a x + b y <= c, by trying each crossing of two lines."""
    values = []
    for (a, b, c), (d, e, f) in combinations(rows, 2):
        if determinant := a * e - b * d:
            x, y = Fraction(c * e - b * f, determinant), Fraction(a * f - c * d, determinant)
            if all(p * x + q * y <= r for p, q, r in rows):
                values.append(objective[0] * x + objective[1] * y)
    return max(values, default=None)


def test_it_finds_the_exact_solutions(small):
    assert small.solve() == certificate()


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        (certificate(value="3/2"), "primal solution has the value 7/5"),
        (certificate(x="1", y="2/5"), "constraint 2, 3 x + y <= 3, fails"),
        (certificate(x="-1", y="12/5"), "x is -1, and must be >= 0"),
        (certificate(dual="1 0 0"), "dual solution has the value 2"),
        (certificate(dual="7/10 0 0"), "dual constraint of x fails by 3/10"),
        # A feasible point that is not optimal, with multipliers that are wrong only in sign.
        (certificate("1", "1", "0", dual="0 0 1"), "dual value 3, 1, has the wrong sign"),
        (certificate(dual="2/5 1/5"), "2 dual values for 3 constraints"),
        (certificate()._replace(primal={"x": 1, "z": 0}), "['y', 'z']"),
        (certificate(x=Fraction(4, 5) + Fraction(1, 10**40)), "constraint 1"),
    ],
)
def test_the_checker_names_each_fault(small, wrong, fault):
    assert fault in "\n".join(small.check(wrong))


def test_an_equation_holds_on_both_sides():
    lp = LinearProgram()
    (x,) = lp.variables("x")
    lp.require(x == 1)
    assert [len(lp.violations({"x": value})) for value in (0, 1, 2)] == [1, 0, 1]


@pytest.mark.parametrize(("sign", "faults"), [(">= 0", 0), ("free", 1), ("<= 0", 1)])
def test_a_variables_sign_decides_its_dual_constraint(sign, faults):
    lp = LinearProgram()
    lp.minimize(*lp.variables("x", sign=sign))
    assert len(lp.check(Certificate(0, {"x": 0}, ()))) == faults


def test_random_programs_agree_with_their_best_vertex():
    rng, solved = random.Random(5), 0
    for _ in range(300):
        size, direction = rng.choice([3, 10**6]), rng.choice([1, -1])
        rows = [tuple(rng.randint(-size, size) for _ in range(3)) for _ in range(3)]
        rows += [(1, 0, 9), (-1, 0, 9), (0, 1, 9), (0, -1, 9)]
        a, b = rng.randint(-5, 5), rng.randint(-5, 5)
        lp = LinearProgram()
        sign = rng.choice([">= 0", "<= 0", "free"])
        (x,), (y,) = lp.variables("x", sign=sign), lp.variables("y", sign="free")
        for p, q, r in rows:
            lp.require(p * x + q * y <= r if rng.random() < 0.5 else r - p * x >= y * q)
        (lp.maximize if direction > 0 else lp.minimize)(direction * (a * x + b * y) + 7)
        rows += {">= 0": [(-1, 0, 0)], "<= 0": [(1, 0, 0)], "free": []}[sign]
        if (expected := best_vertex(rows, (a, b))) is None:
            with pytest.raises(InputError, match="infeasible"):
                lp.solve()
        else:
            solved += 1
            assert lp.solve().value == direction * expected + 7
    assert solved > 100


def test_denominators_may_pass_the_precision_of_floats():
    lp = LinearProgram()
    p = lp.jobs(30)
    lp.require(p[1] <= 1, *(97 * p[j + 1] <= 89 * p[j] for j in range(1, 30)))
    lp.maximize(p[30])
    assert lp.solve().value == Fraction(89, 97) ** 29


def test_a_dense_system_is_solved_exactly():
    rng, lp = random.Random(6), LinearProgram()
    point = [Fraction(rng.randint(1, 99), rng.randint(1, 99)) for _ in range(12)]
    unknowns = lp.variables(" ".join(f"x{j}" for j in range(12)))
    for _ in range(12):
        row = [np.int64(rng.randint(-2, 2)) for _ in range(12)]
        left = sum(a * x for a, x in zip(row, unknowns, strict=True))
        lp.require(left == sum(int(a) * x for a, x in zip(row, point, strict=True)))
    lp.minimize(unknowns[0])
    assert list(lp.solve().primal.values()) == point


def test_a_tiny_coefficient_is_not_dropped():
    lp = LinearProgram()
    x, y = lp.variables("x, y")
    lp.require(x / 10**10 + y <= 1)
    lp.maximize(x)
    assert lp.solve().primal == {"x": 10**10, "y": 0}


def test_refused_variables_leave_the_program_as_it_was(small):
    with pytest.raises(InputError, match="already a variable called 'x'"):
        small.variables("z x")
    assert small.solve().primal.keys() == {"x", "y"}


def test_a_basis_that_only_rounding_accepts_is_no_proof():
    lp = LinearProgram()
    (x,) = lp.variables("x")
    lp.require(x <= 1, x >= 1 + Fraction(1, 10**30))
    lp.maximize(x)
    with pytest.raises(InputError, match="too finely balanced"):
        lp.solve()


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda lp, x: x <= 1 / 3, "ints and Fractions, not 0.33"),
        (lambda lp, x: x * x, "not linear"),
        (lambda lp, x: lp.require([x <= 1]), r"put \* before"),
        (lambda lp, x: x < 1, "no strict inequalities"),
        (lambda lp, x: 0 <= x <= 1, "as two"),
        (lambda lp, x: lp.require(1 <= 2), "expected a constraint"),
        (lambda lp, x: lp.variables("x"), "already a variable"),
        (lambda lp, x: lp.variables(["z"]), "one string"),
        (lambda lp, x: lp.variables("z", sign="+"), "sign must be"),
        (lambda lp, x: lp.jobs(0), "at least 1"),
        (lambda lp, x: lp["z"], "no variable called 'z'"),
        (lambda lp, x: LinearProgram().require(x <= 1), "no variable called 'x'"),
        (lambda lp, x: LinearProgram().solve(), "no objective"),
        (lambda lp, x: (lp.maximize(*lp.variables("z")), lp.solve()), "unbounded"),
        (lambda lp, x: (lp.require(x <= 10**400), lp.solve()), "too large"),
        (lambda lp, x: lp.check(certificate()._replace(value=1.4)), "ints and Fractions"),
    ],
)
def test_misuse_is_explained(small, misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(small, small["x"])


def test_a_program_prints_as_mathematics(small):
    small.require(small["x"] / 2 == small["y"] - 1)
    assert str(small).splitlines() == [
        "maximize x + y",
        "   1: x + 2 y <= 2",
        "   2: 3 x + y <= 3",
        "   3: x + y >= 1",
        "   4: 1/2 x - y == -1",
        "x >= 0, y >= 0",
    ]
