"""`makespan shard-count`: prints how many shards a target time needs."""

from typing import Any

import click

from makespan.cells.notation import Amount, Notation
from makespan.cells.text import counted
from makespan.cli import output
from makespan.cli.amounts import read_amount
from makespan.cli.sections import SectionedCommand
from makespan.cli.shard_input import read_speeds, read_suite, shard_options
from makespan.model.arguments import MAX_MACHINES
from makespan.model.errors import InputError, NoPlanError, shown
from makespan.readers.load import collector_paused
from makespan.sharding.planning.shard_count import fewest_shards
from makespan.sharding.problem import WeighedTests
from makespan.sharding.weights import PER_SECOND

_EXAMPLES = """\b
Examples:
  go list ./... | makespan shard-count --deadline 10m --timings reports/
  pytest --collect-only -q | grep :: | makespan shard-count --deadline 5m --timings .test_durations
"""


@click.command(cls=SectionedCommand, epilog=_EXAMPLES)
@click.option(
    "--deadline",
    "deadline_text",
    required=True,
    metavar="T",
    help="How long a shard's tests may take, as in 600, 10m or 0:10:00.",
)
@shard_options
@collector_paused()
def command(deadline_text: str, **flags: Any) -> None:
    """Print the fewest shards that finish in time.

    The names and the other options are those of `makespan shard`. With --speeds, N shards have
    the first N of them. The exit status is 1 if no number of shards is enough.
    """
    deadline = float(read_amount(deadline_text, "--deadline", Notation.WORDS, flags["clock"]))
    if deadline <= 0:
        raise InputError(f"--deadline must be more than 0, not {shown(deadline_text)}")
    speeds = read_speeds(flags)
    suite = read_suite(flags)
    tests = suite.tests
    if not tests.is_timed.any():
        raise InputError("no name has a timing, so there is no telling how long a shard takes")
    if tests.in_bytes:
        raise InputError("the timings are sizes, which do not tell how long a shard takes")
    _require_time_for_each(tests, speeds, deadline)

    most = min(len(tests.names), MAX_MACHINES) if speeds is None else len(speeds)
    plan = fewest_shards(suite.problem(most, speeds, flags), deadline)
    outcome = (
        f"with {counted(plan.problem.shards, 'shard')}, the slowest is predicted to take "
        f"{max(plan.seconds):.2f}s"
    )
    if max(plan.seconds) > deadline:
        raise NoPlanError(f"the deadline of {deadline:.2f}s cannot be met: even {outcome}")
    output.note(outcome)
    output.write([f"{plan.problem.shards}\n"])


def _require_time_for_each(
    tests: WeighedTests, speeds: list[Amount] | None, deadline: float
) -> None:
    longest = int(tests.weights.argmax())
    fastest = float(max(speeds or [1]))
    seconds = tests.weights[longest] / fastest / PER_SECOND
    if seconds > deadline:
        raise NoPlanError(
            f"the deadline of {deadline:.2f}s cannot be met: {shown(tests.names[longest])} alone "
            f"takes {seconds:.2f}s"
        )
