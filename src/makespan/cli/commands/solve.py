"""`makespan solve`: makes a plan or replays a saved one, and writes it in the chosen form."""

import sys
from typing import Any

import click

from makespan.cells.text import printable
from makespan.cli import only, output
from makespan.cli.planning import (
    in_users_words,
    make_plan,
    search_options,
    sets_machines,
    solver_flags,
)
from makespan.cli.reading import Flags, machines_option, read_jobs, reading_options
from makespan.cli.rule_flags import rule_columns, rule_options
from makespan.cli.sections import SectionedCommand
from makespan.display.plan_table import plan_table
from makespan.display.summary import headline, verdict
from makespan.model.arguments import MAX_MACHINES, whole_number
from makespan.model.errors import InputError
from makespan.plans import saving
from makespan.plans.csv_writer import omitted_work
from makespan.plans.plan import Plan
from makespan.plans.replay import replayed
from makespan.readers.load import JobFile

_FORMATS = {".txt": "table", **saving.FORMATS}
_EXAMPLES = """\b
Examples:
  makespan solve jobs.csv -m 4
  makespan solve jobs.csv -m 4 --time-limit 10 -o plan.json
  makespan solve plan.json --only 2
  makespan solve jobs.csv --speeds 1,1,2 --resource memory=80G
  makespan solve jobs.csv -m 5 --previous plan.json --gap 2%
  du -sh * | makespan solve - -m 3
"""


@click.command(cls=SectionedCommand, epilog=_EXAMPLES)
@click.argument("file")
@machines_option
@search_options
@click.option("--certify", is_flag=True, help="Put a proof of the lower bound in the JSON plan.")
@rule_options(lambda _: True)
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_FORMATS.values()), case_sensitive=False),
    help="The default is a table, or what the extension of -o says.",
)
@output.output_option
@click.option("--only", type=int, metavar="K", help="Print the names of machine K's jobs (from 1).")
@click.option("--null", is_flag=True, help="End those names with NUL, for xargs -0.")
@click.option("--plot", metavar="FILE", help="Draw a Gantt chart, as .png, .svg or .pdf.")
@reading_options
def command(file: str, **flags: Any) -> None:
    """Split the jobs in FILE over machines.

    FILE is CSV, TSV, a workbook, JSON, a list of durations, the output of du or wc -l, test
    timings, a benchmark instance or a saved plan; - is standard input.
    """
    if flags["machines"] is not None:
        whole_number(flags["machines"], "-m", 1, MAX_MACHINES)
    form = _output_format(flags)
    if flags["certify"] and form != "json":
        output.note("only a JSON plan holds the certificate; to keep it, use `-o plan.json`")
    for source in {file, flags["previous"] or file}:
        output.require_targets(source, flags["path"], flags["plot"])
    jobs = _read(file, flags)

    if jobs.table.is_plan and form == "names":
        only.write_saved_share(jobs, flags)
        if flags["plot"]:
            _draw(_replay(jobs, certify=False), flags["plot"])
        return
    asks_for_new_plan = flags["machines"] is not None or bool(solver_flags(flags))
    if jobs.table.is_plan and not asks_for_new_plan:
        plan = _replay(jobs, flags["certify"])
    else:
        plan = make_plan(jobs, flags)

    if form != "names":
        _write(plan, form, flags["path"])
    elif plan.interrupted:  # other workers would not have this plan
        raise KeyboardInterrupt
    else:
        only.write_share(jobs, plan.schedule.assignment, plan.machines, flags)
    if flags["plot"]:
        _draw(plan, flags["plot"])
    if plan.interrupted:
        output.note("interrupted, so the search was cut short; this is the best plan so far")
        raise click.exceptions.Exit(output.INTERRUPTED)


def _output_format(flags: Flags) -> str:
    """One of the formats, or "names" for --only."""
    if flags["only"] is not None:
        if flags["form"]:
            raise InputError("--only prints names alone, so --format does not apply")
        only.require_repeatable(flags)
        return "names"
    if flags["null"]:
        raise InputError("--null applies only with --only K")
    return output.format_for(flags["path"], flags["form"], _FORMATS)


def _read(file: str, flags: Flags) -> JobFile:
    """Read the jobs. If no flag sets the machines, a packing instance's capacity is --deadline."""
    needs_deadline = not sets_machines(flags)
    jobs = read_jobs(file, flags, rule_columns(flags), needs_deadline=needs_deadline)
    if needs_deadline and jobs.table.deadline is not None:
        flags["deadline"] = str(jobs.table.deadline)
    return jobs


def _replay(jobs: JobFile, certify: bool) -> Plan:
    with in_users_words(jobs):
        return replayed(jobs, output.note, certify)


def _write(plan: Plan, form: str, path: str | None) -> None:
    if form == "table":
        screen = output.screen(path)
        output.write(plan_table(plan, screen), path, screen.encoding)
    elif form == "json":
        output.write(saving.plan_text(plan, form), path)
    else:
        output.write_data(saving.plan_text(plan, form), path)
        for work in omitted_work(plan):
            output.note(f"a {form.upper()} plan omits {work}")
    if path is not None and sys.stderr.isatty():
        makespan = plan.show(plan.schedule.makespan)
        summary = f"{headline(plan)}, makespan {makespan} ({verdict(plan.schedule)})"
        click.echo(f"Wrote {printable(path)}: {summary}", err=True)


def _draw(plan: Plan, path: str) -> None:
    from makespan.display.charts.gantt import save_gantt  # needs the extra `plot`

    save_gantt(plan, path, output.note)
