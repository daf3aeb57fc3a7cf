"""`makespan compare`: runs every method on one file of jobs, and tabulates the results."""

from typing import Any

import click

from makespan.cli import amounts, output
from makespan.cli.planning import effort_option, in_users_words, machines_and_rules
from makespan.cli.reading import machines_option, read_jobs, reading_options
from makespan.cli.rule_flags import rule_columns, rule_options
from makespan.cli.sections import SectionedCommand
from makespan.display.comparison import comparison_json, comparison_table
from makespan.model.params import DEFAULT_EFFORT
from makespan.theory.comparison import Contest, compare_methods

_INTERRUPTED_STATUS = 130  # as shells report Ctrl-C


@click.command(cls=SectionedCommand)
@click.argument("file")
@machines_option
@click.option(
    "--time-limit",
    metavar="SECONDS",
    default="2",
    callback=amounts.seconds,
    show_default=True,
    help="For each of exact, listfit and ptas.",
)
@click.option(
    "--gap",
    metavar="FRACTION",
    default="0.1",
    callback=amounts.fraction,
    show_default=True,
    help="The epsilon of ptas.",
)
@effort_option
@rule_options(lambda rule: rule.argument != "deadline")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "json"], case_sensitive=False),
    help="The default is a table, or what the extension of -o says.",
)
@output.output_option
@click.option("--plot", metavar="FILE", help="Draw the comparison, as .png, .svg or .pdf.")
@reading_options
def command(file: str, form: str | None, path: str | None, plot: str | None, **flags: Any) -> None:
    """Set the methods side by side on the jobs in FILE: makespan, gap, time and guarantee."""
    form = output.format_for(path, form, {".txt": "table", ".json": "json"})
    output.require_targets(file, path, plot)
    if flags["previous"]:
        output.require_targets(flags["previous"], path, plot)
    jobs = read_jobs(file, flags, rule_columns(flags))
    machines, rules = machines_and_rules(jobs, flags)
    assert machines is not None  # this command has no deadline

    contest = Contest(
        durations=jobs.durations,
        machines=machines,
        rules=rules,
        notation=jobs.notation,
        time_limit=flags["time_limit"],
        epsilon=flags["gap"],
        effort=DEFAULT_EFFORT if flags["effort"] is None else flags["effort"],
    )
    with in_users_words(jobs):
        comparison = compare_methods(contest)

    if form == "json":
        text = comparison_json(comparison)
    else:
        text = comparison_table(comparison, output.screen(path))
    output.write([text], path)
    if comparison.interrupted:
        raise click.exceptions.Exit(_INTERRUPTED_STATUS)
    if plot:
        from makespan.display.charts.comparison import draw_comparison  # needs the extra `plot`

        draw_comparison(comparison, plot)
