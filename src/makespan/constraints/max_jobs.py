"""`max_jobs=k`: no machine gets more than k jobs."""

from collections.abc import Mapping, Sequence

from makespan._core import count_range
from makespan.constraints.flags import Flag, FlagKind, FlagReader
from makespan.constraints.form import Form, Recorded
from makespan.constraints.rule import Rule
from makespan.constraints.values import Rules
from makespan.model.arguments import whole_number
from makespan.model.arrays import MAX_TIME, Indices, Times, filled
from makespan.model.errors import InfeasibleError, counted, term
from makespan.model.primitives import Cardinality
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload


class MaxJobs(Rule):
    """Lowers to limits on each machine's number of jobs, unless it is too high to bind."""

    argument = "max_jobs"
    methods = ("list", "lpt")
    least = 0

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        jobs = workload.jobs
        self._limit = whole_number(arguments["max_jobs"], term("max_jobs"), 1, MAX_TIME)
        self.most = min(jobs, self._limit)
        if machines is not None and jobs > machines * self.most:
            fleet = counted(machines, "machine")
            raise InfeasibleError(f"{jobs} jobs do not fit on {fleet} with {self.label}")

    def stated(self) -> Rules:
        return {"max_jobs": self._limit}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        if self.least == 0 and self.most == data.jobs:
            return data
        counts = filled(data.jobs, 1)
        min_jobs = filled(data.machines, self.least)
        max_jobs = filled(data.machines, self.most)
        return data.replace(cardinality=Cardinality(counts, min_jobs, max_jobs, self.label))

    def holds(self, assignment: Indices, machines: int) -> bool:
        least, most = count_range(assignment, machines)
        return self.least <= least and most <= self.most

    @property
    def label(self) -> str:
        return term("max_jobs", self.most)


class MaxJobsForm(Form[int]):
    """One whole number."""

    argument = "max_jobs"
    since_version = 1
    flag = Flag("--max-jobs N", "At most N jobs on a machine.", FlagKind.WHOLE_NUMBER)

    @classmethod
    def from_json(cls, recorded: Recorded) -> int:
        return whole_number(recorded.shared, '"max_jobs"', 0, 2**63)

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> int:
        return int(texts[0])
