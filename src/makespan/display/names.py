"""Shortens jobs' names for a table or a chart, keeping the part that tells them apart."""

from collections.abc import Sequence


def shortened(names: Sequence[str], widths: Sequence[int], ellipsis: str = "...") -> list[str]:
    """Each name within its width in terminal cells.

    The end of a name usually says the most: a file in its folder, or a test in its class. Where
    that would make different names look alike, what they all end or begin with is left out instead.

    >>> shortened(["tests/test_io.py::test_read", "tests/test_io.py::test_write"], [13, 13])
    ['...:test_read', '...test_write']
    >>> shortened(["north/2024/summary.csv", "south/2024/summary.csv"], [13, 13])
    ['north/2024...', 'south/2024...']
    """
    pairs = list(zip(names, widths, strict=True))
    too_long = [name for name, width in pairs if cells(name) > width]
    prefix = _shared_length(too_long)
    suffix = _shared_length([name[::-1] for name in too_long])

    def end(name: str, width: int) -> str:
        return _last(name, width, ellipsis)

    def before_suffix(name: str, width: int) -> str:
        stop = max(len(name) - suffix, width - len(ellipsis))
        return _last(name[:stop] + ellipsis, width, ellipsis)

    def after_prefix(name: str, width: int) -> str:
        rest = (ellipsis if prefix else "") + name[prefix:]
        return _last(rest[::-1], width, ellipsis)[::-1]

    versions = (
        [style(name, width) if cells(name) > width else name for name, width in pairs]
        for style in (end, before_suffix, after_prefix)
    )
    return max(versions, key=lambda version: len(set(version)))


def cells(text: str) -> int:
    """How wide `text` is on a terminal, where an East Asian character takes two cells."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _shared_length(names: list[str]) -> int:
    """How many characters all the names begin with."""
    first, last = min(names, default=""), max(names, default="")
    return next((i for i, char in enumerate(first) if char != last[i]), len(first))


def _last(text: str, width: int, ellipsis: str) -> str:
    if cells(text) <= width:
        return text
    kept = text[-width:]
    while kept and cells(ellipsis + kept) > width:
        kept = kept[1:]
    return ellipsis + kept
