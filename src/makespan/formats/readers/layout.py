"""Tells the layouts of plain text apart, from the first lines."""

import re

from makespan.formats.readers.cells import is_duration
from makespan.formats.readers.delimited import DECLARATION, find_separator, read_delimited
from makespan.formats.readers.options import Options
from makespan.formats.readers.plain import LISTING_LINE, items, read_list, read_listing, read_spaced
from makespan.formats.readers.source import split_lines
from makespan.formats.readers.table import SAMPLE, Table
from makespan.model.errors import InputError, shown

_HEAD = 1 << 18
_ONE_COLUMN = "\0"  # a separator that no text has


def read_text(text: str, extension: str, options: Options) -> Table:
    head = text[:_HEAD]
    lines = [
        line for line in split_lines(head)[: -1 if len(text) > _HEAD else None] if line.strip()
    ]
    lines = lines[:SAMPLE] or [head.rstrip(",;.")]
    separator = find_separator(head)
    is_table = options.format == "csv" or options.name_column or options.duration_column
    if DECLARATION.match(text):
        return read_delimited(text, ",", options)
    if not is_table and _is_list(lines):
        return read_list(text)
    may_be_listing = not is_table and extension not in (".csv", ".tsv")
    # "4 b" is a size and "4 h" a time, unless a total shows them to be files that `wc` counted.
    is_counted = may_be_listing and re.fullmatch(r" *\d+ total\s*", lines[-1])
    if not is_counted and _is_one_column(lines, options):
        return read_delimited(text, _ONE_COLUMN, options)
    if may_be_listing and _is_listing(lines, separator):
        return read_listing(text)
    if separator:
        return read_delimited(text, separator, options)
    if 2 * sum(any(map(is_duration, line.split())) for line in lines) >= len(lines):
        return read_spaced(text, options)
    return read_delimited(text, _ONE_COLUMN, options)


def _is_list(lines: list[str]) -> bool:
    """Durations alone, several to a line, that do not line up as columns; or with comments."""
    rows = [row for row in map(items, lines) if row]
    cells = [cell for row in rows for cell in row[:SAMPLE]]
    if not cells or not all(map(is_duration, cells)):
        return len(lines) == 1 and 3 * sum(map(is_duration, cells)) > 2 * len(cells)
    widths = set(map(len, rows))
    if widths == {1}:
        return len(rows) < len(lines) and not any("," in line for line in lines)
    if len(rows) == 1:
        return len(lines) == 1 or max(widths) > 2
    # 1 234 among shorter numbers has a thousands separator, and a short row of a table is a fault.
    return (
        len(widths) > 1
        and not all(map(is_duration, lines))
        and not re.search(r"[,;\t]", "".join(lines))
    )


def _is_one_column(lines: list[str], options: Options) -> bool:
    """Whether whole lines are durations, so that their commas are no separators."""
    bare = [line.strip().strip('"') for line in lines]
    whole = [is_duration(line) and "\t" not in line for line in bare]
    if 2 * sum(whole) < len(lines) + all(map(LISTING_LINE.fullmatch, lines)):
        return False
    first = whole.index(True)
    if first:
        return not re.search(r"[,;\t]", lines[first - 1])
    if options.name_column or options.duration_column not in (None, 1, "1"):
        return False
    pairs = [re.fullmatch(r"(\d+)[, ]([\d.]+)", line.strip()) for line in lines]
    if options.decimal or not all(pairs) or len({pair and pair[1] for pair in pairs}) < len(lines):
        return True
    if options.duration_column:
        return False
    raise InputError(
        f"{shown(bare[0])} could be one number, or a name and a duration; say which with "
        f"{options.hint('decimal')} (the mark before a fraction), "
        f"or with {options.hint('duration_column', 2)}"
    )


def _is_listing(lines: list[str], separator: str | None) -> bool:
    names = [match[2].rstrip() for match in map(LISTING_LINE.fullmatch, lines) if match]
    if not LISTING_LINE.fullmatch(lines[0]) or 2 * len(names) <= len(lines):
        return False
    if all(re.match(r"\d+ +\d+ +\S", name) for name in names) and names[-1].endswith(" total"):
        raise InputError("it has all three counts of `wc`; ask for one, as in `wc -l`")
    if any("\t" in name for name in names):
        return False
    if names[-1] == "total":
        return True
    if separator and separator != "\t":
        names = [name.rpartition(separator)[2] for name in names]
    return not all(map(is_duration, names))
