"""`together=[[job, ...], ...]`: the jobs of each group share a machine."""

from collections.abc import Mapping

from makespan.constraints.arguments import job_groups, numbered_groups
from makespan.constraints.flags import Flag
from makespan.constraints.form import GroupsForm
from makespan.constraints.rule import Rule
from makespan.constraints.values import Rules
from makespan.model.arrays import Indices, Times
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload


class Together(Rule):
    """Groups may overlap. Presolve merges each into one job."""

    argument = "together"

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        self._groups = job_groups(arguments["together"], workload, "together")
        numbers = self._groups.others
        self._shares_with_next = numbers[1:] == numbers[:-1]
        self.in_force = bool(self._shares_with_next.any())

    def stated(self) -> Rules:
        return {"together": numbered_groups(self._groups)}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        return data.replace(together=self._groups)

    def holds(self, assignment: Indices, machines: int) -> bool:
        placed = assignment[self._groups.jobs]
        is_with_next = placed[1:] == placed[:-1]
        return bool(is_with_next[self._shares_with_next].all())


class TogetherForm(GroupsForm):
    """Each job has the label of its group."""

    argument = "together"
    job_key = "group"
    since_version = 1
    flag = Flag("--group-column COLUMN", "Jobs with one value share a machine.", noun="groups")
