"""Lines as an editor shows them, whichever line ends the text has."""


def split_lines(text: str) -> list[str]:
    """Unlike `str.splitlines`, this breaks at no other characters."""
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def line_at(text: str, position: int) -> int:
    """The number of the line that this position is in."""
    return (text.count("\n", 0, position) or text.count("\r", 0, position)) + 1
