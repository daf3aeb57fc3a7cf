"""Timing and tables, for every suite."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias, TypeVar

Result = TypeVar("Result")
Row: TypeAlias = Sequence[object]
TARGET_HEADINGS = ("case", "measured", "target", "")


def timed(call: Callable[[], Result]) -> tuple[float, Result]:
    """The seconds that the call takes, and its result."""
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def side_by_side(*calls: Callable[[], object], rounds: int = 7) -> list[float]:
    """The least time of each call. They take turns, so that a slow moment hits them alike."""
    least = [math.inf] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            seconds = timed(call)[0]  # the result is freed before the next call
            least[index] = min(least[index], seconds)
    return least


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def table(title: str, headings: Sequence[str], rows: Iterable[Row]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n### {title}\n")
    _print_row(headings)
    _print_row(["---"] * len(headings))
    for row in rows:
        _print_row(row)


def _print_row(row: Row) -> None:
    cells = " | ".join(map(str, row))
    print(f"| {cells} |", flush=True)


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.3g} ms"
