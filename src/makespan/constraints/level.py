"""`level=True`: after the makespan and the moves, minimise the other loads, largest first."""

from collections.abc import Mapping

from makespan.constraints.flags import Flag, FlagKind
from makespan.constraints.form import SwitchForm
from makespan.constraints.rule import Rule
from makespan.constraints.values import Rules
from makespan.model.arguments import flag
from makespan.model.arrays import Times
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload


class Level(Rule):
    """A rule that adds an objective and forbids no plan, so it needs no primitive."""

    argument = "level"
    default = False

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        self.in_force = flag(arguments["level"], "level")

    def stated(self) -> Rules:
        return {"level": self.in_force}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        return data


class LevelForm(SwitchForm):
    """The rule in files and flags, where it is only on or off."""

    argument = "level"
    limits_plans = False
    flag = Flag("--level", "Also even out the machines that do not finish last.", FlagKind.SWITCH)

    def remark(self, moved_jobs: int) -> str:
        return "Whether its loads could be more level was not verified."
