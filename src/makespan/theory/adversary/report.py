"""The output of `makespan worst-case`: the instance, and its ratio beside the proven bound."""

from collections.abc import Iterator
from fractions import Fraction

from makespan.theory.adversary.search import WorstCase


def report(method: str, worst: WorstCase) -> Iterator[str]:
    """The lines that describe the worst case found."""
    searched = f"{worst.tries:,} instances of up to {worst.max_jobs} jobs"
    if worst.exhausted > 0:
        searched += f", exhaustively for durations up to {worst.exhausted}"
    facts = {
        "machines": worst.machines,
        "jobs": ", ".join(str(job) for job in worst.jobs),
        f"{method} makespan": worst.makespan,
        "optimal makespan": worst.optimum,
        "ratio": ratio_text(worst.ratio),
        "proven bound": _bound_text(worst),
        "searched": searched,
    }
    for label, text in facts.items():
        yield f"{label:19}{text}"


def breaks_bound(worst: WorstCase) -> bool:
    """Whether the instance is worse than is proven possible, so that the proof or we are wrong."""
    return worst.bound is not None and worst.ratio > worst.bound


def ratio_text(ratio: Fraction) -> str:
    """A ratio as in "7/6 = 1.1667"."""
    return f"{ratio} = {float(ratio):.4f}"


def _bound_text(worst: WorstCase) -> str:
    if worst.bound is None:
        return "none"
    bound = ratio_text(worst.bound)
    if breaks_bound(worst):
        return f"{bound}, which this instance BREAKS"
    if worst.ratio == worst.bound:
        return f"{bound}, so it is tight"
    return bound
