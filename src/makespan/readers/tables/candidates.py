"""What a column's heading and first cells say about whether it holds the durations."""

import re
from functools import cached_property
from itertools import pairwise

from makespan.cells.moments import is_date, is_daytime, is_moment, timestamp_scale
from makespan.cells.parsing import is_duration
from makespan.readers.table import SAMPLE_ROWS, Table
from makespan.readers.tables.columns import heading_of
from makespan.readers.tables.vocabulary import (
    DURATION_WORDS,
    QUANTITY_WORDS,
    RESOURCE_WORDS,
    SIZE_WORDS,
    DurationClaim,
    duration_claim,
    heading_unit,
    words,
)

_WHOLE_NUMBER = re.compile(r"[0-9]{1,30}")
_LEADING_ZERO = re.compile(r"0\d+")
# 20240131, with or without a time such as 0930
_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{4}|\d{6})?")
_LONG_NUMBER = re.compile(r"[0-9]{10,19}(?:\.[0-9]+)?")  # as long as a Unix timestamp
_WORDS_FOR_JOBS = words("job jobs task tasks item items batch unit run repeat")
# Beside a column with one of the second words, the first is no unit, but a minimum or a height.
_COUNTERPARTS = {"min": {"max"}, "h": {"w", "width"}}


class Candidate:
    """One column of a table, judged by its heading and its first cells."""

    def __init__(self, table: Table, index: int) -> None:
        self.index = index
        self.heading = heading_of(table, index)
        self.words = words(self.heading)
        sample = map(str.strip, table.columns[index][:SAMPLE_ROWS])
        self.cells = [cell for cell in sample if cell]
        self.duration_count = sum(map(is_duration, self.cells))
        # Half is enough, so that a few bad cells are reported and not passed over.
        has_enough_durations = 2 * self.duration_count >= len(self.cells)
        self.is_numeric = bool(self.cells) and has_enough_durations

        headings = table.headings or []
        # pandas writes a data frame's index first, with no heading or as "Unnamed: 0".
        self._is_frame_index = index == 0 and any(headings) and self.words <= {"unnamed"}
        # Whether the numbers look like identifiers, as 0042 does.
        self.is_code = self._is_frame_index or any(map(_LEADING_ZERO.fullmatch, self.cells))
        is_plain_list = len(table.columns) == 1 and not any(headings)
        self.claim = self._claim(headings, is_plain_list)

    @property
    def is_serial(self) -> bool:
        """Whether three or more cells count up by one."""
        if self._steps is None:
            return False
        return len(self._steps) > 1 and set(self._steps) == {1}

    @property
    def is_secondary(self) -> bool:
        """Whether the column has each job's number of copies, or its use of a resource."""
        if self.claim > DurationClaim.WEAK:
            return False
        return self.is_quantity or bool(self.words & RESOURCE_WORDS)

    @property
    def is_quantity(self) -> bool:
        """Whether the heading could say how many there are of a job. "line count" does not."""
        if "count" in self.words:
            return self.words <= QUANTITY_WORDS | _WORDS_FOR_JOBS
        return bool(self.words & QUANTITY_WORDS)

    @cached_property
    def holds_dates(self) -> bool:
        """Whether the cells are dates, or times with AM or PM, which are never durations."""
        return bool(self.cells) and all(map(_is_surely_a_moment, self.cells))

    @cached_property
    def _steps(self) -> list[int] | None:
        """The differences between neighbouring cells, if all are whole numbers."""
        if not self.cells or not all(map(_WHOLE_NUMBER.fullmatch, self.cells)):
            return None
        numbers = map(int, self.cells)
        return [second - first for first, second in pairwise(numbers)]

    def _claim(self, headings: list[str], is_plain_list: bool) -> DurationClaim:
        """The heading's claim, lowered where the cells or the other headings speak against it."""
        claim = duration_claim(self.heading)
        if claim == DurationClaim.WEAK and self._has_counterpart(headings):
            claim = DurationClaim.UNKNOWN
        if self._could_be_when_jobs_ran():
            claim = DurationClaim.UNKNOWN
        if self._is_frame_index and self._counts_up():
            return DurationClaim.NEVER
        if not is_plain_list and self._holds_timestamps(claim):
            return DurationClaim.NEVER
        return claim

    def _has_counterpart(self, headings: list[str]) -> bool:
        for word, counterparts in _COUNTERPARTS.items():
            if word in self.words and any(counterparts & words(other) for other in headings):
                return True
        return False

    def _could_be_when_jobs_ran(self) -> bool:
        """Whether the column is a "time" with times of day in order, as in a log."""
        if self.words != {"time"}:
            return False
        return is_daytime(self.cells) and self.cells == sorted(self.cells)

    def _counts_up(self) -> bool:
        return self._steps is not None and all(step > 0 for step in self._steps)

    def _holds_timestamps(self, claim: DurationClaim) -> bool:
        """Under a heading as vague as "time", the cells may be points in time."""
        if not self.cells or claim in (DurationClaim.NEVER, DurationClaim.AMOUNT):
            return False
        if self.words & (DURATION_WORDS | SIZE_WORDS):
            return False
        if self.holds_dates:
            return True

        # What is left are long numbers, which are natural for counts and for tiny units.
        if claim == DurationClaim.WEAK or heading_unit(self.heading) in ("ns", "us"):
            return False
        if not self.heading and len(self.cells) == 1:  # too little to go by
            return False
        if all(map(_COMPACT_DATE.fullmatch, self.cells)):
            return True
        if not all(map(_LONG_NUMBER.fullmatch, self.cells)):
            return False
        numbers = [float(cell) for cell in self.cells]
        return timestamp_scale(numbers) is not None


def _is_surely_a_moment(cell: str) -> bool:
    if is_date(cell):
        return True
    return cell.endswith(("m", "M")) and is_moment(cell)
