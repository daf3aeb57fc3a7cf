"""`makespan worst-case`: searches for jobs that take a heuristic far from the optimum."""

import sys
import time
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import click

from makespan.cli import output
from makespan.solver.heuristics import HEURISTICS
from makespan.theory.adversary.search import DEFAULT_SECONDS, MAX_MACHINES, WorstCase, worst_case

_SECONDS_BETWEEN_LINES = 2  # shows that the search is alive, without flooding a log


@click.command()
@click.option("--method", type=click.Choice(HEURISTICS), default="lpt-rev", show_default=True)
@click.option(
    "-m", "--machines", type=int, required=True, metavar="M", help=f"From 2 to {MAX_MACHINES}."
)
@click.option(
    "--time-limit",
    type=float,
    metavar="SECONDS",
    help=f"{DEFAULT_SECONDS}, unless --tries is given.",
)
@click.option("--tries", type=int, metavar="N", help="Try N instances: a repeatable search.")
@click.option("--max-jobs", type=int, metavar="N", help="In an instance. By default 3M + 1.")
@click.option("--seed", default=0, metavar="N", help="For the local search.")
def command(method: str, machines: int, **limits: Any) -> None:
    """Search for the jobs on which a method does worst.

    Ctrl-C prints the worst case so far. The exit status is 1 if one breaks the proven bound.
    """
    progress = _Progress()
    try:
        worst = worst_case(method, machines, progress=progress, **limits)
    except KeyboardInterrupt:
        if progress.latest:
            output.write(_describe(method, progress.latest))
        raise
    output.write(_describe(method, worst))
    if worst.bound and worst.ratio > worst.bound:
        sys.exit(1)


class _Progress:
    """A line on standard error for each worse ratio, and now and then besides."""

    def __init__(self) -> None:
        self.latest: WorstCase | None = None
        self._started = self._printed = time.monotonic()

    def __call__(self, worst: WorstCase) -> None:
        now, before, self.latest = time.monotonic(), self.latest, worst
        if not before or worst.ratio > before.ratio or now > self._printed + _SECONDS_BETWEEN_LINES:
            self._printed = now
            spent = f"{now - self._started:6.1f} s {worst.tries:12,} tries"
            click.echo(f"{spent}   worst so far {_exactly(worst.ratio)}", err=True)


def _describe(method: str, worst: WorstCase) -> Iterator[str]:
    if worst.bound is None:
        bound = "none"
    elif worst.ratio > worst.bound:
        bound = f"{_exactly(worst.bound)}, which this instance BREAKS"
    else:
        bound = _exactly(worst.bound) + (", so it is tight" if worst.ratio == worst.bound else "")
    searched = f"{worst.tries:,} instances of up to {worst.max_jobs} jobs"
    if worst.exhausted:
        searched += f", exhaustively for durations up to {worst.exhausted}"
    for label, text in (
        ("machines", worst.machines),
        ("jobs", ", ".join(map(str, worst.jobs))),
        (f"{method} makespan", worst.makespan),
        ("optimal makespan", worst.optimum),
        ("ratio", _exactly(worst.ratio)),
        ("proven bound", bound),
        ("searched", searched),
    ):
        yield f"{label:19}{text}\n"


def _exactly(ratio: Fraction) -> str:
    return f"{ratio} = {float(ratio):.4f}"
