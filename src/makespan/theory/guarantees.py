"""Proven limits on makespan / optimum: for a method, and for one run of LPT."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from makespan.model.arguments import machine_count, non_negative
from makespan.model.errors import InputError, shown
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload
from makespan.solver.heuristics.lpt import lpt_with_critical_job


def ratio_with(k: int, m: int) -> Fraction:
    """(k+1)/k - 1/(km), the shape of every bound on LPT. Graham's has k = 3."""
    return Fraction(k + 1, k) - Fraction(1, k * m)


def guarantee(method: str, machines: int, *, gap: float = 0.0) -> Fraction | None:
    """The most that `method`'s makespan can be, as a multiple of the optimum.

    None where nothing is claimed. It holds for a run without rules that no time limit cuts short.
    `gap` is that of `solve`, and bears on "ptas", "auto" and "exact".

    >>> guarantee("lpt", 3), guarantee("lpt-rev", 3), guarantee("slack", 3)
    (Fraction(11, 9), Fraction(7, 6), None)
    """
    m = machine_count(machines)
    # Through its text, a gap of 0.1 is one tenth and not the float next to that.
    exact_gap = Fraction(repr(non_negative(gap, "gap")))
    within_gap = 1 + exact_gap
    graham = ratio_with(3, m)
    lpt_rev = ratio_with(3, m - 1) if m > 2 else Fraction(9, 8)
    ratios = {
        "auto": max(lpt_rev, within_gap),
        "exact": within_gap,
        "list": ratio_with(1, m),
        "lpt": graham,
        "lpt-rev": lpt_rev,
        "slack": None,
        "multifit": Fraction(13, 11),
        "combine": graham,
        "listfit": Fraction(13, 11),
        "ldm": graham,
        "ptas": within_gap if gap else None,
    }
    if not isinstance(method, str) or method not in ratios:
        raise InputError(f"unknown method {shown(method)}; the methods are {', '.join(ratios)}")
    if m == 1:
        return Fraction(1)
    return ratios[method]


class LptGuarantees(NamedTuple):
    """What the shape of one LPT plan proves about its ratio to the optimum.

    The critical job is the first to end at the makespan. Jobs placed after it are not counted.

    Attributes:
        jobs: How many jobs were placed, the critical one included: the paper's j'.
        on_critical_machine: How many of them are on its machine.
        on_another_machine: The most of them on any other machine.
        by_jobs: The ratio that follows from `jobs` (Propositions 5 to 8, and section 3.2.1).
        by_critical_machine: The ratio that follows from `on_critical_machine` (Proposition 3).
        by_another_machine: The ratio that follows from `on_another_machine` (Lemma 1 and
            Proposition 4); None where that is 0.
    """

    jobs: int
    on_critical_machine: int
    on_another_machine: int
    by_jobs: Fraction
    by_critical_machine: Fraction
    by_another_machine: Fraction | None

    @property
    def ratio(self) -> Fraction:
        """The best of the three."""
        best = min(self.by_jobs, self.by_critical_machine)
        if self.by_another_machine is None:
            return best
        return min(best, self.by_another_machine)


def lpt_guarantees(jobs: object, machines: int) -> LptGuarantees:
    """Run LPT on `jobs`, and read the paper's a-posteriori guarantees off its plan. O(n log n).

    >>> lpt_guarantees([9, 8, 7, 6, 5, 4, 3, 3, 3, 3], 2).ratio
    Fraction(11, 10)
    """
    m = machine_count(machines)
    instance = ProblemData(Workload(jobs).scaled.ticks, m).sorted()
    if instance.jobs == 0:
        return LptGuarantees(0, 0, 0, Fraction(1), Fraction(1), None)

    plan, critical_job = lpt_with_critical_job(instance)
    placed = critical_job + 1
    critical_machine = plan.machine_of[critical_job]
    counts = np.bincount(plan.machine_of[:placed])
    other_counts = np.delete(counts, critical_machine)
    on_critical = int(counts[critical_machine])
    on_another = int(other_counts.max(initial=0))
    return LptGuarantees(
        jobs=placed,
        on_critical_machine=on_critical,
        on_another_machine=on_another,
        by_jobs=_by_jobs(placed, m, most_before=max(on_critical - 1, on_another)),
        by_critical_machine=_by_critical_machine(on_critical, m),
        by_another_machine=_by_another_machine(on_another, m),
    )


def _by_jobs(n: int, m: int, most_before: int) -> Fraction:
    """The ratio if job n is critical, and the fullest machine held `most_before` jobs before it."""
    if n <= m or m == 1:
        return Fraction(1)
    if n == 2 * m + 1 and most_before < 3:  # the jobs lie in pairs, as in Graham's worst case
        return ratio_with(3, m)
    if m == 2 and n >= 6:  # section 3.2.1
        return Fraction(9, 8)
    return ratio_with(3, m - 1)  # Propositions 5 to 8


def _by_critical_machine(k: int, m: int) -> Fraction:
    """The ratio if the critical machine holds k jobs (Proposition 3)."""
    if k == 1 or m == 1:
        return Fraction(1)
    if k == 2:
        return ratio_with(3, m - 1)
    return ratio_with(k, m)


def _by_another_machine(k: int, m: int) -> Fraction | None:
    """The ratio if another machine holds k jobs."""
    if k == 0:
        return None
    if m >= k + 2:
        return ratio_with(k, m - 1)  # Proposition 4
    return ratio_with(k, m)  # Lemma 1
