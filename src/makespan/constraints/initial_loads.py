"""`initial_loads=[...]`: each machine starts with work that counts toward its load."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from makespan.constraints.flags import Flag, FlagReader, items
from makespan.constraints.form import CsvColumns, CsvReader, Form, Recorded
from makespan.constraints.rule import Rule
from makespan.constraints.values import Quantity, Rules
from makespan.model.arrays import Indices, Times
from makespan.model.jobs import as_column, wrong_length
from makespan.model.loads import Charge, Stage
from makespan.model.numbers import as_python, checked_numbers
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload

_CSV_HEADING = "plan:initial load"


class InitialLoads(Rule):
    """The loads share the durations' scale, so that 0.1 and 0.2 tie with a load of 0.3."""

    argument = "initial_loads"
    methods = ("list", "lpt")
    changes_loads = True

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        assert machines is not None
        column = as_column(arguments["initial_loads"], self.label)
        self._loads = checked_numbers(column, lambda machine: f"{self.label}[{machine}]")
        if len(self._loads) != machines:
            raise wrong_length(self.label, len(self._loads), machines, "machine")
        self._place = workload.add_times(self._loads, self.argument)

    def stated(self) -> Rules:
        return {"initial_loads": list(as_python(self._loads))}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        loads = ticks[self._place]
        return data.replace(initial=loads) if loads.any() else data

    def charge(self, assignment: Indices) -> Charge:
        machines = np.arange(len(self._loads), dtype=np.int32)
        places = np.arange(self._place.start, self._place.stop, dtype=np.int32)
        return Charge(Stage.INITIAL_LOAD, places, machines)


class InitialLoadsForm(Form[list[Quantity]]):
    """A list of times. A CSV plan shows them anyway, as its first jobs start late."""

    argument = "initial_loads"
    since_version = 1
    counts_machines = True
    flag = Flag("--initial-loads A,B,...", "The work that each machine has now, at speed 1.")

    @classmethod
    def from_json(cls, recorded: Recorded) -> list[Quantity]:
        return recorded.per_machine(recorded.shared, '"initial_loads"')

    def kept_in_csv(self) -> list[Quantity]:
        return self.value

    def csv_columns(self, assignment: list[int], as_time: Callable[[Quantity], str]) -> CsvColumns:
        texts = [as_time(load) for load in self.value]
        return {_CSV_HEADING: [texts[machine] for machine in assignment]}

    @classmethod
    def from_csv(cls, reader: CsvReader) -> list[Quantity] | None:
        if not reader.has(_CSV_HEADING):
            return None
        return reader.per_machine(_CSV_HEADING, idle=0)

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> list[Quantity]:
        return [reader.duration(load, cls.flag.name) for load in items(texts[0])]
