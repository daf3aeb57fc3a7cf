"""`equal_counts=True`: the machines' numbers of jobs differ by at most one."""

from collections.abc import Mapping

from makespan.constraints.flags import Flag, FlagKind
from makespan.constraints.form import SwitchForm
from makespan.constraints.max_jobs import MaxJobs
from makespan.constraints.values import Rules
from makespan.model.arguments import flag
from makespan.model.errors import term
from makespan.model.workload import Workload


class EqualCounts(MaxJobs):
    """No limit on job counts is tighter, so this one replaces that of `max_jobs`."""

    argument = "equal_counts"
    default = False

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        assert machines is not None
        self.in_force = flag(arguments["equal_counts"], "equal_counts")
        self.least, left_over = divmod(workload.jobs, machines)
        self.most = self.least + 1 if left_over else self.least

    def stated(self) -> Rules:
        return {"equal_counts": self.in_force}

    @property
    def label(self) -> str:
        return term("equal_counts")


class EqualCountsForm(SwitchForm):
    """The rule in files and flags, where it is only on or off."""

    argument = "equal_counts"
    since_version = 1
    flag = Flag("--equal-counts", "Job counts differ by 0 or 1.", FlagKind.SWITCH)
