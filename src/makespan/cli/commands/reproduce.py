"""`makespan reproduce`: repeats the experiment of Della Croce and Scatamacchia's paper."""

import sys
from pathlib import Path

import click

from makespan.cells.text import counted, printable
from makespan.cli import output
from makespan.model.arguments import non_negative
from makespan.plans.atomic import replacing, require_writable
from makespan.theory.experiment import samples
from makespan.theory.experiment.report import report
from makespan.theory.experiment.results import run


@click.command(context_settings={"show_default": True})
@click.option(
    "--instances",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="The paper's 780 files, or some of them. Without it, instances are generated.",
)
@click.option("--seed", default=0, metavar="N", help="For generated instances.")
@click.option(
    "--time-limit", default=15.0, metavar="SECONDS", help="Stop proving optima after this long."
)
@click.option("--plot", metavar="FILE", help="Draw the results: .png, .svg or .pdf.")
def command(instances: Path | None, seed: int, time_limit: float, plot: str | None) -> None:
    """Repeat the paper's tables: SLACK against LPT and COMBINE."""
    seconds = non_negative(time_limit, "--time-limit")
    if plot is not None:
        output.require_plot(plot)
        require_writable(plot)
    if instances is None:
        chosen = samples.generated(seed)
        title = f"{len(chosen)} generated instances of the paper's classes (seed {seed})"
        remarks = [
            "They are not the originals, so the figures differ; --instances DIR takes those."
        ]
    else:
        chosen, others = samples.originals(instances)
        title = f"{counted(len(chosen), 'instance')} from {printable(str(instances))}"
        remarks = []
        if others:
            output.note(
                f"skipped {counted(len(others), 'file')} with no class in the name, "
                f"such as {printable(others[0])}"
            )
    with click.progressbar(
        length=len(chosen), label="Optima", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        results = run(chosen, seconds, lambda: bar.update(1))
    lines = (title, *remarks, *report(results))
    output.write((f"{line}\n" for line in lines), encoding=output.screen().encoding)
    if plot is not None:
        from makespan.theory.experiment.plot import draw

        with replacing(plot) as file:
            draw(results, title).savefig(file, format=plot[-3:].lower())
