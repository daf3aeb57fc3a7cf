"""The paper's linear programs, with its variables' names.

Each fixes either LPT's makespan at 1 and minimizes the optimum, `opt`, or fixes the optimum at 1
and maximizes a makespan. The paper's t' and t'' are t1 and t2 here, and its p' is `third`.
Constraints are in its order, except that the appendix's programs sort their jobs first.
"""

from fractions import Fraction
from itertools import pairwise

from makespan.theory.lp.expressions import sum_of
from makespan.theory.lp.program import LinearProgram


def proposition_4(m: int, k: int) -> LinearProgram:
    """LPT, where a machine other than the critical one holds k jobs."""
    lp = LinearProgram()
    tc, t1, t2, pn, sum_p, opt, sl = lp.variables("tc t1 t2 pn sum_p opt sl")
    lp.minimize(opt)
    lp.require(
        sum_p <= m * opt,
        k * pn <= t1,
        tc <= t1,
        (m - 2) * tc <= t2,
        (tc + pn) + t1 + t2 == sum_p,
        tc + pn == 1,
        pn + sl == opt / k,
    )
    return lp


def later_jobs(m: int) -> LinearProgram:
    """LPT-REV, where a job x after LPT's critical job p is critical in LPT' or LPT''.

    This one is ours, in place of the proof of Proposition 9. `work` is that of the jobs up to p.
    """
    lp = LinearProgram()
    y, work, p, x, start = lp.variables("y work p x start")
    lp.maximize(y)
    lp.require(
        work + x <= m,
        p <= Fraction(1, 3),  # or else LPT is optimal
        x <= p,
        y <= (work - p) / m + p,  # LPT starts p on the least loaded machine
        m * start + x <= m,  # as the other run does x
        y <= start + x,
    )
    return lp


def proposition_11(m: int) -> LinearProgram:
    """LPT' on 2m + 1 jobs, where its first machine is the critical one."""
    lp = LinearProgram()
    named = (1, m - 1, m, m + 1, 2 * m - 1, 2 * m, 2 * m + 1)
    p = dict(zip(named, lp.variables(" ".join(f"p{j}" for j in named)), strict=True))
    lp.maximize(p[2 * m + 1] + p[m] + p[2 * m])
    lp.require(
        p[m - 1] + p[m] <= 1,
        p[2 * m - 1] + p[2 * m] + p[2 * m + 1] <= 1,
        p[2 * m + 1] >= p[1] - p[m],
        *(p[i] >= p[j] for i, j in pairwise(named)),
    )
    return lp


def proposition_12(m: int) -> LinearProgram:
    """The better of LPT and LPT' on 2m + 1 jobs, where the last job is at least p1 - pm."""
    lp = _lpt_in_pairs(m)
    first, middle, after, last = (lp[f"p{j}"] for j in (1, m, m + 1, 2 * m + 1))
    lp.require(last >= first - middle, first + after >= lp["y"])
    return lp


def proposition_13(m: int) -> LinearProgram:
    """LPT on 2m + 1 jobs, where the last job is at most p1 - pm."""
    lp = _lpt_in_pairs(m)
    lp.require(lp[f"p{2 * m + 1}"] <= lp["p1"] - lp[f"p{m}"])
    return lp


def _lpt_in_pairs(m: int) -> LinearProgram:
    """LPT pairs job j with job 2m + 1 - j, and starts the last job at alpha."""
    lp, n = LinearProgram(), 2 * m + 1
    p = dict(enumerate(lp.variables(" ".join(f"p{j}" for j in range(1, n + 1))), 1))
    alpha, y = lp.variables("alpha y")
    lp.maximize(y)
    lp.require(
        sum_of(p.values()) <= m,
        p[n - 2] + p[n - 1] + p[n] <= 1,
        *(p[j + 1] <= p[j] for j in range(1, n)),
        *(p[j] + p[n - j] >= alpha for j in range(1, m + 1)),
        p[n] + alpha >= y,
    )
    return lp


def appendix_a(m: int) -> LinearProgram:
    """LPT on 3m jobs, where an optimal plan has three on each machine."""
    lp, n = LinearProgram(), 3 * m
    p = lp.jobs(n)
    (opt,) = lp.variables("opt")
    lp.minimize(opt)
    lp.require(
        sum_of(p.values()) <= m * opt,
        p[1] + p[n - 1] + p[n] <= opt,
        p[1] <= 2 * p[n],
        p[1] + p[m + 1] + p[n] >= 1,
    )
    return lp


def appendix_b(m: int, n: int, case: int) -> LinearProgram:
    """LPT on 2m + 2 to 3m - 1 jobs, where another machine holds t1 and then a third job, p'."""
    lp = LinearProgram()
    p = lp.jobs(n)
    tc, t1, t2, third, opt = lp.variables("tc t1 t2 third opt")
    lp.minimize(opt)
    lp.require(
        sum_of(p.values()) <= m * opt,
        (tc + p[n]) + (t1 + third) + t2 == sum_of(p.values()),
        tc <= t1 + third,
        (m - 2) * tc <= t2,
        tc + p[n] == 1,
        p[n - 1] <= third,
        p[m] + p[n - 2] <= t1,
        tc <= p[1] + p[m + 1],
    )
    if m == 3:  # The case says which two jobs make up t1.
        i, j = {1: (1, 6), 2: (2, 5), 3: (3, 4)}[case]
        lp.require(
            opt >= p[1] + p[8],
            opt >= (p[1] + p[2] + p[6] + p[7] + p[8]) / 2,
            t1 == p[i] + p[j],
        )
    elif case == 1:  # An optimal plan has jobs 1 to 3 on two machines,
        lp.require(opt >= (p[1] + p[2] + p[3] + sum_of(p[j] for j in range(10, n + 1))) / 2)
    else:  # or on three.
        lp.require(opt >= (p[1] + p[2] + p[3] + sum_of(p[j] for j in range(7, n + 1))) / 3)
    return lp
