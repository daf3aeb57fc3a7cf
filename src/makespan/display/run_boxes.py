"""What the chart of a run shows. It can be put together without Matplotlib."""

from collections.abc import Sequence
from typing import NamedTuple


class Box(NamedTuple):
    """A stretch of a machine's time. `kind` is what the legend calls it."""

    machine: int
    start: float
    end: float
    kind: str
    name: str


class Panel(NamedTuple):
    """One of the two charts."""

    title: str
    unit: str
    boxes: Sequence[Box]
