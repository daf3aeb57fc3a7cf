"""`makespan reproduce`: repeats the experiment of Della Croce and Scatamacchia's paper."""

import sys
from pathlib import Path

import click

from makespan.cells.text import counted, printable
from makespan.cli import output
from makespan.model.arguments import non_negative
from makespan.plans.atomic import replacing, require_writable
from makespan.theory.experiment import samples
from makespan.theory.experiment.report import report, title_of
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
    sample_set = samples.generated(seed) if instances is None else samples.originals(instances)
    skipped = sample_set.skipped_files
    if skipped:
        files = counted(len(skipped), "file")
        output.note(f"skipped {files} with no class in the name, such as {printable(skipped[0])}")

    with click.progressbar(
        length=len(sample_set.samples),
        label="Optima",
        file=sys.stderr,
        hidden=not sys.stderr.isatty(),
    ) as bar:
        results = run(sample_set.samples, seconds, on_proven=lambda: bar.update(1))

    lines = report(sample_set, results)
    output.write((f"{line}\n" for line in lines), encoding=output.screen().encoding)
    if plot is not None:
        # Imported here, because Matplotlib is an extra.
        from makespan.theory.experiment.plot import draw

        _, _, extension = plot.rpartition(".")
        with replacing(plot) as file:
            figure = draw(results, title_of(sample_set))
            figure.savefig(file, format=extension.lower())
