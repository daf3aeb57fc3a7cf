"""The most that the readers take. Each is far above real use, and is stated in the docs."""

from makespan.model.errors import InputError

MAX_BYTES = 2**31
MAX_ROWS = 50_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 250_000_000
MAX_CELL_LENGTH = 131_072  # the csv module's own limit
MAX_JSON_DEPTH = 64
MAX_UNPACKED_BYTES = 2**29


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
