"""Durations and fractions in options, written as they may be in a file."""

from decimal import Decimal
from typing import Any

import click

from makespan.cells.notation import Amount, Notation
from makespan.cells.parsing import BYTES, SECONDS, parse
from makespan.model.errors import InputError, shown
from makespan.readers.load import JobFile
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.durations import read_durations
from makespan.readers.tables.vocabulary import SIZE_WORDS, words


def read_amount(
    text: str, flag: str, like: Notation, clock: str | None = None, of: str = "the jobs"
) -> Amount:
    """`text` in the unit of `like`, which is also that of a bare number. `of` has that unit."""
    heading = {"seconds": "seconds", "bytes": "size", None: "amount"}[like.unit]
    table = Table([[text]], lambda row: flag, [heading])
    try:
        values, notation, *_ = read_durations(table, 0, Options(clock=clock, as_flags=True))
    except InputError as error:
        raise InputError(str(error).replace(f", column {table.label(0)}", "", 1)) from None
    if notation.unit not in (None, like.unit):
        given = f"in {like.unit}" if like.unit else "bare numbers"
        raise InputError(f"{flag}: {shown(text)} is in {notation.unit}, but {of} are {given}")
    amount: Amount = values.item(0)
    return amount


def option_amount(
    text: str, flag: str, jobs: JobFile, clock: str | None = None, of: str = "the jobs"
) -> Amount:
    """The value of an option such as --deadline, in the unit of the jobs' own numbers.

    Under a heading such as "Duration (min)", 2h and 120 are the same.
    """
    unit, written = jobs.bare_unit, parse(text)
    if unit is None or written is None:
        return read_amount(text, flag, jobs.notation, clock, of)
    is_bare = not written.terms[0][1]
    if jobs.notation.unit is not None:  # cells with and without units became seconds or bytes
        return read_amount(f"{text} {unit}" if is_bare else text, flag, jobs.notation, clock, of)
    if is_bare:
        return read_amount(text, flag, jobs.notation, clock, of)
    heading = words((jobs.table.headings or [])[jobs.duration_column])
    is_time = unit in SECONDS and not (unit in BYTES and heading & SIZE_WORDS)
    amount = read_amount(text, flag, Notation.WORDS if is_time else Notation.BINARY, clock, of)
    scaled = Decimal(str(amount)) / (SECONDS[unit] if is_time else BYTES[unit])
    return int(scaled) if scaled == int(scaled) else float(scaled)


def seconds(_context: Any, _option: Any, text: str | None) -> float | None:
    """A Click callback for 90, 1.5m or 0:01:30."""
    return (
        None if text is None else float(read_amount(text, "--time-limit", Notation.WORDS, "m:ss"))
    )


def fraction(_context: Any, _option: Any, text: str | None) -> float | None:
    """A Click callback for 0.01 or 1%."""
    if text is None:
        return None
    try:
        value = float(Decimal(text.removesuffix("%")) / (100 if text.endswith("%") else 1))
    except (ArithmeticError, ValueError):
        value = -1
    if not 0 <= value < float("inf"):
        raise click.BadParameter(f"{shown(text)} is not a fraction such as 0.01 or 1%")
    return value
