"""`makespan solve`: makes a plan or replays a saved one, and writes it in the chosen form."""

import sys
from typing import Any

import click

from makespan.cells.text import printable
from makespan.cli import output, replay
from makespan.cli.planning import make_plan, search_options
from makespan.cli.reading import Flags, machines_option, read_jobs, reading_options
from makespan.cli.rule_flags import given, rule_columns, rule_options
from makespan.cli.sections import SectionedCommand
from makespan.display.plan_table import plan_table
from makespan.display.summary import headline, verdict
from makespan.model.arguments import MAX_MACHINES, whole_number
from makespan.model.arrays import Indices
from makespan.model.errors import InputError
from makespan.plans.csv_writer import plan_csv
from makespan.plans.json_writer import plan_json
from makespan.plans.plan import Plan
from makespan.readers.load import JobFile

_FORMATS = {".txt": "table", ".json": "json", ".csv": "csv", ".tsv": "tsv"}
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
    needs_deadline = not given(flags, "machines", "deadline", "speeds", "initial_loads")
    jobs = read_jobs(file, flags, rule_columns(flags), needs_deadline=needs_deadline)
    if needs_deadline and jobs.table.deadline is not None:
        flags["deadline"] = str(jobs.table.deadline)
    is_saved = jobs.table.saved is not None
    if is_saved and form == "names":
        _write_share(jobs, *replay.saved_share(jobs, flags), flags)
        if flags["plot"]:
            _draw(replay.replayed(jobs), flags["plot"])
        return
    if is_saved and flags["machines"] is None and not replay.solver_flags(flags):
        plan = replay.replayed(jobs, flags["certify"])
    else:
        plan = make_plan(jobs, flags)
        if plan.schedule.certificate is not None:
            from makespan.cli.certificates import fit_to_save  # most runs never load the checker

            plan = fit_to_save(plan)
    if form != "names":
        _write(plan, form, flags["path"])
    elif plan.interrupted:  # other workers would not have this plan
        raise KeyboardInterrupt
    else:
        _write_share(jobs, plan.schedule.assignment, plan.machines, flags)
    if flags["plot"]:
        _draw(plan, flags["plot"])
    if plan.interrupted:
        output.note("interrupted, so the search was cut short; this is the best plan so far")
        raise click.exceptions.Exit(130)


def _output_format(flags: Flags) -> str:
    form, path = flags["form"], flags["path"]
    if flags["only"] is not None:
        if form:
            raise InputError("--only prints names alone, so --format does not apply")
        replay.require_repeatable(flags)
        return "names"
    if flags["null"]:
        raise InputError("--null applies only with --only K")
    return output.format_for(path, form, _FORMATS)


def _write(plan: Plan, form: str, path: str | None) -> None:
    if form == "table":
        screen = output.screen(path)
        output.write(plan_table(plan, screen), path, screen.encoding)
    elif form == "json":
        output.write(plan_json(plan), path)
    else:
        output.write_data(plan_csv(plan, "," if form == "csv" else "\t"), path)
    if path is not None and sys.stderr.isatty():
        makespan = f"{plan.jobs.notation.show(plan.schedule.makespan)} ({verdict(plan.schedule)})"
        click.echo(f"Wrote {printable(path)}: {headline(plan)}, makespan {makespan}", err=True)


def _write_share(jobs: JobFile, assignment: Indices, machines: int, flags: Flags) -> None:
    machine = flags["only"]
    if not 1 <= machine <= machines:
        may_have_more = machine > 0 and jobs.table.saved == {} and flags["machines"] is None
        hint = "; if the plan has more, without jobs, add -m N" if may_have_more else ""
        raise InputError(f"--only must be a machine from 1 to {machines:,}, not {machine}{hint}")
    names = replay.share(jobs, assignment, machine, "\0" if flags["null"] else "\n")
    output.write_data(names, flags["path"])


def _draw(plan: Plan, path: str) -> None:
    from makespan.display.charts.gantt import draw_gantt

    for remark in draw_gantt(plan, path):
        output.note(remark)
