"""Reads a file that holds the plan in force, and matches its jobs with the present ones by name.

It is a saved plan, or any table of names and machines, such as another system may export.
"""

from collections import defaultdict, deque
from collections.abc import Sequence

from makespan.model.errors import InputError, counted, shown
from makespan.plans.plan import Note
from makespan.plans.rule_column import RuleColumn
from makespan.readers.load import JobFile, naming, source_name
from makespan.readers.options import Options
from makespan.readers.registry import read_table
from makespan.readers.source import Source
from makespan.readers.table import SavedJson, Table
from makespan.readers.tables.choice import choose_columns
from makespan.readers.tables.columns import find_column, folded


def read_previous(path: str, jobs: JobFile, machines: int | None, note: Note) -> dict[int, int]:
    """The machine that each job was on. Jobs of one name are matched in their order."""
    source = source_name(path)
    options = Options(as_flags=True)
    with naming(source):
        table = read_table(Source(path, options), options)
        if not _has_column(table, "machine"):
            raise InputError("it is not a plan, and has no column 'machine' beside the jobs' names")
        machine_of_row = RuleColumn(table, "machine", table.machines).machines()
        old_names = _names(table, jobs, options)

    waiting: dict[str, deque[int]] = defaultdict(deque)
    for row, machine in machine_of_row.items():
        waiting[old_names[row]].append(machine)
    previous = {}
    for job, name in enumerate(jobs.labels()):
        if waiting.get(name):
            previous[job] = waiting[name].popleft()

    present = counted(len(jobs.durations), "job")
    by = "name" if jobs.names else "position, as they have no names"
    matched = f"{len(previous):,} of {present}"
    remarks = [f"matched {matched} with {source} by {by}"]
    unmatched = len(machine_of_row) - len(previous)
    if unmatched:
        remarks.append(f"it has {counted(unmatched, 'job')} more")
    homeless = sum(home >= machines for home in previous.values()) if machines else 0
    if homeless:
        remarks.append(f"the machine is gone for {counted(homeless, 'job')}")
    note("; ".join(remarks))
    return previous


def _has_column(table: Table, heading: str) -> bool:
    return folded(heading) in map(folded, table.headings or ())


def _names(table: Table, jobs: JobFile, options: Options) -> Sequence[str]:
    saved = table.saved
    if isinstance(saved, SavedJson) and not saved.has_names:
        # Its indices count from 0, and the jobs of a file without names from 1.
        indices = table.columns[find_column(table, "name")]
        position_of = {str(index): str(index + 1) for index in range(len(table))}
        return [position_of.get(index, "") for index in indices]
    cells = table.columns[_name_column(table, jobs, options)]
    if table.is_plan or table.roles:
        return list(cells)
    return [cell.strip() for cell in cells]


def _name_column(table: Table, jobs: JobFile, options: Options) -> int:
    """A CSV plan has the heading of its jobs' names, which is likely to be that of these jobs."""
    our_heading = "name"
    if jobs.table.headings and jobs.name_column is not None:
        our_heading = jobs.table.headings[jobs.name_column]
    if not table.is_json_plan:
        for heading in (our_heading, "name"):
            if _has_column(table, heading):
                return find_column(table, heading)
    column = None
    if table.is_plan:
        column = choose_columns(table, options).name
    elif len(table.columns) == 2:
        column = 1 - find_column(table, "machine")  # the other one
    if column is None:
        raise InputError(f"it needs a column {shown(our_heading)} with the jobs' names")
    return column
