"""The most that the readers take. Each is far above real use, and is stated in the docs.

Splitting text into cells takes tens of times its size. The checks here only search and count, so
they run first, and a file that is past a limit is refused before that memory is spent.
"""

from collections.abc import Iterator

from makespan.model.errors import InputError
from makespan.readers.syntax.lines import line_at

MAX_BYTES = 2**31
MAX_ROWS = 50_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 250_000_000
MAX_CELL_LENGTH = 131_072  # the csv module's own limit
# Reports of tests hold output and screenshots that are far longer than a cell, and are never read.
MAX_UNBROKEN_TEXT = 2**25
MAX_JSON_DEPTH = 64
MAX_UNPACKED_BYTES = 2**29
MAX_SHEET_ROWS = 2**20  # Excel's own limit

_LONGEST_QUOTED_CELL = 2 * MAX_CELL_LENGTH  # CSV writes each quotation mark in a cell twice
_MOST_QUOTED_SEPARATORS = 2**20  # in one line; to split at so many takes little memory
_COUNTED_AT_ONCE = 2**20  # characters, which are copied for that
_LIST_SEPARATORS = " \t\r\n,;"


def past_limit(what: str, limit: int) -> InputError:
    """The error for a file that has more than `limit` of `what`."""
    return InputError(f"past the limit of {limit:,} {what}")


def past_cell_length() -> InputError:
    """The error for a cell that is too long, where its place is unknown."""
    return past_limit("characters in a cell", MAX_CELL_LENGTH)


def long_cell(text: str, position: int) -> InputError:
    """The error for a cell at this position in the text that is too long."""
    return InputError(f"line {line_at(text, position)}: {past_cell_length()}")


def require_shape(rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    if rows > MAX_ROWS:
        raise past_limit("rows", MAX_ROWS)
    if columns > MAX_COLUMNS:
        raise past_limit("columns", MAX_COLUMNS)
    if rows * columns > MAX_CELLS:
        raise past_limit("cells", MAX_CELLS)


def long_runs(text: str, delimiters: str, length: int) -> Iterator[tuple[int, int]]:
    """The start and end of each stretch of more than `length` characters without a delimiter.

    Each step jumps to the last delimiter within reach, so an ordinary text takes few steps.

    >>> list(long_runs("ab,cdef,g;hijkl", ",;", 3))
    [(3, 7), (10, 15)]
    """
    start = 0
    while len(text) - start > length:
        reach = start + length + 1
        end = max(text.rfind(sign, start, reach) for sign in delimiters)
        if end < 0:
            end = next_delimiter(text, delimiters, start)
            yield start, end
        start = end + 1


def next_delimiter(text: str, delimiters: str, start: int) -> int:
    """The position of the first delimiter from `start` on, or else the end of the text."""
    end = len(text)
    for sign in delimiters:
        position = text.find(sign, start, end)
        if position >= 0:
            end = position
    return end


def require_short_lines(text: str, separator: str = "") -> None:
    """Refuse a line with a cell that is too long, or with too many cells."""
    _require_short_cells(text, "\r\n" + separator, _LONGEST_QUOTED_CELL)
    if not separator:
        return
    for start, end in long_runs(text, "\r\n", MAX_CELL_LENGTH):
        # Separators in quotes are no columns. But with very many quotes, the quoted cells are.
        quotes = text.count('"', start, end)
        may_be_quoted = 0 < quotes <= 2 * MAX_COLUMNS
        too_many = _MOST_QUOTED_SEPARATORS if may_be_quoted else MAX_COLUMNS
        if text.count(separator, start, end) >= too_many:
            raise InputError(f"line {line_at(text, start)}: {past_limit('columns', MAX_COLUMNS)}")


def require_few_items(text: str) -> None:
    """Refuse a list with too many items, or with too long a one, however its lines are broken."""
    _require_short_cells(text, _LIST_SEPARATORS, MAX_CELL_LENGTH)
    if len(text) <= 2 * MAX_ROWS:  # an item and its separator take two characters
        return
    # With each separator as a space and every other byte as an x, each item ends in "x ".
    outline = bytearray(b"x" * 256)
    for separator in _LIST_SEPARATORS:
        outline[ord(separator)] = ord(" ")
    items = 0
    for start in range(0, len(text), _COUNTED_AT_ONCE):
        block = text[start : start + _COUNTED_AT_ONCE + 1]
        items += block.encode(errors="replace").translate(outline).count(b"x ")
        require_shape(items, 1)


def _require_short_cells(text: str, delimiters: str, length: int) -> None:
    run = next(long_runs(text, delimiters, length), None)
    if run is not None:
        start, _ = run
        raise long_cell(text, start)
