"""`makespan solve`."""

import os
from typing import Any

import click

from makespan.api import solve
from makespan.cli import output
from makespan.cli.reading import machines_for, machines_option, read_jobs, reading_options
from makespan.formats.constraints import Constraints
from makespan.formats.plan import Plan
from makespan.formats.writers.plan_csv import plan_csv
from makespan.formats.writers.plan_json import plan_json
from makespan.formats.writers.plan_table import plan_table
from makespan.methods import METHODS


@click.command()
@click.argument("file")
@machines_option
@click.option("--method", type=click.Choice(METHODS), default="auto")
@click.option("--format", "form", type=click.Choice(["table", "json", "csv"]))
@click.option("-o", "--output", "path", metavar="FILE", help="Write the plan to this file.")
@reading_options
def command(file: str, method: str, form: str | None, path: str | None, **flags: Any) -> None:
    """Split the jobs in FILE (- for standard input) over machines."""
    output.require_targets(file, path, None)
    jobs = read_jobs(file, flags)
    schedule = solve(jobs.durations, machines_for(jobs, flags["machines"]), method=method)
    plan = Plan(jobs, schedule, Constraints())
    form = form or os.path.splitext(path or "")[1][1:].lower()
    if form in ("json", "csv"):
        output.write_data(plan_json(plan) if form == "json" else plan_csv(plan), path)
    else:
        screen = output.screen(path)
        output.write(plan_table(plan, screen), path, screen.encoding)
