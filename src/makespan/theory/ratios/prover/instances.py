"""Turns a counterexample into the worst instance on which the method decides the same way."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from makespan.api import solve
from makespan.theory.lp.checker import Certificate
from makespan.theory.lp.expressions import Expression, sum_of
from makespan.theory.lp.program import LinearProgram
from makespan.theory.ratios.methods import ListRun, case_of


class WorstInstance(NamedTuple):
    """`jobs` reach `ratio`; or with `growth`, they approach it as ever more of that is added."""

    ratio: Fraction
    jobs: list[int]
    growth: list[int] | None
    optimal_plan: list[int]


def worst_like(jobs: list[int], method: str, m: int) -> WorstInstance:
    """The instances that share the decisions and the optimal plan of `jobs` form a polyhedron.

    Its closure, where strict inequalities hold with a margin of 0, gives their highest ratio. That
    is reached if the margin can be positive there too. Last jobs that do no harm are left out.
    """

    def makespan(durations: list[int]) -> int:
        return case_of(method, durations, m).makespan(durations, m)

    while len(jobs) > 1 and makespan(jobs[:-1]) >= makespan(jobs):
        jobs = jobs[:-1]
    case, divisor = case_of(method, jobs, m), math.gcd(*jobs)
    plan = solve([job // divisor for job in jobs], m, method="exact").assignment.tolist()
    lp = LinearProgram()
    p = list(lp.jobs(len(jobs)).values())
    ratio, margin = lp.variables("ratio margin")
    lp.require(p[-1] >= margin)
    for i in set(plan):
        lp.require(sum_of(p[j] for j in range(len(p)) if plan[j] == i) <= 1)
    for more, less, strict in case.conditions:
        excess = sum_of(p[j] for j in more) - sum_of(p[j] for j in less)
        lp.require(excess >= margin * int(strict))
    for run in case.runs:
        lp.require(*(form >= 0 for form in _same_run(run, jobs, m, p, ratio, margin)))

    lp.maximize(margin)
    inside = lp.solve()
    lp.maximize(ratio)
    limit = lp.solve()
    lp.require(ratio >= limit.value)
    lp.maximize(margin)
    if (reaching := lp.solve()).value > 0:
        return WorstInstance(limit.value, _durations(reaching, len(p)), None, plan)
    return WorstInstance(limit.value, _durations(inside, len(p)), _durations(limit, len(p)), plan)


def _same_run(
    run: ListRun,
    jobs: Sequence[int],
    m: int,
    p: Sequence[Expression],
    ratio: Expression,
    margin: Expression,
) -> Iterator[Expression]:
    """Forms that are at least 0 where the run goes as on `jobs`, and ends at `ratio` or later.

    A tie between machines changes no load, so it matters only if the case names the critical job.
    Otherwise neither does what follows that job.
    """
    machines, ends = run.place(jobs, m)
    critical = ends.index(max(ends))
    loads, symbolic_ends = [sum_of(())] * m, []
    for position, chosen in enumerate(machines if run.critical else machines[: critical + 1]):
        for i in range(m if position >= run.together else 0):
            if i != chosen:
                loses_ties = bool(run.critical) and i < chosen
                yield loads[i] - loads[chosen] - margin * int(loses_ties)
        loads[chosen] += p[run.order[position]]
        symbolic_ends.append(loads[chosen])
    yield symbolic_ends[critical] - ratio
    for position, end in enumerate(symbolic_ends if run.critical else ()):
        if position != critical:
            yield symbolic_ends[critical] - end - margin * int(position < critical)


def _durations(solution: Certificate, n: int) -> list[int]:
    """The least integers in the proportions of the solution's durations."""
    values = [solution.primal[f"p{j}"] for j in range(1, n + 1)]
    scale = math.lcm(*(value.denominator for value in values))
    divisor = math.gcd(*(int(value * scale) for value in values))
    return [int(value * scale) // divisor for value in values]
