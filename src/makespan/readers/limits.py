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

_BLOCK = 1 << 20  # characters that are copied at a time for counting
_SEPARATORS = b" \t\r\n,;"
_SEPARATOR_OR_NOT = bytes(ord(" " if byte in _SEPARATORS else "x") for byte in range(256))


def past_limit(what: str, limit: int) -> InputError:
    return InputError(f"past the limit of {limit:,} {what}")


def require_shape(rows: int, columns: int) -> None:
    for what, size, limit in (
        ("rows", rows, MAX_ROWS),
        ("columns", columns, MAX_COLUMNS),
        ("cells", rows * columns, MAX_CELLS),
    ):
        if size > limit:
            raise past_limit(what, limit)


def long_cell(text: str, position: int) -> InputError:
    """The error for a cell at this position in the text that is too long."""
    limit = past_limit("characters in a cell", MAX_CELL_LENGTH)
    return InputError(f"line {line_at(text, position)}: {limit}")


def long_runs(text: str, delimiters: str, length: int) -> Iterator[tuple[int, int]]:
    """The start and end of each stretch of more than `length` characters without a delimiter.

    >>> list(long_runs("ab,cdef,g;hijkl", ",;", 3))
    [(3, 7), (10, 15)]
    """
    start = 0
    while len(text) - start > length:
        end = max(text.rfind(sign, start, start + length + 1) for sign in delimiters)
        if end < 0:
            end = len(text)
            for sign in delimiters:
                end = found if (found := text.find(sign, start, end)) >= 0 else end
            yield start, end
        start = end + 1


def require_short_lines(text: str, separator: str = "") -> None:
    """Refuse a line with a cell that is too long, or with too many cells."""
    for start, _ in long_runs(text, "\r\n" + separator, 2 * MAX_CELL_LENGTH):  # "" stands for "
        raise long_cell(text, start)
    for start, end in long_runs(text, "\r\n", MAX_CELL_LENGTH) if separator else ():
        # Separators in quotes are no columns, but so many quoted cells would be.
        has_quotes = 0 < text.count('"', start, end) <= 2 * MAX_COLUMNS
        if text.count(separator[0], start, end) >= (_BLOCK if has_quotes else MAX_COLUMNS):
            raise InputError(f"line {line_at(text, start)}: {past_limit('columns', MAX_COLUMNS)}")


def require_few_items(text: str) -> None:
    """Refuse a list with too many items, or with too long a one, however its lines are broken."""
    for start, _ in long_runs(text, _SEPARATORS.decode(), MAX_CELL_LENGTH):
        raise long_cell(text, start)
    items = 0
    for start in range(0, len(text) if len(text) > 2 * MAX_ROWS else 0, _BLOCK):
        block = text[start : start + _BLOCK + 1].encode(errors="replace")
        items += block.translate(_SEPARATOR_OR_NOT).count(b"x ")
        require_shape(items, 1)
