"""Lines as an editor shows them, whichever line ends the text has."""


def split_lines(text: str) -> list[str]:
    """The lines without their ends. Unlike `str.splitlines`, this breaks only at CR and LF."""
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def line_at(text: str, position: int) -> int:
    """The number of the line that this position is in, from 1."""
    line_ends = text.count("\n", 0, position)
    if line_ends == 0:  # the lines may end in CR alone
        line_ends = text.count("\r", 0, position)
    return line_ends + 1
