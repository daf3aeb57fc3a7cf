"""`contiguous=True`: machine k takes the k-th run of consecutive jobs."""

from collections.abc import Mapping

from makespan.constraints.flags import Flag, FlagKind
from makespan.constraints.form import SwitchForm
from makespan.constraints.rule import Rule
from makespan.constraints.values import Rules
from makespan.model.arguments import flag
from makespan.model.arrays import Indices, Times
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload


class Contiguous(Rule):
    """The only rule that does not combine with every other."""

    argument = "contiguous"
    default = False
    combines_with = ("max_jobs", "equal_counts", "initial_loads", "speeds", "resources", "level")

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        self.in_force = flag(arguments["contiguous"], "contiguous")

    def stated(self) -> Rules:
        return {"contiguous": self.in_force}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        return data.replace(contiguous=True)

    def holds(self, assignment: Indices, machines: int) -> bool:
        goes_back = assignment[1:] < assignment[:-1]
        return not goes_back.any()


class ContiguousForm(SwitchForm):
    """The rule in files and flags, where it is only on or off."""

    argument = "contiguous"
    since_version = 1
    flag = Flag("--contiguous", "Cut the jobs into runs, in order.", FlagKind.SWITCH)
