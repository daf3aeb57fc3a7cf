"""Timing and tables, for every suite."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Result = TypeVar("Result")
TARGET_HEADINGS = ("case", "measured", "target", "")


def timed(call: Callable[[], Result]) -> tuple[float, Result]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def side_by_side(*calls: Callable[[], object], rounds: int = 7) -> list[float]:
    """The least time of each call. They take turns, so that a slow moment hits them alike."""
    times = [[timed(call)[0] for call in calls] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n### {title}\n")
    print("| " + " | ".join(headings) + " |\n" + "| --- " * len(headings) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"
