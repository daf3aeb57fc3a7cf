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
    return "".join(map(_spelled_out, text))


def _spelled_out(character: str) -> str:
    if character.isprintable():
        return character
    return ascii(character).strip("'")


def guard_formula(cell: str) -> str:
    """The cell, with an apostrophe before it if a spreadsheet would run it as a formula."""
    if _FORMULA.match(cell):
        return "'" + cell
    return cell


def unguard_formula(cell: str) -> str:
    """The cell as it was before `guard_formula`."""
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return cell
