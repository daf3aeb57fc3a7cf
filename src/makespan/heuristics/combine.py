"""COMBINE (Lee and Massey, 1988)."""

from fractions import Fraction

from makespan.heuristics.lpt import lpt
from makespan.heuristics.multifit import first_fit_decreasing
from makespan.model.instance import Instance, Plan, best_of


def combine(instance: Instance, precision: Fraction = Fraction(1, 200)) -> Plan:
    """LPT, then MULTIFIT in the interval that LPT's guarantee leaves. Never worse than LPT.

    The bisection ends when the interval is at most `precision` times the mean load.
    """
    m = instance.machines
    best = lpt(instance)
    excess = best.makespan * m - instance.total
    if excess * precision.denominator <= instance.total * precision.numerator:
        return best  # the interval is that short from the start
    mean = Fraction(instance.total, m)
    if 2 * best.makespan >= 3 * mean:
        return best
    high = Fraction(best.makespan)
    low = max(high * 3 * m / (4 * m - 1), Fraction(instance.longest), mean)
    while high - low > precision * mean:
        capacity = (low + high) / 2
        plan = first_fit_decreasing(instance, int(capacity))
        if plan is None:
            low = capacity
        else:
            high, best = capacity, best_of(best, plan)
    return best
