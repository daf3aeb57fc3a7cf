"""Rows whose amount another row already holds: Go's subtests and Slurm's steps."""

import re
from collections import defaultdict
from decimal import Decimal

from makespan.cells.parsing import exact_value
from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.syntax.reports import Entry
from makespan.readers.table import SAMPLE, Table

_SUBTEST = re.compile(r"((?:[^:]*::)?(?:Test|Fuzz|Benchmark|Example)\w*)/\S*")
_GO_ROUNDING = Decimal("0.01")  # Go prints a test's seconds with two places
_STEP = re.compile(
    r"([0-9]+(?:[_+][0-9]+)?)\.(?:batch|extern|interactive|[0-9]+(?:\+[0-9]+)?|\w*\+)"
)
_NAMED_STEP = re.compile(r"\s*[0-9][0-9_+]*\.(?:batch|extern)\s*")


def fold_subtests(tests: list[Entry]) -> list[Entry]:
    """Leave out `TestA/b` where `TestA` is there too. An entry's first detail is its package.

    A parent's time includes its subtests, but for those that run in parallel. So a parent that
    took less than its subtests together gets their sum.
    """
    rows = {(test.details[0], test.name): row for row, test in enumerate(tests)}
    children: dict[int, list[int]] = defaultdict(list)
    for row, test in enumerate(tests):
        if "/" in test.name and (match := _SUBTEST.fullmatch(test.name)):
            name = test.name
            while len(name := name.rpartition("/")[0]) >= len(match[1]):
                if (parent := rows.get((test.details[0], name))) is not None:
                    children[parent].append(row)
                    break
    folded = list(tests)
    for parent in sorted(children, key=lambda row: -len(tests[row].name)):  # the deepest first
        own, *parts = (exact_value(str(folded[row].amount)) for row in [parent, *children[parent]])
        total = sum(filter(None, parts), Decimal(0))
        if own is not None and own < total - _GO_ROUNDING * len(parts):
            folded[parent] = tests[parent]._replace(amount=total)
    inner = {row for parts_of_one in children.values() for row in parts_of_one}
    return [test for row, test in enumerate(folded) if row not in inner]


def drop_steps(table: Table, options: Options) -> None:
    """Leave out the steps of `sacct`, such as 501.batch and 501.0, where job 501 is there too."""
    column = _job_ids(table) if not table.is_plan and table.may_have_totals else None
    if column is None:
        return
    if not table.headings:  # the ids must not pass for durations
        table.headings = ["JobID" * (index == column) for index in range(len(table.columns))]
    ids = list(map(str.strip, table.columns[column]))
    known = set(ids)
    steps = map(_STEP.fullmatch, ids)
    rows = [row for row, step in enumerate(steps) if not (step and step[1] in known)]
    if len(rows) < len(ids) and options.total_row != "keep":
        options.notes.append(
            f"left out {counted(len(ids) - len(rows), 'step')} of jobs that are listed; "
            f"to count steps too, use {options.hint('total_row', 'keep')}"
        )
        table.keep(rows)


def _job_ids(table: Table) -> int | None:
    for column, cells in enumerate(table.columns):
        heading = table.headings[column].replace(" ", "").lower() if table.headings else ""
        if heading in ("jobid", "jobidraw") or any(map(_NAMED_STEP.fullmatch, cells[:SAMPLE])):
            return column
    return None
