"""`speeds=[...]`: machine i finishes at its load divided by `speeds[i]`."""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from makespan.constraints.arguments import per_machine
from makespan.constraints.flags import Flag, FlagReader, items
from makespan.constraints.form import CsvColumns, CsvReader, Form, Recorded
from makespan.constraints.json_numbers import read_number
from makespan.constraints.rule import Rule
from makespan.constraints.values import Quantity, Rules
from makespan.model.arrays import MAX_TIME, Times, numbered_values
from makespan.model.errors import InputError, shown
from makespan.model.problem_data import ProblemData
from makespan.model.speeds import Speeds, speeds_from
from makespan.model.workload import Workload

# This range keeps the exact arithmetic on speeds short.
_FASTEST = 1e30
_SLOWEST = 1 / _FASTEST
_TYPED_SPEED = r"(?=[0.,]*[1-9])\d*[.,]?\d+(e[+-]?\d+)?"  # some digit must not be 0
_CSV_HEADING = "plan:speed (work/time)"


class MachineSpeeds(Rule):
    """Equal speeds only change the unit of the results, so they are lowered to nothing."""

    argument = "speeds"
    changes_loads = True
    speeds: Speeds

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        assert machines is not None
        self._given = per_machine(arguments["speeds"], machines, self.label)
        distinct, place_of_machine = numbered_values(self._given)
        for speed in distinct:
            if not _SLOWEST <= speed <= _FASTEST:
                raise self._out_of_range(speed)
        self.speeds = speeds_from([_ratio(speed) for speed in distinct], place_of_machine)

    def _out_of_range(self, speed: Quantity) -> InputError:
        must = "be from 1e-30 to 1e30" if speed else "be positive"
        machine = self._given.index(speed)
        return InputError(f"{self.label}[{machine}] must {must}, not {shown(speed)}")

    def stated(self) -> Rules:
        return {"speeds": self._given}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        if len(self.speeds.floats) == 1:
            return data
        # The search adds up to a whole load to a slow machine, to give all machines one capacity.
        if int(ticks.sum()) > MAX_TIME // 2:
            raise InputError(
                f"with {self.label}, the total must be below 2**62; use a coarser unit"
            )
        return data.replace(speeds=self.speeds)


def _ratio(speed: Quantity) -> tuple[int, int]:
    """A float counts as the decimal that it prints as, which is what a saved plan holds."""
    if not isinstance(speed, float):
        return speed.as_integer_ratio()
    text = repr(speed)
    if "e" in text:
        return Decimal(text).as_integer_ratio()
    units, _, places = text.partition(".")  # which is quicker than a Decimal
    return int(units + places), 10 ** len(places)


class SpeedsForm(Form[list[Quantity]]):
    """A list of numbers. Without them, the times of a CSV plan would look wrong."""

    argument = "speeds"
    counts_machines = True
    needs_csv_columns = True
    flag = Flag("--speeds A,B,...", "How fast each machine is.")

    @classmethod
    def from_json(cls, recorded: Recorded) -> list[Quantity]:
        speeds = recorded.per_machine(recorded.shared, '"speeds"')
        if not all(_SLOWEST <= speed <= _FASTEST for speed in speeds):
            raise InputError('each number in "speeds" must be from 1e-30 to 1e30')
        return speeds

    def kept_in_csv(self) -> list[Quantity]:
        return self.value

    def csv_columns(self, assignment: list[int], as_time: Callable[[Quantity], str]) -> CsvColumns:
        texts = [_csv_text(speed) for speed in self.value]
        return {_CSV_HEADING: [texts[machine] for machine in assignment]}

    @classmethod
    def from_csv(cls, reader: CsvReader) -> list[Quantity] | None:
        if not reader.has(_CSV_HEADING):
            return None
        speeds = reader.per_machine(_CSV_HEADING, idle=1)
        if 0 in speeds:
            raise InputError(f"the speeds in column {shown(_CSV_HEADING)} must be above 0")
        return speeds

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> list[Quantity]:
        return list(parse_speeds(texts[0]))


def _csv_text(speed: Quantity) -> str:
    return str(float(speed) if isinstance(speed, Fraction) else speed)


def parse_speeds(text: str) -> list[int | float | Decimal]:
    """The speeds in a text such as 1,1,2.5."""
    speeds = []
    for item in items(text):
        if not re.fullmatch(_TYPED_SPEED, item.strip(), re.IGNORECASE):
            raise InputError(f"--speeds: {shown(item)} is not a number above 0, such as 1.5")
        speeds.append(read_number(item.strip().replace(",", ".")))
    return speeds
