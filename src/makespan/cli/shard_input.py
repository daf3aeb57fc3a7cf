"""The names and options that `makespan shard` and `makespan shard-count` both take."""

import math
import os
import re
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from makespan.cells.notation import Amount
from makespan.cells.text import counted
from makespan.cli import amounts, output
from makespan.cli.name_lists import read_names
from makespan.cli.reading import Flags, options, reading_options, reading_settings
from makespan.constraints.speeds import parse_speeds
from makespan.model.arguments import MAX_MACHINES
from makespan.model.errors import InputError, shown
from makespan.readers.options import Options
from makespan.sharding.matching.listed.names import weigh_listed
from makespan.sharding.problem import DEFAULT_GAP, ShardProblem, WeighedTests
from makespan.sharding.records.previous import PreviousPlan
from makespan.sharding.timings.report_files import read_reports
from makespan.sharding.timings.reports import TimingReport, read_report
from makespan.sharding.weights import where_true


def _gap(context: click.Context, option: click.Parameter, text: str | None) -> float:
    if text == "inf":
        return math.inf
    gap = amounts.fraction(context, option, text)
    return DEFAULT_GAP if gap is None else gap


shard_options = options(
    click.argument("arguments", metavar="[NAME]...", nargs=-1),
    click.option(
        "--timings",
        multiple=True,
        metavar="PATH",
        help="A report of an earlier run, a folder of them, or a quoted pattern. May be repeated.",
    ),
    click.option("--speeds", metavar="A,B,...", help="How fast each shard's runner is."),
    click.option(
        "--workers",
        type=click.IntRange(1, MAX_MACHINES),
        default=1,
        metavar="W",
        help="How many names each shard runs at a time.",
    ),
    click.option(
        "--previous",
        type=click.Path(path_type=Path),
        metavar="RECORD",
        help="Leave names on the shards that they have in this record of an earlier run.",
    ),
    click.option(
        "--gap",
        metavar="FRACTION",
        callback=_gap,
        help="How far that plan may be behind the best before names move: 2% unless given, or inf.",
    ),
    click.option("--null", is_flag=True, help="End the printed names with NUL, for xargs -0."),
    reading_options,
)


class ListedSuite(NamedTuple):
    """The names as they were given but without repeats, and what is known of them."""

    names: list[str]
    tests: WeighedTests
    previous: PreviousPlan

    def problem(self, shards: int, speeds: list[Amount] | None, flags: Flags) -> ShardProblem:
        problem = ShardProblem(
            self.tests, shards, speeds=speeds, workers=flags["workers"], gap=flags["gap"]
        )
        return self.previous.applied_to(problem)


def read_suite(flags: Flags) -> ListedSuite:
    """Read the names, their timings and the previous plan, and note how well they match."""
    _refuse_expanded_pattern(flags["arguments"], flags["timings"])
    listed = _given_names(flags["arguments"], flags["null"])
    reports = read_timing_reports(flags)
    previous = PreviousPlan(flags["previous"], flags["gap"])

    names = listed
    tests = weigh_listed(names, reports)
    if len(tests.names) < len(names):  # only then can there be repeats
        names, tests = _without_repeats(listed, tests)
    repeats = len(listed) - len(names)
    if repeats:
        output.note(f"left out {counted(repeats, 'repeat')} of names that are already listed")
    _note_matches(names, tests, reports)
    return ListedSuite(names, tests, previous)


def read_timing_reports(flags: Flags) -> list[TimingReport]:
    """The reports that --timings leads to."""
    reading = reading_settings(flags)
    try:
        return read_reports(flags["timings"], reading)
    finally:  # a remark may explain an error
        for remark in reading.notes:
            output.note(remark)


def read_speeds(flags: Flags) -> list[Amount] | None:
    if flags["speeds"] is None:
        return None
    return parse_speeds(flags["speeds"])


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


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
        names = read_names("-")
    names = list(filter(str.strip, names))
    if not names:
        raise InputError("the list of names is empty, so no shard would run anything")
    if not null and _has_line_break("".join(names)):
        name = min(filter(_has_line_break, names))
        raise InputError(f"the name {shown(name)} has a line break; use --null")
    return names


def _has_line_break(text: str) -> bool:
    return "\r" in text or "\n" in text


def _without_repeats(listed: list[str], tests: WeighedTests) -> tuple[list[str], WeighedTests]:
    """Keep the first of each name. Other spellings of it stay, as a runner may need them."""
    number_of = dict(zip(listed, tests.numbers.tolist(), strict=True))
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
        warn(
            f"only {matched}, so {result}. The list has names such as {shown(min(untimed))}, "
            f"and the timings such as {shown(timed_place)}"
        )
