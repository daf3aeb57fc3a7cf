"""The dual programs as the paper prints them, so that a misprint there would show.

A dual has a variable for each constraint of its program in `programs`, and a constraint for each
variable. The paper's lambda with index i is y[i] here, and the variable is called "lambda" and i.
Each constraint is marked with the variable of the program that it belongs to.
"""

from makespan.theory.lp.expressions import Expression, sum_of
from makespan.theory.lp.program import LinearProgram


def _lambdas(lp: LinearProgram, first: int, last: int, sign: str) -> dict[int, Expression]:
    """New variables of this sign, for the indices from `first` to `last`."""
    names = [f"lambda{i}" for i in range(first, last + 1)]
    variables = lp.variables(" ".join(names), sign=sign)
    return dict(enumerate(variables, first))


def proposition_4(m: int, k: int) -> LinearProgram:
    """The dual after pn is replaced by opt / k - sl."""
    lp = LinearProgram()
    y = _lambdas(lp, 1, 4, "<= 0")
    y |= _lambdas(lp, 5, 6, "free")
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
    """The dual where the last job is at least p1 - pm."""
    lp = LinearProgram()
    y = _lambdas(lp, 1, 2 * m + 2, ">= 0")
    y |= _lambdas(lp, 2 * m + 3, 3 * m + 5, "<= 0")
    _add_dual_of_lpt_in_pairs(lp, m, y)
    return lp


def proposition_13(m: int) -> LinearProgram:
    """As for Proposition 12, but the last lambda is gone and the one before has changed sign."""
    lp = LinearProgram()
    y = _lambdas(lp, 1, 2 * m + 2, ">= 0")
    y |= _lambdas(lp, 2 * m + 3, 3 * m + 3, "<= 0")
    y |= _lambdas(lp, 3 * m + 4, 3 * m + 4, ">= 0")
    y[3 * m + 5] = Expression.of(0)
    _add_dual_of_lpt_in_pairs(lp, m, y)
    return lp


def _add_dual_of_lpt_in_pairs(lp: LinearProgram, m: int, y: dict[int, Expression]) -> None:
    """The objective and the constraints of both duals, with the lambdas named for their rows."""
    total = y[1]  # all jobs add up to at most m
    last_three = y[2]  # the three shortest jobs add up to at most 1
    order = {j: y[2 + j] for j in range(1, 2 * m + 1)}  # p(j+1) <= pj
    pair = {j: y[2 * m + 2 + j] for j in range(1, m + 1)}  # pj + p(2m+1-j) >= alpha
    lpt_end = y[3 * m + 3]  # p(2m+1) + alpha >= y
    last_job = y[3 * m + 4]  # p(2m+1) against p1 - pm
    rerun_end = y[3 * m + 5]  # p1 + p(m+1) >= y

    lp.minimize(m * total + last_three)
    lp.require(total - order[1] + pair[1] - last_job + rerun_end >= 0)  # p1
    for j in range(2, m):
        lp.require(total + order[j - 1] - order[j] + pair[j] >= 0)  # pj
    lp.require(total + order[m - 1] - order[m] + pair[m] + last_job >= 0)  # pm
    lp.require(total + order[m] - order[m + 1] + pair[m] + rerun_end >= 0)  # p(m+1)
    for j in range(m + 2, 2 * m - 1):
        lp.require(total + order[j - 1] - order[j] + pair[2 * m + 1 - j] >= 0)  # pj
    lp.require(
        total + last_three + order[2 * m - 2] - order[2 * m - 1] + pair[2] >= 0,  # p(2m-1)
        total + last_three + order[2 * m - 1] - order[2 * m] + pair[1] >= 0,  # p(2m)
        total + last_three + order[2 * m] + lpt_end + last_job >= 0,  # p(2m+1)
        -sum_of(pair.values()) + lpt_end >= 0,  # alpha
        -lpt_end - rerun_end >= 1,  # y
    )
