"""What a terminal can show."""

from typing import NamedTuple

import click

from makespan.formats.text import printable


class Screen(NamedTuple):
    width: int = 100
    encoding: str = "utf-8"
    colour: bool = False

    def can_show(self, text: str) -> bool:
        return text.encode(self.encoding, "ignore").decode(self.encoding) == text

    def style(self, text: str, colour: str) -> str:
        return click.style(text, fg=colour) if self.colour and text else text

    def fit(self, text: str, width: int) -> str:
        """Users' text made harmless, and cut to `width` cells."""
        text = printable(text).encode(self.encoding, "backslashreplace").decode(self.encoding)
        if text.isascii():
            return text if len(text) <= width else text[: width - 3] + "..."
        from rich.cells import cell_len, set_cell_size

        return text if cell_len(text) <= width else set_cell_size(text, width - 3) + "..."


def aligned(rows: list[list[str]], sides: str) -> list[str]:
    """Rows of our own text in columns, each set to the left (<) or the right (>)."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(f"{c:{side}{width}}" for c, side, width in zip(row, sides, widths, strict=True))
        for row in rows
    ]
