"""What a column's heading and first cells say about whether it holds the durations."""

import re
from functools import cached_property
from itertools import pairwise

from makespan.cells.moments import is_date, is_daytime, is_moment, timestamp_scale
from makespan.cells.parsing import is_duration
from makespan.readers.table import SAMPLE, Table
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

_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{4}|\d{6})?")
_OF_JOBS = words("job jobs task tasks item items batch unit run repeat")
# Beside the second word, the first is no unit: a minimum, a height.
_OPPOSITES = {"min": {"max"}, "h": {"w", "width"}}


class Candidate:
    """One column. `claim` runs from 3, for a time, down to -1, for one that is never chosen."""

    def __init__(self, table: Table, index: int) -> None:
        self.index = index
        self.heading = table.headings[index] if table.headings else ""
        self.words = words(self.heading)
        self.cells = [cell for cell in map(str.strip, table.columns[index][:SAMPLE]) if cell]
        self.numbers = sum(map(is_duration, self.cells))
        self.is_numeric = 2 * self.numbers >= len(self.cells) > 0
        self.is_code = any(re.fullmatch(r"0\d+", cell) for cell in self.cells)  # such as 0042
        self.claim = duration_claim(self.heading)
        if self.claim == 1 and any(
            _OPPOSITES[word] & words(heading)
            for word in self.words & _OPPOSITES.keys()
            for heading in table.headings or []
        ):
            self.claim = DurationClaim.UNKNOWN
        is_log = (
            self.words == {"time"} and is_daytime(self.cells) and self.cells == sorted(self.cells)
        )
        if is_log:  # it could as well be when each job ran
            self.claim = DurationClaim.UNKNOWN
        has_headings = any(table.headings or ())
        is_plain_list = len(table.columns) == 1 and not has_headings
        is_frame_index = has_headings and index == 0 and self.words <= {"unnamed"}
        if (is_frame_index and self.counts_up) or (not is_plain_list and self._holds_timestamps()):
            self.claim = DurationClaim.NEVER
        self.is_code |= is_frame_index

    @cached_property
    def counts_up(self) -> bool:
        """Whether the cells are whole numbers that rise, as the rows of a data frame do."""
        return self._steps is not None and all(step > 0 for step in self._steps)

    @property
    def is_serial(self) -> bool:
        """Whether three or more cells count up by one."""
        return self._steps is not None and len(self._steps) > 1 and set(self._steps) == {1}

    @property
    def is_secondary(self) -> bool:
        """Whether it says how many there are of a job, or how much of a machine it takes."""
        return self.claim <= 1 and (self.is_quantity or bool(self.words & RESOURCE_WORDS))

    @property
    def is_quantity(self) -> bool:
        """Whether the heading could say how many there are of a job. "line count" does not."""
        things = self.words - QUANTITY_WORDS - _OF_JOBS
        return bool(self.words & QUANTITY_WORDS) and not ("count" in self.words and things)

    @cached_property
    def holds_dates(self) -> bool:
        """Whether the cells are dates, or times with AM or PM, which are never durations."""
        return bool(self.cells) and all(
            is_date(cell) or (cell[-1] in "mM" and is_moment(cell)) for cell in self.cells
        )

    @cached_property
    def _steps(self) -> list[int] | None:
        if not self.cells or not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in self.cells):
            return None
        return [int(second) - int(first) for first, second in pairwise(self.cells)]

    def _holds_timestamps(self) -> bool:
        """Under a heading as vague as "time", the cells may be points in time."""
        if not self.cells or self.claim in (-1, 2) or self.words & (DURATION_WORDS | SIZE_WORDS):
            return False
        if self.holds_dates:
            return True
        if (
            self.claim == 1
            or heading_unit(self.heading) in ("ns", "us")
            or (not self.heading and len(self.cells) < 2)
        ):
            return False
        if all(map(_COMPACT_DATE.fullmatch, self.cells)):
            return True
        is_bare = all(re.fullmatch(r"[0-9]{10,19}(?:\.[0-9]+)?", cell) for cell in self.cells)
        return is_bare and timestamp_scale(list(map(float, self.cells))) is not None
