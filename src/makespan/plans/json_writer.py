"""A plan as JSON, one job a line."""

import json
from collections.abc import Iterator
from json.encoder import encode_basestring_ascii as quoted
from typing import Any

from makespan.cells.notation import Notation
from makespan.constraints import FORMS
from makespan.plans.batches import batches
from makespan.plans.plan import Plan

_encoded = json.JSONEncoder(default=float).encode


def plan_json(plan: Plan) -> Iterator[str]:
    lines = (f' "{key}": {_encoded(value)},\n' for key, value in _fields(plan))
    yield "{\n" + "".join(lines)
    if (certificate := plan.schedule.certificate) is not None:
        yield f' "certificate": {json.dumps(certificate, separators=(",", ":"))},\n'
    yield ' "jobs": ['
    separator = "\n"
    for batch in batches(
        plan, repr, plan.jobs.labels(), plan.jobs.durations, _per_job_constraints(plan)
    ):
        yield separator + ",\n".join(
            f'  {{"name": {quoted(name)}, "duration": {duration}, "machine": {machine}, '
            f'"start": {start}, "end": {end}{rest}}}'
            for name, duration, rest, machine, start, end in zip(*batch, strict=True)
        )
        separator = ",\n"
    yield "\n ]\n}\n"


def _fields(plan: Plan) -> Iterator[tuple[str, Any]]:
    schedule = plan.schedule
    forms = [form for form in FORMS.values() if form.argument in plan.rules]
    # A version 1 reader judges the machines that a deadline needs as if there were no other rule.
    is_mixed = "deadline" in plan.rules and len(forms) > 1
    yield "format_version", max([2 if is_mixed else 1, *(form.version for form in forms)])
    yield "machines", plan.machines
    for key in ("makespan", "lower_bound", "gap", "optimal", "method"):
        yield key, getattr(schedule, key)
    yield "unit", plan.jobs.notation.unit
    if plan.jobs.notation in (Notation.CLOCK, Notation.METRIC):
        yield "notation", plan.jobs.notation.name.lower()
    if plan.interrupted:
        yield "interrupted", True
    if plan.least_machines is not None:
        yield "machines_lower_bound", plan.least_machines
    if "previous" in plan.rules:
        yield "moves", schedule.moves
    if shared := {f.argument: f.shared(plan.rules[f.argument]) for f in forms if f.shared}:
        yield "constraints", shared
    yield "loads", schedule.loads.tolist()


def _per_job_constraints(plan: Plan) -> list[str]:
    """For each job, the text of the fields that the rules give it."""
    endings = [""] * len(plan.jobs.durations)
    for argument, form in FORMS.items():
        if argument in plan.rules:
            for job, value in form.per_job(plan.rules[argument]).items():
                endings[job] += f', "{form.job_key}": {_encoded(value)}'
    return endings
