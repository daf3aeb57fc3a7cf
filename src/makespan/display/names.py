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
    slots = list(zip(names, widths, strict=True))
    too_long = [name for name, width in slots if cells(name) > width]
    shared_start = _shared_length(too_long)
    shared_end = _shared_length([name[::-1] for name in too_long])

    def keep_end(name: str, width: int) -> str:
        return _cut_start(name, width, ellipsis)

    def drop_shared_end(name: str, width: int) -> str:
        # Some of the shared end stays, if there is room for it.
        stop = max(len(name) - shared_end, width - len(ellipsis))
        return _cut_start(name[:stop] + ellipsis, width, ellipsis)

    def drop_shared_start(name: str, width: int) -> str:
        if shared_start:
            name = ellipsis + name[shared_start:]
        return _cut_end(name, width, ellipsis)

    versions = []
    for shorten in (keep_end, drop_shared_end, drop_shared_start):
        version = []
        for name, width in slots:
            fits = cells(name) <= width
            version.append(name if fits else shorten(name, width))
        versions.append(version)
    # The first of the versions that tell the most names apart.
    return max(versions, key=lambda version: len(set(version)))


def cells(text: str) -> int:
    """How wide `text` is on a terminal, where an East Asian character takes two cells."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # Rich is slow to import, and most names do not need it

    return cell_len(text)


def _shared_length(names: list[str]) -> int:
    """How many characters all the names begin with."""
    length = 0
    for characters in zip(*names, strict=False):
        if len(set(characters)) > 1:
            break
        length += 1
    return length


def _cut_start(text: str, width: int, ellipsis: str) -> str:
    """`text` if it fits, and otherwise an ellipsis with as much of its end as does."""
    if cells(text) <= width:
        return text
    kept = text[-width:]
    while kept and cells(ellipsis + kept) > width:
        kept = kept[1:]
    return ellipsis + kept


def _cut_end(text: str, width: int, ellipsis: str) -> str:
    """The mirror image of `_cut_start`."""
    backwards = _cut_start(text[::-1], width, ellipsis)
    return backwards[::-1]
