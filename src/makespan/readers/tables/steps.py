"""The steps that Slurm's `sacct` lists under each job, whose time the job's own row holds."""

import re

from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS, Table

# 501.batch, 501_3.0 or 501.inte+, where `sacct` has cut a name short.
_STEP = re.compile(
    r"(?P<job>[0-9]+(?:[_+][0-9]+)?)\.(?:batch|extern|interactive|[0-9]+(?:\+[0-9]+)?|\w*\+)"
)
# A step that is sure to be one. 501.0 could be a number.
_NAMED_STEP = re.compile(r"\s*[0-9][0-9_+]*\.(?:batch|extern)\s*")


def drop_steps(table: Table, options: Options) -> None:
    """Leave out steps such as 501.batch and 501.0, where job 501 is there too."""
    if table.is_plan or not table.may_have_totals:
        return
    column = _job_id_column(table)
    if column is None:
        return
    if not table.headings:  # the ids must not pass for durations
        table.headings = [""] * len(table.columns)
        table.headings[column] = "JobID"
    if options.total_row == "keep":
        return

    ids = [cell.strip() for cell in table.columns[column]]
    listed = set(ids)
    jobs = []
    for row, job_id in enumerate(ids):
        step = _STEP.fullmatch(job_id)
        if step is None or step["job"] not in listed:
            jobs.append(row)
    steps = len(ids) - len(jobs)
    if steps:
        options.notes.append(
            f"left out {counted(steps, 'step')} of jobs that are listed; "
            f"to count steps too, use {options.hint('total_row', 'keep')}"
        )
        table.keep(jobs)


def _job_id_column(table: Table) -> int | None:
    for column, cells in enumerate(table.columns):
        heading = table.headings[column] if table.headings else ""
        if heading.replace(" ", "").lower() in ("jobid", "jobidraw"):
            return column
        if any(map(_NAMED_STEP.fullmatch, cells[:SAMPLE_ROWS])):
            return column
    return None
