"""Fits text to where it is shown: a terminal's width, encoding and colours, or a file."""

from collections.abc import Sequence
from typing import NamedTuple

import click

from makespan.cells.text import printable
from makespan.display.names import cells


class Screen(NamedTuple):
    """What the reader of a table can see. The defaults are those for a file."""

    width: int = 100
    encoding: str = "utf-8"
    colour: bool = False

    def can_show(self, text: str) -> bool:
        """Whether the encoding has every character of `text`."""
        encoded = text.encode(self.encoding, "ignore")
        return encoded.decode(self.encoding) == text

    def style(self, text: str, colour: str) -> str:
        """`text` in this colour, if the screen shows colours."""
        if self.colour and text:
            return click.style(text, fg=colour)
        return text

    def escape(self, text: str) -> str:
        """Users' text, with control characters and those that cannot be shown spelled out."""
        encoded = printable(text).encode(self.encoding, "backslashreplace")
        return encoded.decode(self.encoding)


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """Rows of text in columns, each set to the left (<) or the right (>).

    >>> aligned([["job", "load"], ["a", "7"]], "<>")
    ['job  load', 'a       7']
    """
    columns = zip(*rows, strict=True)
    widths = [max(map(cells, column)) for column in columns]
    lines = []
    for row in rows:
        padded = []
        for text, side, width in zip(row, sides, widths, strict=True):
            padding = " " * (width - cells(text))
            padded.append(text + padding if side == "<" else padding + text)
        lines.append("  ".join(padded))
    return lines
