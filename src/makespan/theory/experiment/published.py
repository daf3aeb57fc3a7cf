"""The figures in Tables 1 and 2 of Della Croce and Scatamacchia's paper."""

from itertools import product
from typing import NamedTuple


class InstanceClass(NamedTuple):
    """A class of instances: durations from 1 to `high`, for any number of jobs."""

    family: str
    high: int
    machines: int


class Score(NamedTuple):
    """How often SLACK's makespan is below, equal to and above its baseline's."""

    wins: int
    draws: int
    losses: int


ROWS = [
    InstanceClass(*row)
    for row in product(("non-uniform", "uniform"), (100, 1000, 10000), (5, 10, 25))
]

# A line for each family and range; across, 5, 10 and 25 machines.
_AGAINST_LPT = (
    *((31, 16, 3), (32, 8, 0), (23, 17, 0)),
    *((39, 10, 1), (40, 0, 0), (27, 12, 1)),
    *((39, 10, 1), (40, 0, 0), (28, 10, 2)),
    *((12, 37, 1), (14, 20, 6), (10, 29, 1)),
    *((32, 15, 3), (27, 5, 8), (24, 12, 4)),
    *((36, 12, 2), (37, 0, 3), (22, 11, 7)),
)
_AGAINST_COMBINE = (
    *((30, 16, 4), (29, 8, 3), (23, 17, 0)),
    *((39, 10, 1), (33, 0, 7), (27, 12, 1)),
    *((39, 10, 1), (32, 0, 8), (28, 10, 2)),
    *((10, 38, 2), (9, 21, 10), (4, 23, 13)),
    *((31, 15, 4), (21, 5, 14), (17, 6, 17)),
    *((36, 11, 3), (30, 0, 10), (15, 6, 19)),
)
PUBLISHED = {
    baseline: {row: Score(*score) for row, score in zip(ROWS, scores, strict=True)}
    for baseline, scores in (("lpt", _AGAINST_LPT), ("combine", _AGAINST_COMBINE))
}
