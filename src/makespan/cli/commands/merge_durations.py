"""`makespan merge-durations`: gathers the timings of several pytest shards into one file."""

from pathlib import Path

import click

from makespan.cells.text import counted, printable
from makespan.readers.syntax.fixture_entries import overlay
from makespan.sharding.timings.stored import read_entries, update_timings


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--into",
    type=click.Path(path_type=Path),
    default=".test_durations",
    show_default=True,
    help="The timings file to update or create.",
)
def command(files: tuple[Path, ...], into: Path) -> None:
    """Merge the test timings that pytest shards stored.

    FILES are those that `pytest --makespan-shard=K/N --makespan-store` wrote. Where two have the
    same test, the later wins. Tests that are in none of them keep their timings. The costs of
    fixtures are merged with them.
    """
    fresh = overlay(read_entries(file) for file in files)
    update_timings(into, fresh)
    tests = counted(len(fresh.seconds), "test")
    click.echo(f"Merged the timings of {tests} into {printable(str(into))}")
