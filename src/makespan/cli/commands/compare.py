"""`makespan compare`."""

import time
from typing import Any

import click

from makespan.api import lower_bound, solve
from makespan.cli import output
from makespan.cli.reading import machines_for, machines_option, read_jobs, reading_options
from makespan.formats.writers.comparison import Comparison, Trial, comparison_table
from makespan.methods import METHODS
from makespan.model.errors import InputError
from makespan.theory.guarantees import guarantee


@click.command()
@click.argument("file")
@machines_option
@reading_options
def command(file: str, **flags: Any) -> None:
    """Set the methods side by side on the jobs in FILE."""
    jobs = read_jobs(file, flags)
    machines = machines_for(jobs, flags["machines"])
    bound = lower_bound(jobs.durations, machines)
    trials, remarks = [], {}
    for method in (name for name in METHODS if name not in ("exact", "ptas")):
        start = time.perf_counter()
        try:
            plan = solve(jobs.durations, machines, method=method)
        except InputError as error:
            remarks[method] = f"skipped, since {error}"
            continue
        seconds = time.perf_counter() - start
        bound = max(bound, plan.lower_bound)
        ratio = guarantee(method, machines)
        trials.append(Trial(method, plan.makespan, seconds, ratio, plan.optimal))
    comparison = Comparison(len(jobs.durations), machines, jobs.notation, bound, trials, remarks)
    output.write(comparison_table(comparison, output.screen()))
