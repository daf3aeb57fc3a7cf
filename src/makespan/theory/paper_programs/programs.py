"""The paper's linear programs, with its variables' names.

Each fixes either LPT's makespan at 1 and minimizes the optimum, `opt`, or fixes the optimum at 1
and maximizes a makespan, `y`. The jobs are p1 >= p2 >= ... >= pn. LPT' and LPT'' are the two reruns
that LPT-REV makes. The paper's t' and t'' are t1 and t2 here, and its p' is `third`.

Constraints are in the paper's order, except that the appendix's programs sort their jobs first. A
saved certificate has a dual value for each in turn, so that order must not change.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from makespan.theory.lp.expressions import Expression, sum_of
from makespan.theory.lp.program import LinearProgram

# In Appendix B on three machines, the two jobs that make up t1 in each case.
_JOBS_OF_T1 = {1: (1, 6), 2: (2, 5), 3: (3, 4)}


def proposition_4(m: int, k: int) -> LinearProgram:
    """LPT, where a machine other than the critical one holds k jobs.

    Before the last job pn is placed, the critical machine has the load tc, that other machine has
    t1, and the remaining m - 2 have t2 in all.
    """
    lp = LinearProgram()
    tc, t1, t2, pn, sum_p, opt, sl = lp.variables("tc t1 t2 pn sum_p opt sl")
    lp.minimize(opt)
    lp.require(
        sum_p <= m * opt,  # the optimum is at least the mean load
        k * pn <= t1,  # none of the k jobs is shorter than pn
        tc <= t1,  # pn went to the least loaded machine
        (m - 2) * tc <= t2,  # likewise
        (tc + pn) + t1 + t2 == sum_p,
        tc + pn == 1,  # LPT's makespan
        pn + sl == opt / k,  # pn is at most opt / k, and sl is the difference
    )
    return lp


def later_jobs(m: int) -> LinearProgram:
    """LPT-REV, where a job x after LPT's critical job p is critical in LPT' or LPT''.

    This one is ours, in place of the proof of Proposition 9. `work` is that of the jobs up to p,
    and `start` is when the rerun starts x.
    """
    lp = LinearProgram()
    y, work, p, x, start = lp.variables("y work p x start")
    lp.maximize(y)
    lp.require(
        work + x <= m,  # the optimum is at least the mean load
        p <= Fraction(1, 3),  # or else LPT is optimal
        x <= p,
        y <= (work - p) / m + p,  # LPT starts p on the least loaded machine
        m * start + x <= m,  # as the rerun does x
        y <= start + x,  # LPT-REV is no worse than the rerun
    )
    return lp


def proposition_11(m: int) -> LinearProgram:
    """LPT' on 2m + 1 jobs, where its first machine is the critical one."""
    lp = LinearProgram()
    n = 2 * m + 1
    numbers = (1, m - 1, m, m + 1, n - 2, n - 1, n)  # the other jobs play no part
    p = _job_variables(lp, numbers)
    lp.maximize(p[n] + p[m] + p[n - 1])  # the load of that machine
    lp.require(
        p[m - 1] + p[m] <= 1,  # Proposition 10
        p[n - 2] + p[n - 1] + p[n] <= 1,  # some machine of the optimum holds three jobs
        p[n] >= p[1] - p[m],
    )
    for longer, shorter in pairwise(numbers):
        lp.require(p[longer] >= p[shorter])
    return lp


def proposition_12(m: int) -> LinearProgram:
    """The better of LPT and LPT' on 2m + 1 jobs, where the last job is at least p1 - pm."""
    lp, p = _lpt_in_pairs(m)
    lp.require(
        p[2 * m + 1] >= p[1] - p[m],
        p[1] + p[m + 1] >= lp["y"],  # a limit on the makespan of LPT'
    )
    return lp


def proposition_13(m: int) -> LinearProgram:
    """LPT on 2m + 1 jobs, where the last job is at most p1 - pm."""
    lp, p = _lpt_in_pairs(m)
    lp.require(p[2 * m + 1] <= p[1] - p[m])
    return lp


def _lpt_in_pairs(m: int) -> tuple[LinearProgram, dict[int, Expression]]:
    """What Propositions 12 and 13 share, and the variables of the jobs.

    LPT pairs job j with job 2m + 1 - j, and starts the last job at alpha.
    """
    lp = LinearProgram()
    n = 2 * m + 1
    p = _job_variables(lp, range(1, n + 1))
    alpha, y = lp.variables("alpha y")
    lp.maximize(y)
    lp.require(sum_of(p.values()) <= m)  # the optimum is at least the mean load
    lp.require(p[n - 2] + p[n - 1] + p[n] <= 1)  # some machine of the optimum holds three jobs
    for j in range(1, n):
        lp.require(p[j + 1] <= p[j])
    for j in range(1, m + 1):
        lp.require(p[j] + p[n - j] >= alpha)  # the last job starts after the shortest pair
    lp.require(p[n] + alpha >= y)  # LPT's makespan
    return lp, p


def appendix_a(m: int) -> LinearProgram:
    """LPT on 3m jobs, where an optimal plan has three on each machine."""
    lp = LinearProgram()
    n = 3 * m
    p = lp.jobs(n)
    (opt,) = lp.variables("opt")
    lp.minimize(opt)
    lp.require(
        sum_of(p.values()) <= m * opt,  # the optimum is at least the mean load
        p[1] + p[n - 1] + p[n] <= opt,  # p1 shares its machine with two other jobs
        p[1] <= 2 * p[n],
        p[1] + p[m + 1] + p[n] >= 1,  # a limit on LPT's makespan
    )
    return lp


def appendix_b(m: int, n: int, case: int) -> LinearProgram:
    """LPT on 2m + 2 to 3m - 1 jobs, where another machine holds t1 and then a third job, p'.

    Before the last job is placed, the critical machine has the load tc, and the remaining m - 2
    have t2 in all.
    """
    lp = LinearProgram()
    p = lp.jobs(n)
    tc, t1, t2, third, opt = lp.variables("tc t1 t2 third opt")
    work = sum_of(p.values())
    lp.minimize(opt)
    lp.require(
        work <= m * opt,  # the optimum is at least the mean load
        (tc + p[n]) + (t1 + third) + t2 == work,
        tc <= t1 + third,  # the last job went to the least loaded machine
        (m - 2) * tc <= t2,  # likewise
        tc + p[n] == 1,  # LPT's makespan
        p[n - 1] <= third,  # the third job is not the last
        p[m] + p[n - 2] <= t1,  # the least that a first and a second job can be
        tc <= p[1] + p[m + 1],  # the most that the critical machine's two jobs can be
    )

    longest_three = p[1] + p[2] + p[3]
    if m == 3:
        first, second = _JOBS_OF_T1[case]
        lp.require(
            opt >= p[1] + p[8],
            opt >= (p[1] + p[2] + p[6] + p[7] + p[8]) / 2,
            t1 == p[first] + p[second],
        )
    elif case == 1:  # an optimal plan has jobs 1 to 3 on two machines
        companions = sum_of(p[j] for j in range(10, n + 1))
        lp.require(opt >= (longest_three + companions) / 2)
    else:  # it has them on three
        companions = sum_of(p[j] for j in range(7, n + 1))
        lp.require(opt >= (longest_three + companions) / 3)
    return lp


def _job_variables(lp: LinearProgram, numbers: Sequence[int]) -> dict[int, Expression]:
    """A new variable pj for each number j. Unlike `lp.jobs`, this adds no constraints."""
    names = [f"p{j}" for j in numbers]
    variables = lp.variables(" ".join(names))
    return dict(zip(numbers, variables, strict=True))
