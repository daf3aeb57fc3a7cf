"""Tells a single column of durations from text that only looks like one."""

import re

from makespan.cells.parsing import is_duration, number_value
from makespan.model.errors import InputError, shown
from makespan.readers.options import CHOICES, Options

# A line of `du` or `wc`.
LISTING_LINE = re.compile(r"\s*(?P<size>\d[\d.,]*(?:[BKMGTPkm]i?B?)?)(?:\t| +)(?P<name>.*\S.*)")

_ID_AND_NUMBER = re.compile(r"(?P<id>\d+)[, ][\d.]+")


def is_one_column(lines: list[str], options: Options) -> bool:
    """Whether whole lines are durations, so that their commas and spaces are no separators."""
    cells = [line.strip().strip('"') for line in lines]
    duration_rows = [row for row, cell in enumerate(cells) if _is_one_duration(cell)]
    half = len(lines) / 2
    if len(duration_rows) < half:
        return False
    if len(duration_rows) == half and all(map(LISTING_LINE.fullmatch, lines)):
        return False  # a tie goes to `du`

    first = duration_rows[0]
    if first > 0:  # the line above is the headings, which show whether there are several columns
        return not re.search(r"[,;\t]", lines[first - 1])
    if options.name_column or options.duration_column not in (None, 1, "1"):
        return False
    if options.decimal or not _could_be_ids_and_durations(lines):
        return True
    if options.duration_column:
        return False

    marks = [mark for mark in CHOICES["decimal"] if _are_numbers(cells, mark)]
    if not marks:
        return False
    raise InputError(
        f"{shown(cells[0])} could be one number, or a name and a duration; say which with "
        f"{options.hint('decimal', *marks)} (the mark before a fraction), "
        f"or with {options.hint('duration_column', 2)}"
    )


def _is_one_duration(line: str) -> bool:
    return is_duration(line) and "\t" not in line


def _could_be_ids_and_durations(lines: list[str]) -> bool:
    """Whether each line is like "7,250", with a first part that no other line has."""
    ids = set()
    for line in lines:
        match = _ID_AND_NUMBER.fullmatch(line.strip())
        if match is None:
            return False
        ids.add(match["id"])
    return len(ids) == len(lines)


def _are_numbers(cells: list[str], mark: str) -> bool:
    return all(number_value(cell, mark) is not None for cell in cells)
