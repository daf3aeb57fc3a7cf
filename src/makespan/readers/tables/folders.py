"""Lines for folders that hold other lines, as `du` lists them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from makespan.cells.text import counted
from makespan.model.errors import shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS, Table
from makespan.readers.tables.values import Values

DU_ROUNDING = 0.1  # `du -h` rounds each line up to two digits


def parent_rows(paths: Sequence[str], rows: Sequence[int]) -> dict[int, int]:
    """For each of these rows that lies in the folder of another, the row of the nearest such.

    >>> parent_rows(["a/b/c", "a/", "ab"], range(3))
    {0: 1}
    """
    row_of = {paths[row].rstrip("/"): row for row in rows}

    @cache
    def nearest_listed(folder: str) -> int | None:
        while folder not in row_of and "/" in folder:
            folder, _, _ = folder.rpartition("/")
        return row_of.get(folder)

    parents = {}
    for row in rows:
        folder, slash, _ = paths[row].rstrip("/").rpartition("/")
        if not slash:
            continue
        parent = nearest_listed(folder)
        if parent is not None:
            parents[row] = parent
    return parents


def nested_in_listing(
    table: Table, paths: list[str], sizes: list[float], rows: list[int], options: Options
) -> list[int]:
    """The rows of a listing by `du` to leave out, so that no size counts twice."""
    parents = parent_rows(paths, rows)
    if not parents:
        return []
    if table.has_folders and _parents_hold_parts(parents, sizes):
        return _leave_out_nested(table, paths, sizes, rows, parents, options)
    parent = next(iter(parents.values()))  # as from `du -S`
    options.notes.append(
        f"took {shown(paths[parent])} to leave out what is listed inside it; "
        "if it does not, that counts twice"
    )
    return []


def nested_in_table(table: Table, names: list[str], values: Values, options: Options) -> list[int]:
    """The rows to leave out of a table that is not from `du`.

    A name such as `a/b` may be a part of `a` there, but only the user can tell.
    """
    # A quick look first. The last row is in it because `du` lists a folder after its contents.
    last = len(names) - 1
    sample = [*range(min(last, SAMPLE_ROWS)), last]
    if not parent_rows(names, sample):
        return []
    rows = list(range(len(names)))
    sizes = values.tolist()
    parents = parent_rows(names, rows)
    if not _parents_hold_parts(parents, sizes):
        return []
    if options.total_row == "drop":
        return _leave_out_nested(table, names, sizes, rows, parents, options)
    row, parent = next(iter(parents.items()))
    options.notes.append(
        f"counted both {shown(names[row])} and {shown(names[parent])}; if the second includes "
        f"the first, use {options.hint('total_row', 'drop')}"
    )
    return []


def _parents_hold_parts(parents: dict[int, int], sizes: list[float]) -> bool:
    """Whether each parent is as large as its parts, which may each be rounded up by one block."""
    parts_of: dict[int, list[float]] = defaultdict(list)
    for row, parent in parents.items():
        parts_of[parent].append(sizes[row])
    for parent, parts in parts_of.items():
        room = sizes[parent] * (1 + DU_ROUNDING) + len(parts) - 1
        if sum(parts) > room:
            return False
    return True


def _leave_out_nested(
    table: Table,
    paths: list[str],
    sizes: list[float],
    rows: list[int],
    parents: dict[int, int],
    options: Options,
) -> list[int]:
    """The rows to leave out, so that the outermost folders and files are the jobs.

    One folder that holds everything would be the only job, so what it holds directly is taken.
    """
    keep = options.hint("total_row", "keep")
    outermost = [row for row in rows if row not in parents]
    root = outermost[0] if len(outermost) == 1 else None
    if root is not None:
        options.notes.append(
            f"left out {shown(paths[root])} in {table.place(root)}, which holds all the others; "
            f"to count it, use {keep}"
        )
        in_root = [row for row, parent in parents.items() if parent == root]
        listed = sum(sizes[row] for row in in_root)
        _note_unlisted(paths[root], sizes[root], listed, options)

    left_out = [row for row, parent in parents.items() if parent != root]
    if left_out:
        options.notes.append(
            f"left out {counted(len(left_out), 'line')} that a listed folder holds, such as "
            f"{shown(paths[left_out[0]])}; to count every line, use {keep}"
        )
    if root is not None:
        left_out.append(root)
    return left_out


def _note_unlisted(folder: str, size: float, listed: float, options: Options) -> None:
    unlisted = size - listed
    if unlisted > DU_ROUNDING * size:
        options.notes.append(
            f"{unlisted / size:.0%} of {shown(folder)} is in no job, as it is not "
            "listed; `du -a` lists files too"
        )
