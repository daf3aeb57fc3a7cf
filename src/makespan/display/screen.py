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
        return text.encode(self.encoding, "ignore").decode(self.encoding) == text

    def style(self, text: str, colour: str) -> str:
        return click.style(text, fg=colour) if self.colour and text else text

    def escape(self, text: str) -> str:
        """Users' text, with control characters and those that cannot be shown spelled out."""
        return printable(text).encode(self.encoding, "backslashreplace").decode(self.encoding)


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """Rows of text in columns, each set to the left (<) or the right (>)."""
    widths = [max(map(cells, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            f"{text:{side}{width - cells(text) + len(text)}}"
            for text, side, width in zip(row, sides, widths, strict=True)
        )
        for row in rows
    ]
