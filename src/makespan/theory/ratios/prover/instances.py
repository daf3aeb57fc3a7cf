"""Turns a counterexample into the worst instance on which the method decides the same way.

Scale the optimum to 1. The instances that share the counterexample's decisions and its optimal plan
then form a polyhedron, some of whose inequalities are strict. A linear program has no strict
inequalities, so each of those must hold by a *margin*, which is one more variable.

With a margin of 0 allowed, the program gives the least upper bound on their ratios. If the margin
can be positive at that ratio, a real instance reaches it. If not, real instances only approach it:
add ever larger multiples of the point with that ratio to any point whose margin is positive.
"""

import math
from collections.abc import Sequence

from makespan.api import solve
from makespan.theory.lp.checker import Certificate
from makespan.theory.lp.expressions import Expression, sum_of
from makespan.theory.lp.program import LinearProgram
from makespan.theory.ratios.methods import Condition, ListRun, RunTrace, case_of, makespan_of
from makespan.theory.ratios.verifier.instance import WorstInstance


def worst_like(jobs: list[int], method: str, m: int) -> WorstInstance:
    """The worst instance that shares the method's decisions, and an optimal plan, with `jobs`."""
    jobs = _without_harmless_jobs(jobs, method, m)
    case = case_of(method, jobs, m)
    plan = _optimal_plan(jobs, m)

    similar = _SimilarInstances(len(jobs), m)
    similar.require_plan(plan)
    for condition in case.conditions:
        similar.require_condition(condition)
    for run in case.runs:
        similar.require_run(run, run.place(jobs, m))
    return similar.worst(plan)


def _without_harmless_jobs(jobs: list[int], method: str, m: int) -> list[int]:
    """Drop the shortest job for as long as the method does no better without it."""
    while len(jobs) > 1:
        fewer = jobs[:-1]
        if makespan_of(method, fewer, m) < makespan_of(method, jobs, m):
            break
        jobs = fewer
    return jobs


def _optimal_plan(jobs: list[int], m: int) -> list[int]:
    divisor = math.gcd(*jobs)
    schedule = solve([job // divisor for job in jobs], m, method="exact")
    return [int(machine) for machine in schedule.assignment]


class _SimilarInstances:
    """The linear program over the durations, the ratio and the margin."""

    def __init__(self, n: int, m: int) -> None:
        self._m = m
        self._lp = LinearProgram()
        self._jobs = list(self._lp.jobs(n).values())
        self._ratio, self._margin = self._lp.variables("ratio margin")
        self._lp.require(self._jobs[-1] >= self._margin)  # every duration is positive

    def require_plan(self, plan: list[int]) -> None:
        """The plan has a makespan of at most 1."""
        for machine in sorted(set(plan)):
            jobs = [job for job, assigned in enumerate(plan) if assigned == machine]
            self._lp.require(self._total(jobs) <= 1)

    def require_condition(self, condition: Condition) -> None:
        """A condition of the case holds."""
        more = self._total(condition.more)
        less = self._total(condition.less)
        self._require_at_least(more, less, condition.strict)

    def require_run(self, run: ListRun, trace: RunTrace) -> None:
        """The run goes as in `trace`, and ends at the ratio or later.

        If the case names the run's critical job, that job must stay critical, and ties must go the
        same way. Otherwise a tie between machines does not matter, as it changes no load, and
        neither do the jobs after the critical one.
        """
        critical = trace.critical.position
        names_critical_job = run.critical is not None
        machines = trace.machines
        if not names_critical_job:
            machines = machines[: critical + 1]

        loads = [Expression({})] * self._m
        ends = []
        for position, chosen in enumerate(machines):
            if position >= run.together:
                self._require_least_loaded(chosen, loads, ties_matter=names_critical_job)
            loads[chosen] += self._jobs[run.order[position]]
            ends.append(loads[chosen])

        makespan = ends[critical]
        self._lp.require(makespan >= self._ratio)
        if names_critical_job:
            for position, end in enumerate(ends):
                if position != critical:
                    self._require_at_least(makespan, end, strict=position < critical)

    def worst(self, plan: list[int]) -> WorstInstance:
        """The instance, or the family of instances, with the highest ratio."""
        real_instance = self._maximum(self._margin)
        highest = self._maximum(self._ratio)
        ratio = highest.value

        self._lp.require(self._ratio >= ratio)
        at_highest = self._maximum(self._margin)
        if at_highest.value > 0:
            return WorstInstance(ratio, self._durations(at_highest), None, plan)
        growth = self._durations(highest)
        return WorstInstance(ratio, self._durations(real_instance), growth, plan)

    def _require_least_loaded(
        self, chosen: int, loads: list[Expression], ties_matter: bool
    ) -> None:
        for other, load in enumerate(loads):
            if other != chosen:
                would_win_a_tie = ties_matter and other < chosen
                self._require_at_least(load, loads[chosen], strict=would_win_a_tie)

    def _require_at_least(self, more: Expression, less: Expression, strict: bool) -> None:
        if strict:
            self._lp.require(more - less >= self._margin)
        else:
            self._lp.require(more >= less)

    def _total(self, jobs: Sequence[int]) -> Expression:
        return sum_of(self._jobs[job] for job in jobs)

    def _maximum(self, objective: Expression) -> Certificate:
        self._lp.maximize(objective)
        return self._lp.solve()

    def _durations(self, solution: Certificate) -> list[int]:
        """The least integers in the proportions of the solution's durations."""
        n = len(self._jobs)
        fractions = [solution.primal[f"p{j}"] for j in range(1, n + 1)]
        denominators = [fraction.denominator for fraction in fractions]
        scale = math.lcm(*denominators)
        integers = [int(fraction * scale) for fraction in fractions]
        divisor = math.gcd(*integers)
        return [integer // divisor for integer in integers]
