"""`makespan check-shards`: fails unless the records of a run show that every test ran once."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

from makespan.cells.text import counted, printable
from makespan.cli import output
from makespan.cli.reading import reading_options
from makespan.cli.sections import SectionedCommand
from makespan.cli.shard_input import read_timing_reports, warn
from makespan.readers.load import collector_paused
from makespan.sharding.matching.listed.names import weigh_listed
from makespan.sharding.records.checking import RecordFile, record_faults
from makespan.sharding.records.files import read_record
from makespan.sharding.records.record import (
    RecordState,
    ShardRecord,
    current_run_id,
    timings_digest,
)
from makespan.sharding.records.reported import report_faults
from makespan.sharding.timings.reports import TimingReport

_EXAMPLES = """\b
Examples:
  makespan check-shards records/*.json
  makespan check-shards records/*.json --timings reports/
"""


@click.command(cls=SectionedCommand, epilog=_EXAMPLES)
@click.argument("paths", metavar="RECORD...", nargs=-1, required=True)
@click.option(
    "--timings",
    multiple=True,
    metavar="PATH",
    help="A report of this run, a folder of them, or a quoted pattern. May be repeated.",
)
@reading_options
@collector_paused()
def command(paths: tuple[str, ...], **flags: Any) -> None:
    """Check that the shards of a run ran every test once.

    Each RECORD is from `pytest --makespan-output` or from `makespan shard -o`. The latter cannot
    know what ran, so give the runner's reports too. The exit status is 1 unless the records are
    all the shards of one plan, and each test ran once. A test that failed has run.
    """
    files = [RecordFile(path, read_record(Path(path))) for path in paths]
    records = [file.record for file in files]
    faults = record_faults(files, current_run_id())
    has_reports = bool(flags["timings"])
    if has_reports:
        reports = read_timing_reports(flags)
        if all(record.plan == records[0].plan for record in records):
            faults += report_faults(records[0].plan, reports)
            _warn_of_old_reports(records[0], reports)

    if faults:
        output.write_data([f"FAILED: {fault}\n" for fault in faults])
        raise click.exceptions.Exit(1)
    output.write_data([f"OK: {_success(records, has_reports)}\n"])


def _warn_of_old_reports(record: ShardRecord, reports: list[TimingReport]) -> None:
    tests = weigh_listed([name for part in record.plan for name in part], reports)
    if tests.is_timed.any() and timings_digest(tests) == record.inputs.get("timings"):
        warn("the reports have the very times that were planned from; give those of this run")


def _success(records: list[ShardRecord], has_reports: bool) -> str:
    first = records[0]
    where = f"on {counted(first.shards, 'shard')} of plan {printable(first.fingerprint)}"
    count = sum(len(record.selected) for record in records)
    if all(record.state is RecordState.FINISHED for record in records):
        outcomes: Counter[str] = Counter()
        for record in records:
            outcomes.update({outcome: len(tests) for outcome, tests in record.outcomes.items()})
        tally = ", ".join(f"{outcomes[outcome]:,} {outcome}" for outcome in sorted(+outcomes))
        return f"{counted(count, 'test')} ran once, {where} ({tally})"
    if has_reports:
        return f"{counted(count, 'name')} ran once, {where}"
    output.note("only the plans were compared; to check what ran, give the reports with --timings")
    return f"{counted(count, 'name')} listed once, {where}"
