"""`makespan worst-case`: searches for jobs that take a heuristic far from the optimum."""

import sys

import click

from makespan.cli import output
from makespan.cli.progress_lines import ProgressLines
from makespan.solver.heuristics import HEURISTICS
from makespan.theory.adversary.report import breaks_bound, ratio_text, report
from makespan.theory.adversary.search import DEFAULT_SECONDS, MAX_MACHINES, WorstCase, worst_case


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
def command(
    method: str,
    machines: int,
    time_limit: float | None,
    tries: int | None,
    max_jobs: int | None,
    seed: int,
) -> None:
    """Search for the jobs on which a method does worst.

    Ctrl-C prints the worst case so far. The exit status is 1 if one breaks the proven bound.
    """
    progress = _WorstCaseLines()
    try:
        worst = worst_case(
            method,
            machines,
            time_limit=time_limit,
            tries=tries,
            max_jobs=max_jobs,
            seed=seed,
            progress=progress.update,
        )
    except KeyboardInterrupt:
        if progress.latest is not None:
            _print_report(method, progress.latest)
        raise
    _print_report(method, worst)
    if breaks_bound(worst):
        sys.exit(1)


def _print_report(method: str, worst: WorstCase) -> None:
    output.write(f"{line}\n" for line in report(method, worst))


class _WorstCaseLines:
    """Prints a line for each worse ratio, and now and then besides. It keeps the latest case."""

    def __init__(self) -> None:
        self.latest: WorstCase | None = None
        self._lines = ProgressLines()

    def update(self, worst: WorstCase) -> None:
        is_worse = self.latest is None or worst.ratio > self.latest.ratio
        self.latest = worst
        if is_worse or self._lines.is_due():
            spent = f"{self._lines.seconds():6.1f} s {worst.tries:12,} tries"
            self._lines.write(f"{spent}   worst so far {ratio_text(worst.ratio)}")
