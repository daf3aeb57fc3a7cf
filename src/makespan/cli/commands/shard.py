"""`makespan shard`: prints one shard's part of a list of tests, for any test runner."""

import codecs
import os
import re
import sys
from typing import Any

import click
import numpy as np

from makespan.cells.notation import Amount
from makespan.cells.text import counted
from makespan.cli import output
from makespan.cli.reading import reading_options
from makespan.cli.sections import SectionedCommand
from makespan.constraints.speeds import parse_speeds
from makespan.model.arguments import MAX_MACHINES
from makespan.model.errors import InputError, shown
from makespan.readers.load import collector_paused
from makespan.readers.options import Options
from makespan.sharding.matching.listed.names import weigh_listed
from makespan.sharding.plan import ShardSummary
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.problem import ShardProblem, WeighedTests
from makespan.sharding.timings.report_files import read_reports
from makespan.sharding.timings.reports import TimingReport, read_report
from makespan.sharding.weights import where_true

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
@click.option("--speeds", "speeds_text", metavar="A,B,...", help="How fast each shard's runner is.")
@click.option("--null", is_flag=True, help="End the printed names with NUL, for xargs -0.")
@reading_options
@collector_paused()
def command(
    shard: str,
    arguments: tuple[str, ...],
    timings: tuple[str, ...],
    speeds_text: str | None,
    null: bool,
    input_format: str | None,
    **reading: Any,
) -> None:
    """Print the tests that shard K of N is to run.

    Each NAME is a file, folder, package, class or test, and goes to exactly one shard. Without
    any, the names come from standard input, one a line or ended by NUL. In a pipe, use
    `set -o pipefail`: after an error no name is printed, and so no test would run.
    """
    number, shards = _parse_shard(shard)
    speeds = None
    if speeds_text is not None:
        speeds = _parse_speeds(speeds_text, shards)
    options = Options(format=input_format, as_flags=True, **reading)
    _refuse_expanded_pattern(arguments, timings)
    given = _given_names(arguments, null)
    try:
        reports = read_reports(timings, options)
    finally:  # a remark may explain an error
        for remark in options.notes:
            output.note(remark)

    names = given
    tests = weigh_listed(names, reports)
    if len(tests.names) < len(names):  # only then can there be repeats
        names, tests = _without_repeats(given, tests)
    plan = plan_shards(ShardProblem(tests, shards, speeds=speeds))

    repeats = len(given) - len(names)
    if repeats:
        output.note(f"left out {counted(repeats, 'repeat')} of names that are already listed")
    _note_matches(names, tests, reports)
    _note_summary(plan.summary(number))
    selected = where_true(plan.is_on_shard(number))
    _print_names([names[index] for index in selected], null)


def _parse_shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})/([0-9]{1,9})\s*", text)
    number = shards = 0
    if match:
        number, shards = map(int, match.groups())
    if not 1 <= number <= shards:
        raise InputError(
            f"the shard must be K/N with K from 1 to N, such as 1/4, not {shown(text)}"
        )
    if shards > MAX_MACHINES:
        raise InputError(f"there can be at most {MAX_MACHINES:,} shards")
    return number, shards


def _parse_speeds(text: str, shards: int) -> list[Amount]:
    speeds = parse_speeds(text)
    if len(speeds) != shards:
        raise InputError(f"--speeds has {counted(len(speeds), 'number')} for {shards:,} shards")
    return speeds


def _refuse_expanded_pattern(arguments: tuple[str, ...], timings: tuple[str, ...]) -> None:
    """In `--timings reports/*.xml`, the shell makes names of all reports but the first."""
    for path in timings:
        if not os.path.isfile(path):
            continue
        extension = _extension(path)
        alike = [name for name in arguments if _extension(name) == extension]
        suspect = min(filter(os.path.isfile, alike), default=None)
        if suspect is not None and _are_reports_of_one_format(path, suspect):
            raise InputError(
                f"{shown(suspect)} is given as a name, but holds timings; put a pattern after "
                "--timings in quotes, or give the names on standard input"
            )


def _extension(path: str) -> str:
    """Without digits, so that `.shard-1-of-4` and `.shard-2-of-4` are alike."""
    _, extension = os.path.splitext(path)
    return re.sub("[0-9]", "", extension)


def _are_reports_of_one_format(one: str, other: str) -> bool:
    try:
        return read_report(one, Options()).format == read_report(other, Options()).format
    except InputError:
        return False


def _given_names(arguments: tuple[str, ...], null: bool) -> list[str]:
    """The names without blank ones, decoded alike under every locale."""
    if arguments:
        names = [os.fsencode(name).decode(errors="surrogateescape") for name in arguments]
    else:
        names = _split_names(_standard_input())
    names = list(filter(str.strip, names))
    if not names:
        raise InputError("the list of names is empty, so no shard would run anything")
    if not null and _has_line_break("".join(names)):
        name = min(filter(_has_line_break, names))
        raise InputError(f"the name {shown(name)} has a line break; use --null")
    return names


def _split_names(text: str) -> list[str]:
    if "\0" in text:
        return text.split("\0")
    return text.replace("\r\n", "\n").split("\n")


def _has_line_break(text: str) -> bool:
    return "\r" in text or "\n" in text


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


def _without_repeats(given: list[str], tests: WeighedTests) -> tuple[list[str], WeighedTests]:
    """Keep the first of each name. Other spellings of it stay, as a runner may need them."""
    number_of = dict(zip(given, tests.numbers.tolist(), strict=True))
    numbers = np.array(list(number_of.values()), np.int64)
    return list(number_of), tests._replace(numbers=numbers)


def _note_matches(names: list[str], tests: WeighedTests, reports: list[TimingReport]) -> None:
    """Say how many of the names have a timing, and warn if most have none."""
    if not reports:
        output.note("there are no timings, so the names are split by count")
        return
    untimed = [names[index] for index in where_true(~tests.is_timed[tests.numbers])]
    timed_count = len(names) - len(untimed)
    matched = f"{timed_count:,} of {counted(len(names), 'name')} matched a timing"
    if not untimed:
        output.note(matched)
    elif len(untimed) <= timed_count:
        output.note(f"{matched}; estimated the rest, such as {shown(min(untimed))}")
    else:
        result = "the split may be uneven" if timed_count else "the split is by count"
        timed_place = min(report.place(0) for report in reports)
        _warn(
            f"only {matched}, so {result}. The list has names such as {shown(min(untimed))}, "
            f"and the timings such as {shown(timed_place)}"
        )


def _note_summary(summary: ShardSummary) -> None:
    if summary.selected == 0:
        _warn(
            f"shard {summary.number}/{summary.shards} is empty, as there are more shards than "
            "names. Many runners run everything when they get no names: use `xargs -r`"
        )
    click.echo(f"makespan: {summary.line('names')}", err=True)


def _warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def _print_names(names: list[str], null: bool) -> None:
    end = "\0" if null else "\n"
    text = end.join([*names, ""])
    if sys.stdout.isatty():
        output.write_data([text])
    else:
        # Latin-1 passes each byte on as it is, so a file's name need not be UTF-8.
        as_bytes = text.encode(errors="surrogateescape")
        output.write([as_bytes.decode("latin-1")], None, "latin-1")
