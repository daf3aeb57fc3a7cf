"""Writes a plan to a file, in the format of its extension."""

import os
from collections.abc import Iterator

from makespan.model.errors import InputError, shown
from makespan.plans.atomic import cannot_write, replacing
from makespan.plans.csv_writer import omissions, plan_csv
from makespan.plans.json_writer import plan_json
from makespan.plans.plan import Note, Plan

FORMATS = {".json": "json", ".csv": "csv", ".tsv": "tsv"}
_SEPARATORS = {"csv": ",", "tsv": "\t"}


def plan_text(plan: Plan, form: str) -> Iterator[str]:
    """The plan in one of the `FORMATS`, in pieces."""
    return plan_json(plan) if form == "json" else plan_csv(plan, _SEPARATORS[form])


def save_plan(plan: Plan, path: object, note: Note) -> None:
    """A failure leaves any old file whole. What the format leaves out is noted."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be text or a path, not {shown(path)}")
    name = os.fsdecode(path)
    _, extension = os.path.splitext(name)
    form = FORMATS.get(extension.lower())
    if form is None:
        raise cannot_write(name, f"a plan's name must end in {', '.join(FORMATS)}")
    with replacing(name) as file:
        for piece in plan_text(plan, form):
            file.write(piece.encode("utf-8", "backslashreplace"))
    if form == "json":
        return
    omitted = "; ".join(omissions(plan))
    if omitted:
        note(f"a {form.upper()} plan omits {omitted}; a .json plan keeps everything")
