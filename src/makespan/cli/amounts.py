"""Durations and fractions in options, written as they may be in a file."""

import math
from contextlib import suppress
from decimal import Decimal

import click

from makespan.cells.notation import Amount, Notation
from makespan.cells.parsing import BYTES, SECONDS, parse
from makespan.model.errors import InputError, shown
from makespan.readers.load import JobFile
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.durations import read_durations
from makespan.readers.tables.vocabulary import SIZE_WORDS, words

# An option is read as a table of one cell, whose heading tells if "1m" is a time or a size.
_HEADINGS = {"seconds": "seconds", "bytes": "size", None: "amount"}


def read_amount(
    text: str, flag: str, like: Notation, clock: str | None = None, of: str = "the jobs"
) -> Amount:
    """`text` in the unit of `like`, which is also that of a bare number. `of` has that unit."""
    table = Table([[text]], lambda row: flag, [_HEADINGS[like.unit]])
    try:
        found = read_durations(table, 0, Options(clock=clock, as_flags=True))
    except InputError as error:
        without_column = str(error).replace(f", column {table.label(0)}", "", 1)
        raise InputError(without_column) from None
    unit = found.notation.unit
    if unit not in (None, like.unit):
        theirs = f"in {like.unit}" if like.unit else "bare numbers"
        raise InputError(f"{flag}: {shown(text)} is in {unit}, but {of} are {theirs}")
    amount: Amount = found.values.item(0)
    return amount


def option_amount(
    text: str, flag: str, jobs: JobFile, clock: str | None = None, of: str = "the jobs"
) -> Amount:
    """The value of an option such as --deadline, in the unit of the jobs' own numbers.

    Under a heading such as "Duration (min)", 2h and 120 are the same.
    """
    unit = jobs.bare_unit
    written = parse(text)
    if unit is None or written is None:
        return read_amount(text, flag, jobs.notation, clock, of)
    _, typed_unit = written.terms[0]
    if jobs.notation.unit is not None:  # cells with and without units became seconds or bytes
        with_unit = text if typed_unit else f"{text} {unit}"
        return read_amount(with_unit, flag, jobs.notation, clock, of)
    if not typed_unit:
        return read_amount(text, flag, jobs.notation, clock, of)
    if _counts_time(unit, jobs):
        notation, one_unit = Notation.WORDS, Decimal(SECONDS[unit])
    else:
        notation, one_unit = Notation.BINARY, Decimal(BYTES[unit])
    amount = read_amount(text, flag, notation, clock, of)
    scaled = Decimal(str(amount)) / one_unit
    return int(scaled) if scaled == int(scaled) else float(scaled)


def _counts_time(unit: str, jobs: JobFile) -> bool:
    """A unit such as "m" may be a time or a size, and then the heading decides."""
    if unit not in SECONDS:
        return False
    headings = jobs.table.headings or []
    speaks_of_size = bool(words(headings[jobs.duration_column]) & SIZE_WORDS)
    return not (unit in BYTES and speaks_of_size)


def seconds(_context: object, _option: object, text: str | None) -> float | None:
    """A Click callback for 90, 1.5m or 0:01:30."""
    if text is None:
        return None
    return float(read_amount(text, "--time-limit", Notation.WORDS, "m:ss"))


def factor(_context: object, _option: object, text: str | None) -> float | None:
    """A Click callback for a finite number of at least 0."""
    if text is None:
        return None
    with suppress(ValueError):
        value = float(text)
        if 0 <= value < math.inf:
            return value
    raise click.BadParameter(f"{shown(text)} is not a number of at least 0, such as 0.5 or 10")


def fraction(_context: object, _option: object, text: str | None) -> float | None:
    """A Click callback for 0.01 or 1%."""
    if text is None:
        return None
    divisor = 100 if text.endswith("%") else 1
    with suppress(ArithmeticError, ValueError):
        value = float(Decimal(text.removesuffix("%")) / divisor)
        if 0 <= value < math.inf:
            return value
    raise click.BadParameter(f"{shown(text)} is not a fraction such as 0.01 or 1%")
