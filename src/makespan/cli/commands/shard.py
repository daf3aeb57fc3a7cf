"""`makespan shard`: prints one shard's part of a list of tests, for any test runner."""

import codecs
import os
import re
import sys
from typing import Any

import click

from makespan.cells.notation import Amount
from makespan.cells.text import counted
from makespan.cli import output
from makespan.cli.reading import reading_options
from makespan.cli.sections import SectionedCommand
from makespan.model.arguments import MAX_MACHINES
from makespan.model.errors import InputError, shown
from makespan.readers.load import collector_paused
from makespan.readers.options import Options
from makespan.sharding.matching.listed.names import ListedShard, shard_names
from makespan.sharding.timings.reports import Report, read_report, read_reports

_EXAMPLES = """\b
Examples:
  git ls-files '*.test.ts' | makespan shard 2/8 --timings reports/ | xargs -r npx jest
  go list ./... | makespan shard 1/3 --timings 'reports/*.jsonl' | xargs -r go test
"""


@click.command(cls=SectionedCommand, epilog=_EXAMPLES)
@click.argument("shard", metavar="K/N")
@click.argument("arguments", metavar="[NAME]...", nargs=-1)
@click.option(
    "--timings",
    multiple=True,
    metavar="PATH",
    help="A report of an earlier run, a folder of them, or a quoted pattern. May be repeated.",
)
@click.option("--speeds", "rates", metavar="A,B,...", help="How fast each shard's runner is.")
@click.option("--null", is_flag=True, help="End the printed names with NUL, for xargs -0.")
@reading_options
@collector_paused()
def command(
    shard: str,
    arguments: tuple[str, ...],
    timings: tuple[str, ...],
    rates: str | None,
    null: bool,
    input_format: str | None,
    **reading: Any,
) -> None:
    """Print the tests that shard K of N is to run.

    Each NAME is a file, folder, package, class or test, and goes to exactly one shard. Without
    any, the names come from standard input, one a line or ended by NUL. In a pipe, use
    `set -o pipefail`: after an error no name is printed, and so no test would run.
    """
    number, shards = _shard(shard)
    speeds = None if rates is None else _speeds(rates, shards)
    options = Options(format=input_format, as_flags=True, **reading)
    _refuse_expanded_pattern(arguments, timings)
    names = _names(arguments, null)
    try:
        reports = read_reports(timings, options)
    finally:  # a remark may explain an error
        for remark in options.notes:
            output.note(remark)
    plan = shard_names(names, reports, number, shards, speeds)
    if repeats := len(names) - plan.summary.listed:
        output.note(f"left out {counted(repeats, 'repeat')} of names that are already listed")
    _report(plan, reports)
    end = "\0" if null else "\n"
    text = end.join([*plan.names, ""])
    if sys.stdout.isatty():
        output.write_data([text])
    else:  # Latin-1 passes each byte on as it is, so a file's name need not be UTF-8
        output.write([text.encode(errors="surrogateescape").decode("latin-1")], None, "latin-1")


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})/([0-9]{1,9})\s*", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(
            f"the shard must be K/N with K from 1 to N, such as 1/4, not {shown(text)}"
        )
    if int(match[2]) > MAX_MACHINES:
        raise InputError(f"there can be at most {MAX_MACHINES:,} shards")
    return int(match[1]), int(match[2])


def _speeds(text: str, shards: int) -> list[Amount]:
    from makespan.cli import rule_values  # slow to import, and seldom needed

    speeds = rule_values.speeds(text)
    if len(speeds) != shards:
        raise InputError(f"--speeds has {counted(len(speeds), 'number')} for {shards:,} shards")
    return speeds


def _refuse_expanded_pattern(arguments: tuple[str, ...], timings: tuple[str, ...]) -> None:
    """In `--timings reports/*.xml`, the shell makes names of all reports but the first."""

    def kind(path: str) -> str:
        return re.sub("[0-9]", "", os.path.splitext(path)[1])

    for path in filter(os.path.isfile, timings):
        alike = [name for name in arguments if kind(name) == kind(path) and os.path.isfile(name)]
        try:
            formats = [read_report(file, Options()).format for file in alike and (path, min(alike))]
        except InputError:
            continue
        if formats and formats[0] == formats[1]:
            raise InputError(
                f"{shown(min(alike))} is given as a name, but holds timings; put a pattern after "
                "--timings in quotes, or give the names on standard input"
            )


def _names(arguments: tuple[str, ...], null: bool) -> list[str]:
    """Decoded alike under every locale."""
    if arguments:
        given = [os.fsencode(name).decode(errors="surrogateescape") for name in arguments]
    else:
        text = _standard_input()
        given = text.split("\0") if "\0" in text else text.replace("\r\n", "\n").split("\n")
    given = list(filter(str.strip, given))
    if not given:
        raise InputError("the list of names is empty, so no shard would run anything")
    if not null and any(map("".join(given).__contains__, "\r\n")):
        name = min(name for name in given if "\r" in name or "\n" in name)
        raise InputError(f"the name {shown(name)} has a line break; use --null")
    return given


def _standard_input() -> str:
    if sys.stdin is None:
        return ""
    if sys.stdin.isatty():
        output.note("reading names from the keyboard; end with Ctrl-D")
    try:
        data = sys.stdin.buffer.read()
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # from PowerShell
            return data.decode("utf-16")
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read the names from standard input: {error}") from None
    return data.decode("utf-8-sig", "surrogateescape")


def _report(plan: ListedShard, reports: list[Report]) -> None:
    summary, untimed = plan.summary, len(plan.untimed)
    matched = f"{summary.listed - untimed:,} of {counted(summary.listed, 'name')} matched a timing"
    if not reports:
        output.note("there are no timings, so the names are split by count")
    elif 2 * untimed > summary.listed:
        result = "the split is by count" if untimed == summary.listed else "the split may be uneven"
        _warn(
            f"only {matched}, so {result}. The list has names such as {shown(plan.untimed[0])}, "
            f"and the timings such as {shown(min(report.place(0) for report in reports))}"
        )
    elif untimed:
        output.note(f"{matched}; estimated the rest, such as {shown(plan.untimed[0])}")
    else:
        output.note(matched)
    if not plan.names:
        _warn(
            f"shard {summary.number}/{summary.shards} is empty, as there are more shards than "
            "names. Many runners run everything when they get no names: use `xargs -r`"
        )
    click.echo(f"makespan: {summary.line('names')}", err=True)


def _warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)
