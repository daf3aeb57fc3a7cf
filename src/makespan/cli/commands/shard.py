"""`makespan shard`: prints one shard's part of a list of tests, for any test runner."""

import os
import re
from pathlib import Path
from typing import Any

import click

from makespan.cells.text import counted
from makespan.cli import output
from makespan.cli.reading import Flags
from makespan.cli.sections import SectionedCommand
from makespan.cli.shard_input import read_speeds, read_suite, shard_options, warn
from makespan.model.arguments import MAX_MACHINES
from makespan.model.errors import InputError, shown
from makespan.plans.atomic import cannot_write
from makespan.readers.load import collector_paused
from makespan.sharding.plan import ShardSummary
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.records.files import mark_stale, write_record
from makespan.sharding.records.record import RecordState, new_record
from makespan.sharding.weights import where_true

_EXAMPLES = """\b
Examples:
  git ls-files '*.test.ts' | makespan shard 2/8 --timings reports/ | xargs -r npx jest
  go list ./... | makespan shard 1/3 --timings 'reports/*.jsonl' | xargs -r go test
"""


def _record_path(_context: object, _option: object, text: str | None) -> Path | None:
    """This comes before the other options are read, since any of them may end the command."""
    if text is None:
        return None
    if text in ("", "-"):
        raise click.BadParameter("the record needs a file, as the names go to standard output")
    mark_stale(Path(text))
    return Path(text)


@click.command(cls=SectionedCommand, epilog=_EXAMPLES)
@click.argument("shard", metavar="K/N")
@click.option(
    "-o",
    "--output",
    "record_path",
    metavar="RECORD",
    is_eager=True,
    callback=_record_path,
    help="Write the plan to this file, for check-shards and --previous.",
)
@shard_options
@collector_paused()
def command(shard: str, record_path: Path | None, **flags: Any) -> None:
    """Print the tests that shard K of N is to run.

    Each NAME is a file, folder, package, class or test, and goes to exactly one shard. Without
    any, the names come from standard input, one a line or ended by NUL. In a pipe, use
    `set -o pipefail`: after an error no name is printed, and so no test would run.
    """
    number, shards = _parse_shard(shard)
    speeds = read_speeds(flags)
    if speeds is not None and len(speeds) != shards:
        raise InputError(f"--speeds has {counted(len(speeds), 'number')} for {shards:,} shards")
    if record_path is not None:
        _refuse_to_overwrite(record_path, flags)
    suite = read_suite(flags)
    plan = plan_shards(suite.problem(shards, speeds, flags))

    selected = [suite.names[index] for index in where_true(plan.is_on_shard(number))]
    if record_path is not None:
        previous = suite.previous.fingerprint
        record = new_record(plan, number, selected, RecordState.LISTED, previous, suite.tests.names)
        write_record(record_path, record)
    moves = suite.previous.note(plan, "name")
    if moves is not None:
        output.note(moves)
    _note_summary(plan.summary(number))
    end = "\0" if flags["null"] else "\n"
    output.write_names(end.join([*selected, ""]))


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


def _refuse_to_overwrite(record_path: Path, flags: Flags) -> None:
    """The record must not take the place of an input."""
    timings = [os.path.realpath(path) for path in flags["timings"]]
    if os.path.realpath(record_path) in timings:
        raise cannot_write(record_path, "that would overwrite the timings")
    if str(record_path) in flags["arguments"]:
        raise cannot_write(record_path, "it is one of the names")


def _note_summary(summary: ShardSummary) -> None:
    if summary.selected == 0:
        warn(
            f"shard {summary.number}/{summary.shards} is empty, as there are more shards than "
            "names. Many runners run everything when they get no names: use `xargs -r`"
        )
    click.echo(f"makespan: {summary.line('names')}", err=True)
