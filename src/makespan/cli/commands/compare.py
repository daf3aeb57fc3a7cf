"""`makespan compare`: runs every method on one file of jobs, and tabulates the results."""

import time
from typing import Any

import click

from makespan.api import METHODS, lower_bound, solve
from makespan.cells.text import counted
from makespan.cli import amounts, output
from makespan.cli.planning import in_users_words, machines_and_rules
from makespan.cli.reading import Flags, machines_option, read_jobs, reading_options
from makespan.cli.rule_flags import rule_columns, rule_options
from makespan.cli.sections import SectionedCommand
from makespan.display.comparison import Comparison, Trial, comparison_json, comparison_table
from makespan.display.progress import live_line
from makespan.model.errors import InputError, NoPlanError
from makespan.model.params import may_be_cut_short
from makespan.plans.plan import Rules
from makespan.readers.load import JobFile
from makespan.solver.objectives.request import SEARCHES
from makespan.theory.guarantees import guarantee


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
    for source in {file, flags["previous"] or file}:
        output.require_targets(source, path, plot)
    jobs = read_jobs(file, flags, rule_columns(flags))
    machines, rules = machines_and_rules(jobs, flags)
    assert machines is not None  # this command has no deadline
    with in_users_words(jobs):
        bound = lower_bound(jobs.durations, machines)
    if "speeds" in rules:  # the only rule that can lower the optimum
        bound = 0
    trials: list[Trial] = []
    remarks: dict[str, str] = {}
    interrupted = False
    try:
        for method in (*METHODS[2:], *METHODS[:2]):
            trial, remark = _try(jobs, machines, rules, method, flags)
            trials += [trial] if trial else []
            remarks |= {method: remark} if remark else {}
    except KeyboardInterrupt:
        remarks[method], interrupted = "cut short by Ctrl-C", True
    if not trials and not interrupted:
        raise NoPlanError(remarks["exact"])
    bound = max([bound, *(trial.lower_bound for trial in trials)])
    comparison = Comparison(len(jobs.durations), machines, jobs.notation, bound, trials, remarks)
    if form == "json":
        output.write(comparison_json(comparison), path)
    else:
        output.write(comparison_table(comparison, output.screen(path)), path)
    if interrupted:
        raise click.exceptions.Exit(130)
    if plot:
        from makespan.display.charts.comparison import draw_comparison

        draw_comparison(comparison, plot)


def _try(
    jobs: JobFile, machines: int, rules: Rules, method: str, flags: Flags
) -> tuple[Trial | None, str | None]:
    """One method's result, if it takes these jobs and rules, and any remark on it."""
    limit = flags["time_limit"] if method in ("exact", "listfit", "ptas") else None
    gap = flags["gap"] if method == "ptas" else 0.0
    with in_users_words(jobs), live_line(jobs.notation, f"{method}  ") as progress:
        start = time.perf_counter()
        try:
            plan = solve(
                jobs.durations,
                machines,
                method=method,
                time_limit=limit,
                gap=gap,
                progress=progress,
                **rules,
            )
        except NoPlanError as error:
            return None, str(error)
        except InputError as error:
            if method in SEARCHES:  # these take all that is valid
                raise
            return None, f"skipped: {error}"
        seconds = time.perf_counter() - start
    ratio, remark = guarantee(method, machines, gap=gap), f"with a gap of {gap:g}" if gap else None
    if rules and method != "exact":  # the published proofs are for the problem without rules
        ratio = None
    if limit is not None and may_be_cut_short(seconds, limit) and not plan.optimal:
        ratio, remark = None, f"stopped at the time limit of {limit:g} s"
    if "previous" in rules:
        remark = "; ".join(filter(None, (f"moves {counted(len(plan.moved), 'job')}", remark)))
    return Trial(method, plan.makespan, plan.lower_bound, plan.optimal, seconds, ratio), remark
