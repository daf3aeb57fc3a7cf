"""Reads the file of --previous, and matches its jobs with the present ones by name.

It is a saved plan, or any table of names and machines, such as another system may export.
"""

from collections import defaultdict, deque

from makespan.cells.text import counted
from makespan.cli.output import note
from makespan.cli.rule_values import Reading
from makespan.model.errors import InputError, shown
from makespan.plans.rule_column import RuleColumn
from makespan.readers.load import JobFile, naming, source_name
from makespan.readers.options import Options
from makespan.readers.registry import read_table
from makespan.readers.source import Source
from makespan.readers.table import Table
from makespan.readers.tables.choice import choose_columns
from makespan.readers.tables.columns import find_column, folded


def read_previous(path: str, reading: Reading) -> dict[int, int]:
    """The machine that each job was on. Jobs of one name are matched in their order."""
    jobs, source, options = reading.jobs, source_name(path), Options(as_flags=True)
    if source == jobs.source == source_name("-"):
        raise InputError("only one of the jobs and --previous can be standard input")
    with naming(source):
        table = read_table(Source(path, options), options)
        if "machine" not in map(folded, table.headings or ()):
            raise InputError("it is not a plan, and has no column 'machine' beside the jobs' names")
        machines = RuleColumn(table, "machine", table.machines).machines()
        cells = table.columns[_name_column(table, jobs, options)]
    names = list(cells if table.saved is not None or table.roles else map(str.strip, cells))
    waiting: dict[str, deque[int]] = defaultdict(deque)
    for row, machine in machines.items():
        waiting[names[row]].append(machine)
    labels = jobs.labels()
    previous = {job: own.popleft() for job, name in enumerate(labels) if (own := waiting.get(name))}
    by = "name" if jobs.names else "position, as they have no names"
    remarks = [f"matched {len(previous):,} of {counted(len(labels), 'job')} with {source} by {by}"]
    if left := len(machines) - len(previous):
        remarks.append(f"it has {counted(left, 'job')} more")
    if reading.machines and (gone := sum(k >= reading.machines for k in previous.values())):
        remarks.append(f"the machine is gone for {counted(gone, 'job')}")
    note("; ".join(remarks))
    return previous


def _name_column(table: Table, jobs: JobFile, options: Options) -> int:
    """A CSV plan has the heading of its jobs' names, which is likely to be that of these jobs."""
    headings, column = jobs.table.headings, jobs.name_column
    ours = headings[column] if headings and column is not None else "name"
    for heading in () if table.saved else (ours, "name"):
        if folded(heading) in map(folded, table.headings or ()):
            return find_column(table, heading)
    if table.saved is None:
        column = 1 - find_column(table, "machine") if len(table.columns) == 2 else None
    else:
        column = choose_columns(table, options).name
    if column is None:
        raise InputError(f"it needs a column {shown(ours)} with the jobs' names")
    return column
