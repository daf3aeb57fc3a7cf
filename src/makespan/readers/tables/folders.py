"""Lines for folders that hold other lines, as `du` lists them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from makespan.cells.text import counted
from makespan.model.errors import shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE, Table
from makespan.readers.tables.values import Values

_DU_ROUNDING = 0.1  # `du -h` rounds each line up to two digits


def parent_rows(paths: Sequence[str], rows: Sequence[int]) -> dict[int, int]:
    """For each of these rows that lies in the folder of another, the row of the nearest such.

    >>> parent_rows(["a/b/c", "a/", "ab"], range(3))
    {0: 1}
    """
    row_of = {paths[row].rstrip("/"): row for row in rows}

    @cache
    def nearest(folder: str) -> int | None:
        while folder not in row_of and "/" in folder:
            folder = folder.rpartition("/")[0]
        return row_of.get(folder)

    splits = ((row, paths[row].rstrip("/").rpartition("/")) for row in rows)
    parents = ((row, nearest(folder)) for row, (folder, slash, _) in splits if slash)
    return {row: parent for row, parent in parents if parent is not None}


def nested_folders(
    table: Table, paths: list[str], sizes: list[float], rows: list[int], options: Options
) -> list[int]:
    """The rows of `du` to leave out, so that the outermost folders and files are the jobs.

    One folder that holds everything would be the only job, so what it holds directly is taken.
    """
    parents = parent_rows(paths, rows)
    held = _held(parents, sizes)
    if held and (not table.has_folders or not _can_hold(held, sizes)):  # as from `du -S`
        options.notes.append(
            f"took {shown(paths[next(iter(held))])} to leave out what is listed inside it; "
            "if it does not, that counts twice"
        )
        return []
    keep = f"use {options.hint('total_row', 'keep')}"
    outermost = [row for row in rows if row not in parents]
    root = outermost[0] if parents and len(outermost) == 1 else None
    inner = [row for row, parent in parents.items() if parent != root]
    if root is not None:
        options.notes.append(
            f"left out {shown(paths[root])} in {table.place(root)}, which holds all the others; "
            f"to count it, {keep}"
        )
        if (rest := sizes[root] - sum(held[root])) > _DU_ROUNDING * sizes[root]:
            options.notes.append(
                f"{rest / sizes[root]:.0%} of {shown(paths[root])} is in no job, as it is not "
                "listed; `du -a` lists files too"
            )
    if inner:
        options.notes.append(
            f"left out {counted(len(inner), 'line')} that a listed folder holds, such as "
            f"{shown(paths[inner[0]])}; to count every line, {keep}"
        )
    return inner if root is None else [*inner, root]


def nested_paths(table: Table, names: list[str], values: Values, options: Options) -> list[int]:
    """In any other table, a name such as `a/b` may be a part of `a`, but only the user can tell."""
    sampled = sorted({*range(min(len(names), SAMPLE)), len(names) - 1})
    if not parent_rows(names, sampled):
        return []
    rows, sizes = list(range(len(names))), values.tolist()
    parents = parent_rows(names, rows)
    if not _can_hold(_held(parents, sizes), sizes):
        return []
    if options.total_row == "drop":
        return nested_folders(replace(table, has_folders=True), names, sizes, rows, options)
    row, parent = next(iter(parents.items()))
    options.notes.append(
        f"counted both {shown(names[row])} and {shown(names[parent])}; if the second includes "
        f"the first, use {options.hint('total_row', 'drop')}"
    )
    return []


def _held(parents: dict[int, int], sizes: list[float]) -> dict[int, list[float]]:
    """The sizes of what lies directly in each parent."""
    held: dict[int, list[float]] = defaultdict(list)
    for row, parent in parents.items():
        held[parent].append(sizes[row])
    return held


def _can_hold(held: dict[int, list[float]], sizes: list[float]) -> bool:
    """Whether each parent is as large as its parts, which may each be rounded up by one block."""
    return all(
        sum(parts) <= sizes[parent] * (1 + _DU_ROUNDING) + len(parts) - 1
        for parent, parts in held.items()
    )
