"""The options for reading jobs, which several commands share."""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import click

from makespan.cli.output import note
from makespan.model.errors import InputError
from makespan.plans.saved_jobs import with_exact_durations
from makespan.readers.load import JobFile, load, source_name
from makespan.readers.options import CHOICES, Options

Command: TypeAlias = Callable[..., None]
Decorator: TypeAlias = Callable[[Command], Command]
# The values of a command's options, by name. Click passes them on without types.
Flags: TypeAlias = dict[str, Any]


def given(flags: Flags, *keys: str) -> Flags:
    """The options among `keys` that the user gave, with their values."""
    return {key: flags[key] for key in keys if flags.get(key) is not None}


def options(*decorators: Decorator) -> Decorator:
    """Several Click options as one decorator."""

    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _choice(option: str) -> click.Choice[str]:
    return click.Choice(CHOICES[option], case_sensitive=False)


reading_options = options(
    click.option(
        "--input-format",
        type=_choice("format"),
        metavar="FORMAT",
        help=f"Found from the contents unless given: {', '.join(CHOICES['format'])}.",
    ),
    click.option("--name-column", metavar="COLUMN", help="A heading, or a position from 1."),
    click.option("--duration-column", metavar="COLUMN", help="Likewise; or two, as in end-start."),
    click.option("--count-column", metavar="COLUMN", help="Holds how many jobs each row is."),
    click.option("--sheet", metavar="SHEET", help="A workbook's sheet, or a list in JSON."),
    click.option("--header/--no-header", default=None, help="Whether the table has headings."),
    click.option("--decimal", type=_choice("decimal"), help="The mark before a fraction."),
    click.option("--clock", type=_choice("clock"), help="What 1:30 means."),
    click.option("--total-row", type=_choice("total_row"), help="For a row like a total."),
    click.option("--encoding", metavar="NAME", help="If not UTF-8, UTF-16 or Windows-1252."),
)
machines_option = click.option(
    "-m", "--machines", type=int, metavar="N", help="How many machines share the jobs."
)


def reading_settings(flags: Flags) -> Options:
    """What the options for reading say."""
    return Options(
        format=flags.get("input_format"),
        name_column=flags.get("name_column"),
        duration_column=flags.get("duration_column"),
        count_column=flags.get("count_column"),
        sheet=flags.get("sheet"),
        header=flags.get("header"),
        decimal=flags.get("decimal"),
        clock=flags.get("clock"),
        total_row=flags.get("total_row"),
        encoding=flags.get("encoding"),
        as_flags=True,
    )


def read_jobs(
    path: str,
    flags: Flags,
    other_columns: tuple[str, ...] = (),
    *,
    needs_deadline: bool = False,
    planned_jobs: int | None = None,
) -> JobFile:
    """Read as the flags say, and pass on any remarks on how the file was understood.

    The further arguments are those of `Options` that come from the command and not from a flag.
    """
    settings = replace(
        reading_settings(flags),
        other_columns=other_columns,
        needs_deadline=needs_deadline,
        planned_jobs=planned_jobs,
    )
    if path == "-" and sys.stdin and sys.stdin.isatty():
        note("reading jobs from the keyboard; end with Ctrl-D")
    try:
        jobs = load(path, settings)
    finally:  # a remark may explain an error
        for remark in settings.notes:
            note(f"{source_name(path)}: {remark}")
    if not len(jobs.durations):
        note(f"{jobs.source} has no jobs")
    return with_exact_durations(jobs)


def machines_for(jobs: JobFile, asked: int | None) -> int:
    """The number that was asked for, or else the one that the file states."""
    machines = jobs.machines if asked is None else asked
    if machines is None:
        raise InputError(f"{jobs.source} does not say how many machines there are; add -m N")
    return machines
