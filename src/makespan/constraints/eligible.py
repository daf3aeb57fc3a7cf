"""`eligible={job: machines}`: these jobs go only to these machines. Other jobs go anywhere."""

from collections.abc import Mapping

import numpy as np

from makespan.constraints.arguments import flattened, job_mapping, machine_numbers
from makespan.constraints.flags import Flag, FlagKind, JobColumn
from makespan.constraints.form import ColumnForm
from makespan.constraints.rule import Rule
from makespan.constraints.values import Rules
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InfeasibleError, InputError
from makespan.model.primitives import Pairs, distinct
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload


class Eligible(Rule):
    """A job that may go to every machine is lowered to nothing."""

    argument = "eligible"

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        assert machines is not None
        self._describe = workload.job
        expected = f"{self.label} must map each job to a list of machines"
        references, lists = job_mapping(arguments["eligible"], expected)
        jobs = workload.indices(references, "eligible")
        targets, sources = flattened(lists, expected)
        owners = jobs[sources]

        def label(place: int) -> str:
            return f"a machine that {workload.job(owners.item(place))} is eligible for"

        self._given = distinct(Pairs(owners, machine_numbers(targets, label, machines - 1)))
        choices = np.bincount(self._given.jobs, minlength=workload.jobs)
        self.in_force = len(jobs) > 0
        if self.in_force:
            self._require_listed_once(jobs)
        if not choices[jobs].all():
            stranded = jobs.item(choices[jobs].argmin())
            raise InfeasibleError(f"{workload.job(stranded)} is eligible for no machine")
        restricts = choices[self._given.jobs] < machines
        self._pairs = Pairs(self._given.jobs[restricts], self._given.others[restricts])

    def _require_listed_once(self, jobs: Indices) -> None:
        mentions = np.bincount(jobs)
        if mentions.max() > 1:
            job = self._describe(int(mentions.argmax()))
            raise InputError(f"{self.label} has {job} twice")

    def stated(self) -> Rules:
        jobs, machines = self._given
        machines_of: dict[int, list[int]] = {}
        for job, machine in zip(jobs.tolist(), machines.tolist(), strict=True):
            machines_of.setdefault(job, []).append(machine)
        return {"eligible": machines_of}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        if not len(self._pairs.jobs):
            return data
        pins = data.eligible  # `Pinned` is lowered first, to the same primitive
        if pins is None:
            return data.replace(eligible=self._pairs)
        pin_of = data.unplaced()
        pin_of[pins.jobs] = pins.others
        misplaced = self._misplaced(pin_of)
        if len(misplaced):
            job = self._describe(misplaced.item(0))
            raise InfeasibleError(f"{job} is pinned to a machine that it is not eligible for")
        is_free = pin_of[self._pairs.jobs] < 0
        jobs = np.concatenate((self._pairs.jobs[is_free], pins.jobs))
        machines = np.concatenate((self._pairs.others[is_free], pins.others))
        return data.replace(eligible=Pairs(jobs, machines))

    def holds(self, assignment: Indices, machines: int) -> bool:
        return not len(self._misplaced(assignment))

    def _misplaced(self, assignment: Indices) -> Indices:
        """The jobs that have a machine, but none that they are eligible for."""
        jobs, machines = self._pairs
        is_allowed = assignment < 0
        well_placed = jobs[assignment[jobs] == machines]
        is_allowed[well_placed] = True
        return jobs[~is_allowed[jobs]]


class EligibleForm(ColumnForm[dict[int, list[int]]]):
    """A job that is restricted has a list of machines."""

    argument = "eligible"
    job_key = "eligible"
    flag = Flag(
        "--eligible-column COLUMN",
        "Holds the machines that a job may go to, as in 1,3,5-8.",
        FlagKind.ONCE,
        noun="eligible machines",
    )

    def job_fields(self) -> Mapping[int, object]:
        return {job: [machine + 1 for machine in own] for job, own in self.value.items()}

    @classmethod
    def from_column(cls, column: JobColumn) -> dict[int, list[int]]:
        return column.machine_sets()
