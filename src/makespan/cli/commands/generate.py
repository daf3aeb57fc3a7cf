"""`makespan generate`: writes a benchmark instance, in the "p p_cmax" text format."""

import click
from click.core import ParameterSource

from makespan.cli import output
from makespan.model.arguments import machine_count
from makespan.plans.atomic import cannot_write
from makespan.theory.generators import FIXED_FAMILIES, RANDOM_FAMILIES, pcmax_text

# The other commands would not read a file with such a name as plain text.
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
        _refuse_options_of_random_families(family)
        durations = FIXED_FAMILIES[family](machines)
    output.write(pcmax_text(durations, machines), path)


def _refuse_options_of_random_families(family: str) -> None:
    context = click.get_current_context()
    for name in ("jobs", "low", "high"):
        if context.get_parameter_source(name) != ParameterSource.DEFAULT:
            raise click.UsageError(f"-m alone decides the family {family}; leave out --{name}")
