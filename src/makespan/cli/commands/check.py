"""`makespan check`: reads a plan and its jobs, has them verified, and says what was found."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NoReturn

import click

from makespan.checker.jobs import JobList
from makespan.cli import amounts, output
from makespan.cli.flag_reader import CommandLine
from makespan.cli.reading import Flags, read_jobs, reading_options
from makespan.cli.rule_flags import (
    columns_by_rule,
    flag,
    read_rules,
    rule_columns,
    rule_options,
    typed_rules,
)
from makespan.cli.sections import SectionedCommand
from makespan.constraints import FLAG_ORDER, FORMS, forms_of
from makespan.model.errors import InputError, counted, shown
from makespan.plans.checking import shown_time, verify
from makespan.plans.csv_reader import has_rule_columns
from makespan.plans.listed_jobs import job_list, listing_faults, named_as_in
from makespan.plans.saved import SavedPlan, saved_plan
from makespan.plans.saved_jobs import require_plan
from makespan.readers.load import JobFile, RepeatedKeyError
from makespan.readers.table import SavedJson

_FAILED = 1  # the exit status


@click.command(cls=SectionedCommand)
@click.argument("plan_file", metavar="PLAN")
@click.argument("jobs_file", metavar="[JOBS]", required=False)
@click.option(
    "--time-limit",
    metavar="SECONDS",
    default="5",
    callback=amounts.seconds,
    show_default=True,
    help="How long to search for a proof of a bound, and then for a plan that beats it.",
)
@click.option(
    "--effort",
    metavar="FACTOR",
    default="1",
    callback=amounts.factor,
    help="Multiply that time; 0 leaves out those searches.",
)
@click.option(
    "--strict", is_flag=True, help="Exit with 1 unless every claim, the bound too, is confirmed."
)
@rule_options(lambda rule: rule.flag.noun is not None)
@reading_options
def command(plan_file: str, jobs_file: str | None, **flags: Any) -> None:
    """Verify a saved PLAN, with code that shares nothing with the solver.

    With JOBS, the file that the plan was made from, it also verifies that each job is planned
    exactly once; the options say how to read that file. The plan must keep the constraints that
    options give, and a JSON plan must record just those. Exits with 1 if anything is wrong.
    """
    if plan_file == jobs_file == "-":
        raise InputError("only one of PLAN and JOBS can be standard input")
    try:
        plan = _read_plan(plan_file, flags, is_alone=not jobs_file)
    except RepeatedKeyError as error:
        _fail([str(error)])
    require_plan(plan, "make one with `makespan solve JOBS -m N -o plan.json`")
    jobs = _read_jobs(jobs_file, plan, flags)
    try:
        saved = saved_plan(plan)
    except InputError as error:
        _fail([str(error)])
    listed = None if jobs is None else _listed(jobs, plan, saved, flags)
    del jobs  # frees the cells of a large file

    typed = typed_rules(flags)
    differences = () if listed is None else listing_faults(saved, listed, typed)
    report = verify(saved, flags["effort"] * flags["time_limit"], differences)
    if not report.ok:
        _fail(report.faults)
    lines = [
        *_summary(saved, listed if jobs_file else None),
        *_kept_rules(plan, saved),
        *_compared_rules(saved, flags),
        *report.verdicts,
    ]
    if plan.table.is_csv_plan and not typed:
        lines.append(
            "Nor does it record where jobs may go: to verify such rules, give their flags."
        )
    _say(lines)
    if flags["strict"] and not report.confirmed:
        _say(["The plan fails --strict, since not every claim is confirmed."])
        raise click.exceptions.Exit(_FAILED)


def _read_plan(path: str, flags: Flags, is_alone: bool) -> JobFile:
    """Read the plan. Unless it `is_alone`, the options for reading are for the file of jobs.

    Those that name columns then apply to the plan too, since a CSV plan has that file's columns.
    """
    other_columns = rule_columns(flags)
    if is_alone:
        return read_jobs(path, flags, other_columns)
    columns = {key: flags[key] for key in ("name_column", "duration_column")}
    if path != "-" and other_columns:
        with suppress(InputError):  # the plan need not have kept these
            return read_jobs(path, columns, other_columns)
    return read_jobs(path, columns)


def _read_jobs(path: str | None, plan: JobFile, flags: Flags) -> JobFile | None:
    """The file that the plan is compared with, and that the rules' flags refer to."""
    if path is not None:
        # Only a plan that records a deadline can have been made from a packing instance as such.
        header = plan.table.saved
        is_packing = isinstance(header, SavedJson) and "machines_lower_bound" in header.fields
        planned_jobs = len(plan.durations) if is_packing else None
        return read_jobs(path, flags, rule_columns(flags), planned_jobs=planned_jobs)
    named_columns = columns_by_rule(flags)
    for argument, columns in named_columns.items():
        if columns and plan.table.is_json_plan:
            raise InputError(f"{flag(argument)} needs the file of jobs after the plan")
    return plan if named_columns else None  # a CSV plan keeps the columns of its input


def _listed(jobs: JobFile, plan: JobFile, saved: SavedPlan, flags: Flags) -> JobList:
    if flags["name_column"] is None:
        jobs = named_as_in(plan, jobs, output.note)
    rules = read_rules(CommandLine(jobs, flags, machines=None))
    return job_list(jobs, rules, saved)


def _summary(saved: SavedPlan, listed: JobList | None) -> Iterator[str]:
    jobs = counted(len(saved.durations), "job")
    machines = counted(saved.machines, "machine")
    makespan = shown_time(saved, saved.solution.makespan)
    yield f"The plan is valid: {jobs} on {machines}, makespan {makespan}."
    if listed is None:
        yield "To verify that no job is missing, name the file of jobs after the plan."
    else:
        yield f"Each job of {listed.source} is planned exactly once."


def _kept_rules(plan: JobFile, saved: SavedPlan) -> Iterator[str]:
    """Which of its own rules the plan was found to keep, and which cannot be verified."""
    forms = [FORMS[argument] for argument in saved.rules]
    nouns = [form.noun() for form in forms if form.limits_plans]
    if nouns and (plan.table.is_json_plan or has_rule_columns(plan.table)):
        yield f"It keeps its constraints: {', '.join(nouns)}."
    elif nouns:
        yield "Machines that start late are taken to have initial loads."
    moved_jobs = int(saved.solution.moved.sum())
    for form in forms_of(saved.rules):
        remark = form.remark(moved_jobs)
        if remark is not None:
            yield remark


def _compared_rules(saved: SavedPlan, flags: Flags) -> Iterator[str]:
    """Which rules were compared with the flags, and which were taken on the plan's word."""
    named_columns = columns_by_rule(flags)
    for form in FLAG_ORDER:
        noun = form.flag.noun
        if form.argument in named_columns:
            columns = " and ".join(map(shown, named_columns[form.argument]))
            origin = f"of column {columns}" if columns else f"that {form.flag.name} gives"
            yield f"It keeps the {noun} {origin}."
        elif form.argument in saved.rules and noun and form.job_key:
            yield f"To compare its {noun} with the {form.compared_with}, add {form.flag.name}."


def _fail(faults: Iterable[str]) -> NoReturn:
    _say(["The plan is wrong:", *[f"- {fault}" for fault in faults]])
    raise click.exceptions.Exit(_FAILED)


def _say(lines: list[str]) -> None:
    output.write([line + "\n" for line in lines], encoding=output.screen().encoding)
