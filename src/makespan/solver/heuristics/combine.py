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
    m = data.machines
    best = lpt(data)
    excess = best.makespan * m - data.total
    if excess * precision.denominator <= data.total * precision.numerator:
        return best  # the interval is that short from the start
    mean = Fraction(data.total, m)
    if 2 * best.makespan >= 3 * mean:
        return best
    high = Fraction(best.makespan)
    low = max(high * 3 * m / (4 * m - 1), Fraction(data.longest), mean)
    while high - low > precision * mean:
        capacity = (low + high) / 2
        solution = first_fit_decreasing(data, int(capacity))
        if solution is None:
            low = capacity
        else:
            high, best = capacity, best_of(best, solution)
    return best
