"""Tells a single column of durations from text that only looks like one."""

import re

from makespan.cells.parsing import is_duration, number_value
from makespan.model.errors import InputError, shown
from makespan.readers.options import CHOICES, Options

LISTING_LINE = re.compile(r"\s*(\d[\d.,]*(?:[BKMGTPkm]i?B?)?)(?:\t| +)(.*\S.*)")


def is_one_column(lines: list[str], options: Options) -> bool:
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
    marks = [m for m in CHOICES["decimal"] if all(number_value(n, m) is not None for n in bare)]
    if not marks:
        return False
    raise InputError(
        f"{shown(bare[0])} could be one number, or a name and a duration; say which with "
        f"{options.hint('decimal', *marks)} (the mark before a fraction), "
        f"or with {options.hint('duration_column', 2)}"
    )
