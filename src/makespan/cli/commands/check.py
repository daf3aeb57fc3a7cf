"""`makespan check`."""

import math
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from itertools import islice
from typing import Any, NoReturn

import click

from makespan.cli import output
from makespan.cli.reading import read_jobs, reading_options
from makespan.formats.audit.bound import confirm_bound, confirm_machines
from makespan.formats.audit.faults import Audit, exact
from makespan.formats.readers.load import JobFile
from makespan.formats.text import counted
from makespan.model.errors import InputError

_MOST_FAULTS = 20


@click.command()
@click.argument("plan_file", metavar="PLAN")
@click.argument("jobs_file", metavar="[JOBS]", required=False)
@reading_options
def command(plan_file: str, jobs_file: str | None, **flags: Any) -> None:
    """Verify a saved PLAN, with code that shares nothing with the solver.

    With JOBS, the file that the plan was made from, it also verifies that each job is planned
    exactly once; the options say how to read that file. Exits with 1 if anything is wrong.
    """
    if plan_file == jobs_file == "-":
        raise InputError("only one of PLAN and JOBS can be standard input")
    columns = {key: flags[key] for key in ("name_column", "duration_column")}
    plan = read_jobs(plan_file, columns if jobs_file else flags)
    if plan.table.saved is None:
        raise InputError(
            f"{plan.source} is not a plan, with a machine, start and end for each job; "
            "make one with `makespan solve JOBS -m N -o plan.json`"
        )
    jobs = None if jobs_file is None else read_jobs(jobs_file, flags)
    with localcontext(prec=2000, Emax=MAX_EMAX, Emin=MIN_EMIN):
        try:
            audit = Audit(plan)
        except InputError as error:
            _fail([str(error)])
        if faults := list(islice(audit.faults(jobs), _MOST_FAULTS + 1)):
            _fail(faults)
        _say(_findings(audit, jobs))


def _findings(audit: Audit, jobs: JobFile | None) -> list[str]:
    show, rules = audit.plan.notation.show, audit.constraints
    makespan = int(audit.makespan) if audit.is_whole else audit.makespan
    lines = [
        f"The plan is valid: {counted(len(audit.durations), 'job')} on "
        f"{counted(audit.machines, 'machine')}, makespan {show(makespan)}.",
        f"Each job of {jobs.source} is planned exactly once."
        if jobs
        else "To verify that no job is missing, name the file of jobs after the plan.",
    ]
    if not audit.claims:
        late = ["Machines that start late are taken to have initial loads."]
        return lines + late * bool(rules.initial_loads) + ["A CSV plan has no bound to confirm."]
    kept = [*rules.shared(), *["pins"] * bool(rules.pins), *["groups"] * bool(rules.groups)]
    if kept:
        lines.append(f"It keeps its constraints: {', '.join(kept)}.")
    if rules.deadline is not None and (least := audit.claims.get("machines_lower_bound")):
        lines.append(_on_machines(audit, exact(rules.deadline), math.ceil(least)))
    bound, holds = show(audit.claims["lower_bound"]), confirm_bound(audit)
    if holds is False:
        _fail([f"the lower bound {bound} is false: there is a plan with a smaller makespan"])
    if holds is None:
        return [*lines, f"Could not confirm the lower bound {bound}: it takes a longer proof."]
    so = ", so the plan is optimal" if audit.claims.get("optimal") else ""
    return [*lines, f"The lower bound {bound} is confirmed{so}."]


def _on_machines(audit: Audit, deadline: Decimal, least: int) -> str:
    claim = f"the deadline needs at least {counted(least, 'machine')}"
    holds = confirm_machines(audit, deadline, least)
    if holds is False:
        _fail([f"it is false that {claim}: there is a plan with fewer"])
    return f"It is confirmed that {claim}." if holds else f"Could not confirm that {claim}."


def _fail(faults: list[str]) -> NoReturn:
    faults[_MOST_FAULTS:] = ["and more"] * (len(faults) > _MOST_FAULTS)
    _say(["The plan is wrong:", *(f"- {fault}" for fault in faults)])
    raise click.exceptions.Exit(1)


def _say(lines: list[str]) -> None:
    output.write((line + "\n" for line in lines), encoding=output.screen().encoding)
