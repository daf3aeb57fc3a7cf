"""The dual programs as the paper prints them, so that a misprint there would show.

The paper's lambda with index i is y[i], and its name is "lambda" and i.
"""

from makespan.theory.lp.expressions import Expression, sum_of
from makespan.theory.lp.program import LinearProgram


def _lambdas(lp: LinearProgram, first: int, last: int, sign: str) -> dict[int, Expression]:
    return {i: lp.variables(f"lambda{i}", sign=sign)[0] for i in range(first, last + 1)}


def proposition_4(m: int, k: int) -> LinearProgram:
    """The dual after pn is replaced by opt / k - sl."""
    lp = LinearProgram()
    y = _lambdas(lp, 1, 4, "<= 0") | _lambdas(lp, 5, 6, "free")
    lp.maximize(y[6])
    lp.require(
        -m * y[1] + y[2] + (y[5] + y[6]) / k <= 1,  # opt
        y[1] - y[5] <= 0,  # sum_p
        -k * y[2] - y[5] - y[6] <= 0,  # sl
        -y[2] - y[3] + y[5] <= 0,  # t1
        y[3] + (m - 2) * y[4] + y[5] + y[6] <= 0,  # tc
        -y[4] + y[5] <= 0,  # t2
    )
    return lp


def proposition_12(m: int) -> LinearProgram:
    lp = LinearProgram()
    y = _lambdas(lp, 1, 2 * m + 2, ">= 0") | _lambdas(lp, 2 * m + 3, 3 * m + 5, "<= 0")
    return _lpt_in_pairs(lp, m, y)


def proposition_13(m: int) -> LinearProgram:
    """As for Proposition 12, but the last lambda is gone and the one before has changed sign."""
    lp = LinearProgram()
    y = _lambdas(lp, 1, 2 * m + 2, ">= 0") | _lambdas(lp, 2 * m + 3, 3 * m + 3, "<= 0")
    y |= _lambdas(lp, 3 * m + 4, 3 * m + 4, ">= 0") | {3 * m + 5: Expression({})}
    return _lpt_in_pairs(lp, m, y)


def _lpt_in_pairs(lp: LinearProgram, m: int, y: dict[int, Expression]) -> LinearProgram:
    """A constraint for each of p1 to p(2m+1), then for alpha and y."""
    lp.minimize(m * y[1] + y[2])
    lp.require(
        y[1] - y[3] + y[2 * m + 3] - y[3 * m + 4] + y[3 * m + 5] >= 0,
        *(y[1] + y[1 + j] - y[2 + j] + y[2 * m + 2 + j] >= 0 for j in range(2, m)),
        y[1] + y[m + 1] - y[m + 2] + y[3 * m + 2] + y[3 * m + 4] >= 0,
        y[1] + y[m + 2] - y[m + 3] + y[3 * m + 2] + y[3 * m + 5] >= 0,
        *(y[1] + y[1 + j] - y[2 + j] + y[4 * m + 3 - j] >= 0 for j in range(m + 2, 2 * m - 1)),
        y[1] + y[2] + y[2 * m] - y[2 * m + 1] + y[2 * m + 4] >= 0,
        y[1] + y[2] + y[2 * m + 1] - y[2 * m + 2] + y[2 * m + 3] >= 0,
        y[1] + y[2] + y[2 * m + 2] + y[3 * m + 3] + y[3 * m + 4] >= 0,
        -sum_of(y[i] for i in range(2 * m + 3, 3 * m + 3)) + y[3 * m + 3] >= 0,
        -y[3 * m + 3] - y[3 * m + 5] >= 1,
    )
    return lp
