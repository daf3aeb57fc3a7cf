"""The report of `rspec --format json`. Each example is a job, named by its id."""

from makespan.cells.notation import Notation
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.json_tables import from_records
from makespan.readers.syntax.json_text import item_places
from makespan.readers.syntax.reports import has_records, records
from makespan.readers.table import Table
from makespan.readers.tables.columns import find_column


def recognises(source: Source, options: Options) -> bool:
    return has_records(source, "examples", "file_path", "run_time")


def read(source: Source, options: Options) -> Table:
    records(source.document, "examples", required=True)
    table = from_records(dict(source.document)["examples"], item_places(source.text, ("examples",)))
    if not len(table):
        return table
    files = table.columns[find_column(table, "file_path")]
    if "id" in (table.headings or []):
        ids = table.columns[find_column(table, "id")]
    else:  # before RSpec 3.3
        ids = list(map("{}:{}".format, files, table.columns[find_column(table, "line_number")]))
    # Under this heading, the ids are still the names when a CSV plan is read back.
    table.roles = table.append("name", ids), find_column(table, "run_time")
    table.notation, table.may_have_totals = Notation.WORDS, False
    # "file_path" is where an example is written, which for a shared one is not the file to run.
    table.details["file"] = [
        name.rpartition("[")[0] or file for name, file in zip(ids, files, strict=True)
    ]
    return table
