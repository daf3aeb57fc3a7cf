"""COMBINE (Lee and Massey, 1988)."""

from fractions import Fraction

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution, best_of
from makespan.solver.heuristics.lpt import lpt
from makespan.solver.heuristics.multifit import first_fit_decreasing


def combine(data: ProblemData, precision: Fraction = Fraction(1, 200)) -> Solution:
    """LPT, then MULTIFIT in the interval that LPT's guarantee leaves. Never worse than LPT.

    The bisection ends when the interval is at most `precision` times the mean load.
    """
    machines = data.machines
    best = lpt(data)
    # The interval is often that short from the start. This test is in integers, which are quick.
    excess = best.makespan * machines - data.total
    if excess * precision.denominator <= data.total * precision.numerator:
        return best
    mean = Fraction(data.total, machines)
    if 2 * best.makespan >= 3 * mean:  # Lee and Massey show that LPT is then optimal
        return best

    lpt_ratio = Fraction(4 * machines - 1, 3 * machines)
    high = Fraction(best.makespan)
    low = max(high / lpt_ratio, Fraction(data.longest), mean)
    while high - low > precision * mean:
        capacity = (low + high) / 2
        solution = first_fit_decreasing(data, int(capacity))
        if solution is None:
            low = capacity
        else:
            high = capacity
            best = best_of(best, solution)
    return best
