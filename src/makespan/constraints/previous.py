"""`previous`, `move_costs` and `max_moves`: the plan in force, and what leaving it costs."""

from collections.abc import Mapping, Sequence

import numpy as np

from makespan.constraints.arguments import one_number, per_job
from makespan.constraints.flags import Flag, FlagReader
from makespan.constraints.form import Form, Recorded, from_one, mapping
from makespan.constraints.homes import homes
from makespan.constraints.rule import Rule
from makespan.constraints.values import Measured, Quantity, Rules
from makespan.model.arguments import MAX_MACHINES
from makespan.model.arrays import Indices, Times, filled
from makespan.model.errors import InputError, counted, term
from makespan.model.numbers import Numbers, as_python
from makespan.model.primitives import Moves
from makespan.model.problem_data import ProblemData
from makespan.model.scaling import Scaled, scale
from makespan.model.workload import Workload


class Previous(Rule):
    """A job that is new, or whose machine is gone, has no home and goes anywhere for free.

    Without `previous` no job has a home, so a loop can pass the same `max_moves` from its start.
    """

    argument = "previous"
    further_arguments = ("move_costs", "max_moves")

    _given_costs: Numbers | None = None
    _given_budget: Quantity | None = None

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        self._costs = self._scaled_costs(arguments.get("move_costs"), workload)
        budget = None
        if arguments.get("max_moves") is not None:
            self._given_budget = one_number(arguments["max_moves"], term("max_moves"))
            self._costs = self._costs.capped(self._given_budget)
            budget = self._costs.limits([self._given_budget], term("max_moves")).item()
        _require_no_cost_is_lost(self._costs)

        self.in_force = arguments.get("previous") is not None
        if not self.in_force:
            return
        assert machines is not None
        self._home_of = homes(arguments["previous"], workload)
        jobs = self._at_home_below(machines)
        costs = self._costs.ticks.take(jobs)
        if budget is not None and budget >= int(costs.sum()):
            budget = None  # it would pay for every move
        self._moves = Moves(jobs, self._home_of.take(jobs), costs, budget)

    def _scaled_costs(self, costs: object, workload: Workload) -> Scaled:
        if costs is None:
            return Scaled(filled(workload.jobs, 1).astype(np.int64))
        self._given_costs = per_job(costs, workload, "move_costs", "the move cost", default=1)
        return scale(self._given_costs)

    def _at_home_below(self, machines: int) -> Indices:
        """The jobs whose home is one of the first so many machines."""
        # Without a sign, `NO_HOME` is above every machine.
        has_home = self._home_of.view(np.uint32) < machines
        return has_home.nonzero()[0].astype(np.int32)

    def stated(self) -> Rules:
        if not self.in_force:
            return {}
        jobs = self._at_home_below(MAX_MACHINES)
        machines = self._home_of[jobs]
        rules: Rules = {"previous": dict(zip(jobs.tolist(), machines.tolist(), strict=True))}
        if self._given_costs is not None:
            rules["move_costs"] = Measured(as_python(self._given_costs))
        if self._given_budget is not None:
            rules["max_moves"] = self._given_budget
        return rules

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        return data.replace(moves=self._moves) if len(self._moves.jobs) else data

    def holds(self, assignment: Indices, machines: int) -> bool:
        budget = self._moves.budget
        return budget is None or self._moves.total(assignment) <= budget

    def moved(self, assignment: Indices) -> tuple[Indices, int | float]:
        """The jobs that change machine, and their total cost in the caller's unit."""
        has_left = assignment.take(self._moves.jobs) != self._moves.others
        jobs = self._moves.jobs[has_left]
        if self._given_costs is None:
            return jobs, len(jobs)
        return jobs, self._costs.total(jobs)

    @property
    def label(self) -> str:
        return term("previous" if self._moves.budget is None else "max_moves")


def _require_no_cost_is_lost(costs: Scaled) -> None:
    floats = costs.rounded_from
    if floats is not None and floats[costs.ticks == 0].any():
        raise InputError(
            f"{term('move_costs')} span too wide a range for 64 bits, so the least would count "
            f"as free; to keep a job where it is, use {term('pinned')}"
        )


class PreviousForm(Form[dict[int, int]]):
    """A job that is not new has the number of its machine before, which may be gone."""

    argument = "previous"
    job_key = "previous"
    is_shared = False
    limits_plans = False
    compared_with = "plan before"
    flag = Flag(
        "--previous PLAN",
        "The plan in force, from which few jobs should move; see also --gap.",
        noun="previous machines",
    )

    def job_fields(self) -> Mapping[int, object]:
        return from_one(self.value)

    @classmethod
    def from_json(cls, recorded: Recorded) -> dict[int, int]:
        return recorded.column.machines(may_be_gone=True)

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> dict[int, int]:
        return reader.machines_in(texts[0])

    def moved(self, assignment: Indices, machines: int) -> list[int]:
        """The jobs that have left a machine that is still there."""
        machine_of = assignment.tolist()
        still_there = {job: home for job, home in self.value.items() if home < machines}
        return [job for job, home in still_there.items() if machine_of[job] != home]

    def remark(self, moved_jobs: int) -> str:
        moved = counted(moved_jobs, "job")
        return f"It moves {moved}. Whether fewer moves would do was not verified."


class MoveCostsForm(Form[Measured]):
    """Each job has its cost. What they share is their notation."""

    argument = "move_costs"
    job_key = "move_cost"
    limits_plans = False
    flag = Flag(
        "--move-cost-column COLUMN",
        "Holds what moving each job costs; otherwise 1.",
        noun="move costs",
    )

    def shared(self) -> object:
        return {"notation": self.value.notation}

    def job_fields(self) -> Mapping[int, object]:
        return dict(enumerate(self.value))

    @classmethod
    def from_json(cls, recorded: Recorded) -> Measured:
        shared = mapping(recorded.shared or {}, '"move_costs"')
        costs = [cost for (cost,) in recorded.column.numbers(1)]
        return Measured(costs, shared.get("notation"))

    @classmethod
    def named_columns(cls, text: str) -> Sequence[str]:
        return [text]

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> Measured:
        _require_previous(cls.flag, reader)
        return reader.quantities(texts[0]).measured()


class MaxMovesForm(Form[Quantity]):
    """One number, in the unit of the moves' costs."""

    argument = "max_moves"
    refers_to = ("previous", "move_costs")
    flag = Flag("--max-moves COST", "The most that all moves may cost.", noun="limit on moves")

    @classmethod
    def from_json(cls, recorded: Recorded) -> Quantity:
        return recorded.number(recorded.shared, '"max_moves"')

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> Quantity:
        _require_previous(cls.flag, reader)
        text = texts[0]
        cost_column = reader.typed("move_costs")
        if cost_column is not None:
            return reader.quantities(cost_column).limit(text, cls.flag.name)
        saved_costs = MoveCostsForm.of(reader.rules)
        if saved_costs is not None:
            notation = saved_costs.value.notation
            return reader.amount(text, cls.flag.name, notation, of="the moves' costs")
        costs = f"the moves' costs, without {MoveCostsForm.flag.name},"
        return reader.amount(text, cls.flag.name, "plain", of=costs)


def _require_previous(flag: Flag, reader: FlagReader) -> None:
    if "previous" not in reader.rules:
        raise InputError(
            f"{flag.name} needs the plan that jobs would move from; add --previous PLAN"
        )
