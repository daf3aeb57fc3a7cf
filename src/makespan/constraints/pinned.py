"""`pinned={job: machine}`: these jobs go to these machines."""

from collections.abc import Mapping

import numpy as np

from makespan.constraints.arguments import job_mapping
from makespan.constraints.flags import Flag, JobColumn
from makespan.constraints.form import ColumnForm, from_one
from makespan.constraints.rule import Rule
from makespan.constraints.values import Rules
from makespan.model.arguments import whole_number
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InfeasibleError
from makespan.model.primitives import Pairs
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload


class Pinned(Rule):
    """A pinned job is one that is eligible for a single machine."""

    argument = "pinned"

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        assert machines is not None
        expected = f"{self.label} must be a mapping from job to machine"
        references, targets = job_mapping(arguments["pinned"], expected)
        jobs = workload.indices(references, "pinned")
        pins: dict[int, int] = {}
        for job, machine in zip(jobs.tolist(), targets, strict=True):
            if type(machine) is not int or not 0 <= machine < machines:
                label = f"the machine that {workload.job(job)} is pinned to"
                machine = whole_number(machine, label, 0, machines - 1)
            if pins.setdefault(job, machine) != machine:
                raise InfeasibleError(f"{workload.job(job)} is pinned to two machines")
        pinned_jobs = np.fromiter(pins, np.int32)
        their_machines = np.fromiter(pins.values(), np.int32)
        self._pins = Pairs(pinned_jobs, their_machines)
        self.in_force = bool(pins)

    def stated(self) -> Rules:
        jobs, machines = self._pins
        return {"pinned": dict(zip(jobs.tolist(), machines.tolist(), strict=True))}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        return data.replace(eligible=self._pins)

    def holds(self, assignment: Indices, machines: int) -> bool:
        return np.array_equal(assignment[self._pins.jobs], self._pins.others)


class PinnedForm(ColumnForm[dict[int, int]]):
    """A pinned job has the number of its machine."""

    argument = "pinned"
    job_key = "pin"
    since_version = 1
    flag = Flag("--pin-column COLUMN", "Holds the machine of some jobs, from 1.", noun="pins")

    def job_fields(self) -> Mapping[int, object]:
        return from_one(self.value)

    @classmethod
    def from_column(cls, column: JobColumn) -> dict[int, int]:
        return column.machines()
