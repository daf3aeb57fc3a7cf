"""Keeps users' text as text: in a terminal, in a plot and in a spreadsheet."""

import re

from makespan.model.errors import counted

__all__ = ["counted", "guard_formula", "printable", "unguard_formula"]

# A spreadsheet takes a cell that starts with one of these signs for a formula. Apostrophes that
# are already there count too, so that taking one off again gives back the original.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")


def printable(text: str) -> str:
    r"""`text` with control and other invisible characters spelled out.

    >>> print(printable("a\x1b[31m\n"))
    a\x1b[31m\n
    """
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def guard_formula(cell: str) -> str:
    return "'" + cell if _FORMULA.match(cell) else cell


def unguard_formula(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell
