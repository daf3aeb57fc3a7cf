"""A column of text that takes little more memory than its characters."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import overload


class PackedColumn(Sequence[str]):
    """Cells in blocks, each block joined into one string.

    A Python string costs some 60 bytes beyond its characters. A saved plan has five for each job,
    and most uses of it read only some of its columns, once.

    >>> column = PackedColumn()
    >>> column.extend(["a", "b"]), column.extend(["c"])
    (None, None)
    >>> list(column), column[-1], list(column[1:])
    (['a', 'b', 'c'], 'c', ['b', 'c'])
    """

    def __init__(self) -> None:
        self._blocks: list[str | Sequence[str]] = []  # cells with a NUL in them stay as they are
        self._starts = [0]  # the first row of each block, and then the length
        self._opened: tuple[int, Sequence[str]] = (-1, [])  # the block that was last indexed

    def extend(self, cells: Sequence[str]) -> None:
        """Add these cells as one block."""
        if cells:
            text = "\0".join(cells)
            self._blocks.append(text if text.count("\0") < len(cells) else cells)
            self._starts.append(len(self) + len(cells))

    def may_hold(self, text: str) -> bool:
        """False only if no cell has this text in it."""
        return any(not isinstance(block, str) or text in block for block in self._blocks)

    def longest_block(self) -> int:
        """No cell has more characters than this."""
        return max((len(b if isinstance(b, str) else "".join(b)) for b in self._blocks), default=0)

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(_unpacked, self._blocks))

    @overload
    def __getitem__(self, rows: int) -> str: ...
    @overload
    def __getitem__(self, rows: slice) -> Sequence[str]: ...
    def __getitem__(self, rows: int | slice) -> str | Sequence[str]:
        chosen = range(len(self))[rows]
        if isinstance(chosen, range):
            return self._slice(chosen) if chosen.step == 1 else list(self)[rows]
        block = bisect_right(self._starts, chosen) - 1
        if self._opened[0] != block:
            self._opened = block, _unpacked(self._blocks[block])
        return self._opened[1][chosen - self._starts[block]]

    def _slice(self, rows: range) -> "PackedColumn":
        part = PackedColumn()
        for index in range(bisect_right(self._starts, rows.start) - 1, len(self._blocks)):
            start, end = self._starts[index : index + 2]
            if start >= rows.stop:
                break
            if rows.start <= start and end <= rows.stop:
                part._blocks.append(self._blocks[index])
                part._starts.append(len(part) + end - start)
            else:
                cells = _unpacked(self._blocks[index])
                part.extend(cells[max(rows.start - start, 0) : rows.stop - start])
        return part


def _unpacked(block: str | Sequence[str]) -> Sequence[str]:
    return block.split("\0") if isinstance(block, str) else block
