"""Finds the jobs in a table of text, whatever its format was.

- Where the table is in a sheet: `grid`, `headings`.
- Which column is what: `choice`, with `duration_column`, `names` and `spans`, by the `vocabulary`.
- What the cells are worth: `durations`, with `uniform` and `conventions`; `differences`.
- Which rows are not one job each: `totals`, `folders`, `steps`, `counts`.
"""
