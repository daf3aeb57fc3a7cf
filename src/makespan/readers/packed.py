"""A column of text that takes little more memory than its characters."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeAlias, overload

# Cells with a NUL between them. If a cell has a NUL of its own, the block stays a list of cells.
_Block: TypeAlias = str | Sequence[str]


class PackedColumn(Sequence[str]):
    """Cells in blocks, each block joined into one string.

    A Python string costs some 60 bytes beyond its characters. A saved plan has five for each job,
    and most uses of it read only some of its columns, once.

    >>> column = PackedColumn()
    >>> column.extend(["a", "b"])
    >>> column.extend(["c"])
    >>> list(column), column[-1], list(column[1:])
    (['a', 'b', 'c'], 'c', ['b', 'c'])
    """

    def __init__(self) -> None:
        self._blocks: list[_Block] = []
        self._starts = [0]  # the first row of each block, and then the length
        # The block that was last indexed stays unpacked, since the next row is likely in it too.
        self._open_block = -1
        self._open_cells: Sequence[str] = []

    def extend(self, cells: Sequence[str]) -> None:
        """Add these cells as one block."""
        if cells:
            self._append(_pack(cells), len(cells))

    def may_hold(self, text: str) -> bool:
        """False only if no cell has this text in it."""
        return any(not isinstance(block, str) or text in block for block in self._blocks)

    def longest_block(self) -> int:
        """No cell has more characters than this."""
        return max(map(_characters, self._blocks), default=0)

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(_unpack, self._blocks))

    @overload
    def __getitem__(self, rows: int) -> str: ...
    @overload
    def __getitem__(self, rows: slice) -> Sequence[str]: ...
    def __getitem__(self, rows: int | slice) -> str | Sequence[str]:
        chosen = range(len(self))[rows]  # this checks the bounds, and resolves negative indices
        if isinstance(chosen, int):
            return self._cell(chosen)
        if chosen.step == 1:
            return self._slice(chosen)
        return list(self)[rows]

    def _append(self, block: _Block, rows: int) -> None:
        self._blocks.append(block)
        self._starts.append(len(self) + rows)

    def _block_of(self, row: int) -> int:
        return bisect_right(self._starts, row) - 1

    def _cell(self, row: int) -> str:
        index = self._block_of(row)
        if index != self._open_block:
            self._open_block = index
            self._open_cells = _unpack(self._blocks[index])
        return self._open_cells[row - self._starts[index]]

    def _slice(self, rows: range) -> "PackedColumn":
        """Whole blocks are shared, so only those at the two ends are unpacked."""
        part = PackedColumn()
        for index in range(self._block_of(rows.start), len(self._blocks)):
            block = self._blocks[index]
            start = self._starts[index]
            end = self._starts[index + 1]
            if start >= rows.stop:
                break
            if rows.start <= start and end <= rows.stop:
                part._append(block, end - start)
            else:
                first = max(rows.start - start, 0)
                part.extend(_unpack(block)[first : rows.stop - start])
        return part


def _pack(cells: Sequence[str]) -> _Block:
    text = "\0".join(cells)
    if text.count("\0") == len(cells) - 1:
        return text
    return cells


def _unpack(block: _Block) -> Sequence[str]:
    if isinstance(block, str):
        return block.split("\0")
    return block


def _characters(block: _Block) -> int:
    if isinstance(block, str):
        return len(block)
    return sum(map(len, block))
