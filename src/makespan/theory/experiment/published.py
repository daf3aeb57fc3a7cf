"""The figures in Tables 1 and 2 of Della Croce and Scatamacchia's paper."""

from collections.abc import Iterable, Sequence
from itertools import chain, product
from typing import NamedTuple


class InstanceClass(NamedTuple):
    """A row of the tables: durations from 1 to `high`, for any number of jobs."""

    family: str
    high: int
    machines: int


class Score(NamedTuple):
    """How often SLACK's makespan is below, equal to and above its baseline's."""

    wins: int
    draws: int
    losses: int

    @property
    def instances(self) -> int:
        """How many instances the score counts."""
        return self.wins + self.draws + self.losses

    def __str__(self) -> str:
        return f"{self.wins}/{self.draws}/{self.losses}"


def total_score(scores: Iterable[Score]) -> Score:
    """The score over all the instances that these scores count."""
    wins = draws = losses = 0
    for score in scores:
        wins += score.wins
        draws += score.draws
        losses += score.losses
    return Score(wins, draws, losses)


_FAMILIES = ("non-uniform", "uniform")
_HIGHS = (100, 1000, 10000)
_MACHINES = (5, 10, 25)
ROWS = [
    InstanceClass(family, high, machines)
    for family, high, machines in product(_FAMILIES, _HIGHS, _MACHINES)
]

# A line for each family and range of durations. Across are 5, 10 and 25 machines.
_AGAINST_LPT = (
    (Score(31, 16, 3), Score(32, 8, 0), Score(23, 17, 0)),
    (Score(39, 10, 1), Score(40, 0, 0), Score(27, 12, 1)),
    (Score(39, 10, 1), Score(40, 0, 0), Score(28, 10, 2)),
    (Score(12, 37, 1), Score(14, 20, 6), Score(10, 29, 1)),
    (Score(32, 15, 3), Score(27, 5, 8), Score(24, 12, 4)),
    (Score(36, 12, 2), Score(37, 0, 3), Score(22, 11, 7)),
)
_AGAINST_COMBINE = (
    (Score(30, 16, 4), Score(29, 8, 3), Score(23, 17, 0)),
    (Score(39, 10, 1), Score(33, 0, 7), Score(27, 12, 1)),
    (Score(39, 10, 1), Score(32, 0, 8), Score(28, 10, 2)),
    (Score(10, 38, 2), Score(9, 21, 10), Score(4, 23, 13)),
    (Score(31, 15, 4), Score(21, 5, 14), Score(17, 6, 17)),
    (Score(36, 11, 3), Score(30, 0, 10), Score(15, 6, 19)),
)


def _by_row(lines: Sequence[Sequence[Score]]) -> dict[InstanceClass, Score]:
    return dict(zip(ROWS, chain.from_iterable(lines), strict=True))


# The paper's score in each row, by the name of the baseline.
PUBLISHED = {"lpt": _by_row(_AGAINST_LPT), "combine": _by_row(_AGAINST_COMBINE)}
