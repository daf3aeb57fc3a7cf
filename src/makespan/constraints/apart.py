"""`apart=[[job, ...], ...]`: no two jobs of a group share a machine."""

from collections.abc import Mapping

from makespan._core import keeps_apart
from makespan.constraints.arguments import job_groups, numbered_groups
from makespan.constraints.flags import Flag, FlagKind
from makespan.constraints.form import GroupsForm
from makespan.constraints.rule import Rule
from makespan.constraints.values import Rules
from makespan.model.arrays import Indices, Times
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload


class Apart(Rule):
    """Lowers to conflict groups. They may overlap, and a job that is listed twice counts once."""

    argument = "apart"

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        self._groups = job_groups(arguments["apart"], workload, "apart")
        self.in_force = _has_a_repeat(self._groups.others)

    def stated(self) -> Rules:
        return {"apart": numbered_groups(self._groups)}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        return data.replace(conflicts=self._groups)

    def holds(self, assignment: Indices, machines: int) -> bool:
        return keeps_apart(self._groups.jobs, self._groups.others, assignment, machines)


def _has_a_repeat(numbers: Indices) -> bool:
    """Whether any of these numbers, which rise from 0 or more, comes twice."""
    if len(numbers) < 2:
        return False
    if len(numbers) > numbers.item(-1) + 1:  # the usual case, which needs no pass over them
        return True
    return bool((numbers[1:] == numbers[:-1]).any())


class ApartForm(GroupsForm):
    """Each job has the label of its group."""

    argument = "apart"
    job_key = "apart"
    flag = Flag(
        "--apart-column COLUMN",
        "Jobs with one value go to different machines.",
        FlagKind.ONCE,
        noun="groups to keep apart",
    )
