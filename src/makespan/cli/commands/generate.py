"""`makespan generate`: writes a benchmark instance, in the "p p_cmax" text format."""

from collections.abc import Iterator

import click
from click.core import ParameterSource

from makespan.cli import output
from makespan.model.arguments import machine_count
from makespan.model.arrays import Times
from makespan.plans.atomic import cannot_write
from makespan.theory.generators import FIXED_FAMILIES, RANDOM_FAMILIES

_BATCH = 100_000  # durations written at a time, so that the text is never held whole
_OTHER_FORMATS = (".json", ".jsonl", ".ndjson", ".xlsx")


@click.command(context_settings={"show_default": True})
@click.argument("family", type=click.Choice([*RANDOM_FAMILIES, *FIXED_FAMILIES]))
@click.option("-m", "--machines", default=5, metavar="M", help="How many machines.")
@click.option("-n", "--jobs", default=50, metavar="N", help="How many jobs.")
@click.option("--low", default=1, metavar="A", help="The least duration.")
@click.option("--high", default=100, metavar="B", help="The greatest duration.")
@click.option("--seed", default=0, metavar="N", help="The same seed gives the same jobs.")
@click.option("-o", "--output", "path", metavar="FILE", help="Write here, not to standard output.")
def command(
    family: str, machines: int, jobs: int, low: int, high: int, seed: int, path: str | None
) -> None:
    """Write an instance from one of the paper's families.

    \b
    uniform      durations from A to B
    non-uniform  durations near B, and N/100 + 1 short ones
    graham       2M + 1 jobs, the worst case of LPT
    paper        2M + 2 jobs, the paper's bad case for LPT-REV
    """
    machines = machine_count(machines)
    if path is not None and path.lower().endswith(_OTHER_FORMATS):
        raise cannot_write(path, "an instance is plain text; use a name such as jobs.txt")
    if family in RANDOM_FAMILIES:
        durations = RANDOM_FAMILIES[family](jobs, low, high, seed)
    else:
        for name in ("jobs", "low", "high"):
            if click.get_current_context().get_parameter_source(name) != ParameterSource.DEFAULT:
                raise click.UsageError(f"-m alone decides the family {family}; leave out --{name}")
        durations = FIXED_FAMILIES[family](machines)
    output.write(_pcmax(durations, machines), path)


def _pcmax(durations: Times, machines: int) -> Iterator[str]:
    yield f"p p_cmax {len(durations)} {machines}\n"
    for first in range(0, len(durations), _BATCH):
        yield " ".join(map(str, durations[first : first + _BATCH].tolist())) + " "
    yield "0\n"
