"""A plan as JSON, one job a line."""

import json
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from json.encoder import encode_basestring_ascii as quoted

from makespan.cells.notation import Notation
from makespan.constraints import forms_of
from makespan.constraints.form import LIBRARY_VERSION
from makespan.constraints.json_numbers import number_text
from makespan.constraints.values import Quantity
from makespan.model.loads import NumberArray
from makespan.model.workload import EXACT_IN_FLOAT
from makespan.plans.batches import time_batches
from makespan.plans.names import storable_names
from makespan.plans.plan import Plan

# A version 1 reader judges the machines that a deadline needs as if there were no other rule.
_DEADLINE_WITH_RULES_VERSION = 2


class _Encoder:
    """Writes values whose numbers keep all their digits, and notes what readers will need."""

    def __init__(self) -> None:
        self.wrote_a_fraction = False
        self.wrote_a_long_decimal = False  # one that a float would round

    def text(self, value: object) -> str:
        if isinstance(value, str):
            return quoted(value)
        if isinstance(value, list | tuple):
            return "[" + ", ".join([self.text(item) for item in value]) + "]"
        if isinstance(value, dict):
            fields = []
            for key, item in value.items():
                fields.append(f"{quoted(key)}: {self.text(item)}")
            return "{" + ", ".join(fields) + "}"
        if isinstance(value, bool) or not isinstance(value, Quantity):
            return json.dumps(value)
        text = number_text(value)
        if isinstance(value, int | float):
            return text
        if "/" in text:
            self.wrote_a_fraction = True
        elif text != repr(float(text)):
            self.wrote_a_long_decimal = True
        return text


def plan_json(plan: Plan) -> Iterator[str]:
    """The text of the file, in pieces."""
    # The version comes first in the file, but depends on what the rest needs.
    encoder = _Encoder()
    names, name_text = _names(plan)
    endings = _rule_fields(plan, encoder)
    shared = {form.argument: form.shared() for form in forms_of(plan.rules) if form.is_shared}
    constraints = encoder.text(shared)
    # Earlier readers round the numbers of rules to floats, and a proof may fail on those.
    proof = plan.schedule.certificate
    proof_needs_digits = encoder.wrote_a_long_decimal and proof is not None
    proof_is_new = proof is not None and proof["version"] > 1  # they would call it false
    durations = _durations(plan, encoder)
    version = _version(plan)
    if encoder.wrote_a_fraction or proof_needs_digits or proof_is_new:
        version = LIBRARY_VERSION

    yield f'{{\n "format_version": {version},\n'
    for key, value in results(plan).items():
        yield f' "{key}": {json.dumps(value)},\n'
    if shared:
        yield f' "constraints": {constraints},\n'
    yield f' "loads": {json.dumps(plan.schedule.loads.tolist())},\n'
    if plan.schedule.certificate is not None:
        certificate = json.dumps(plan.schedule.certificate, separators=(",", ":"))
        yield f' "certificate": {certificate},\n'

    yield ' "jobs": ['
    separator = "\n"
    for batch in time_batches(plan, repr):
        columns = zip(
            map(name_text, names[batch.jobs]),
            durations[batch.jobs].tolist(),
            batch.machines,
            batch.starts,
            batch.ends,
            endings[batch.jobs],
            strict=True,
        )
        yield separator + ",\n".join(
            f'  {{"name": {name}, "duration": {duration}, "machine": {machine}, '
            f'"start": {start}, "end": {end}{ending}}}'
            for name, duration, machine, start, end, ending in columns
        )
        separator = ",\n"
    yield "\n ]\n}\n"


def results(plan: Plan) -> dict[str, object]:
    """The fields at the top that hold a single value."""
    schedule = plan.schedule
    fields: dict[str, object] = {
        "machines": plan.machines,
        "makespan": schedule.makespan,
        "lower_bound": schedule.lower_bound,
        "gap": schedule.gap,
        "optimal": schedule.optimal,
        "method": schedule.method,
        "unit": plan.notation.unit,
    }
    if plan.notation in (Notation.CLOCK, Notation.METRIC):  # the others are their unit's default
        fields["notation"] = plan.notation.name.lower()
    if plan.goes_by_index:
        fields["named"] = False
    if plan.interrupted:
        fields["interrupted"] = True
    if plan.least_machines is not None:
        fields["machines_lower_bound"] = plan.least_machines
    if plan.has_previous:
        fields["moves"] = schedule.moves
    return fields


def _version(plan: Plan) -> int:
    """The lowest whose readers would judge the plan rightly, its numbers aside."""
    if plan.goes_by_index or _has_rounded_whole_sums(plan):
        return LIBRARY_VERSION
    versions = [form.version() for form in forms_of(plan.rules)]
    if plan.deadline is not None and len(plan.rules) > 1:
        versions.append(_DEADLINE_WITH_RULES_VERSION)
    return max(versions, default=1)


def _has_rounded_whole_sums(plan: Plan) -> bool:
    """Earlier readers take durations such as 1e16 for integers, and expect exact sums of them."""
    is_from_jobs_file = plan.file is not None and not plan.file.table.is_json_plan
    if is_from_jobs_file or plan.durations.dtype.kind == "i":
        return False
    if plan.schedule.makespan < EXACT_IN_FLOAT:
        return False
    return all(duration == int(duration) for duration in plan.durations.tolist())


def _names(plan: Plan) -> tuple[Sequence[str], Callable[[str], str]]:
    """The jobs' names, and what turns one into JSON. Text is quoted only as it is written."""
    if plan.names is None:
        return plan.labels(), str if plan.goes_by_index else quoted
    names = storable_names(plan.names)
    texts = [name for name in names if isinstance(name, str)]
    if len(texts) == len(names):
        return texts, quoted
    return [quoted(name) if isinstance(name, str) else str(name) for name in names], str


def _durations(plan: Plan, encoder: _Encoder) -> NumberArray:
    """Values whose `str` is their JSON."""
    if plan.durations.dtype != object:
        return abs(plan.durations)  # a saved plan has no minus zero
    texts = plan.durations.copy()
    for job, duration in enumerate(plan.durations.tolist()):
        is_as_in_file = plan.file is not None and isinstance(duration, Decimal)
        if not is_as_in_file:
            texts[job] = encoder.text(duration)
    return texts


def _rule_fields(plan: Plan, encoder: _Encoder) -> list[str]:
    """For each job, the text of the fields that the rules give it."""
    endings = [""] * plan.jobs
    for form in forms_of(plan.rules):
        for job, value in form.job_fields().items():
            endings[job] += f', "{form.job_key}": {encoder.text(value)}'
    return endings
