"""`makespan merge-durations`: gathers the timings of several pytest shards into one file."""

import os
from pathlib import Path

import click

from makespan.cells.text import counted, printable
from makespan.sharding.timings.shard_files import shard_warnings
from makespan.sharding.timings.stored import read_timings_file, update_timings


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--into",
    type=click.Path(path_type=Path),
    default=".test_durations",
    show_default=True,
    help="The timings file to update or create.",
)
@click.option(
    "--history",
    type=click.IntRange(min=1),
    metavar="N",
    help="Store the median of each test's last N passing runs. The file remembers N.",
)
def command(files: tuple[Path, ...], into: Path, history: int | None) -> None:
    """Merge the test timings that pytest shards stored.

    FILES are those that `pytest --makespan-shard=K/N --makespan-store` wrote. Where two have the
    same test, the later is the newer run. A failure or a skip never replaces a passing time. Tests
    that are in none of them keep their timings, unless the shards found them deleted. The costs of
    fixtures are merged with them.
    """
    # No run may enter the history twice, as it would if a pattern also matched the target.
    by_real_path = {os.path.realpath(path): path for path in files}
    runs = {path: read_timings_file(path) for path in by_real_path.values()}
    target = by_real_path.get(os.path.realpath(into))
    if target is not None:
        del runs[target]

    dropped = update_timings(into, list(runs.values()), history)
    for warning in shard_warnings(runs):
        click.echo(f"Warning: {warning}", err=True)
    tests = {test for run in runs.values() for test in run.entries.seconds}
    message = f"Merged the timings of {counted(len(tests), 'test')} into {printable(str(into))}"
    if dropped:
        message += f", and dropped {counted(dropped, 'stale id')}"
    click.echo(message)
