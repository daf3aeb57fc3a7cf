"""The report of `rspec --format json`. Each example is a job, named by its id."""

from collections.abc import Sequence

from makespan.cells.notation import Notation
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.json_records import from_records
from makespan.readers.syntax.json_text import item_places
from makespan.readers.syntax.reports import has_records, top_objects
from makespan.readers.table import Roles, Table
from makespan.readers.tables.columns import find_column


def recognises(source: Source, options: Options) -> bool:
    """Whether it is JSON with RSpec's keys."""
    return has_records(source, "examples", "file_path", "run_time")


def read(source: Source, options: Options) -> Table:
    """The examples, with all their fields as columns."""
    examples = top_objects(source, "examples")
    table = from_records(examples, item_places(source.text, ("examples",)))
    if not examples:
        return table
    paths = _column(table, "file_path")
    ids = _ids(table, paths)
    # Under this heading, the ids are still the names when a CSV plan is read back.
    name_column = table.append("name", ids)
    table.roles = Roles(name_column, find_column(table, "run_time"))
    table.notation = Notation.WORDS
    table.may_have_totals = False
    table.details["file"] = list(map(_file_to_run, ids, paths))
    return table


def _column(table: Table, heading: str) -> Sequence[str]:
    return table.columns[find_column(table, heading)]


def _ids(table: Table, paths: Sequence[str]) -> Sequence[str]:
    """The id of each example, such as "a_spec.rb[1:2]".

    Before RSpec 3.3 there were no ids, so the path and the line stand in.
    """
    if table.headings and "id" in table.headings:
        return _column(table, "id")
    lines = _column(table, "line_number")
    return [f"{path}:{line}" for path, line in zip(paths, lines, strict=True)]


def _file_to_run(example_id: str, path: str) -> str:
    """`path` is where an example is written, which for a shared one is not the file to run."""
    file, _, _ = example_id.rpartition("[")
    return file or path
