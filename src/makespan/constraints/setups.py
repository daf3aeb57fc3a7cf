"""`setups=[(cost, jobs), ...]`: a machine pays a cost once if it gets any of those jobs."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from makespan.constraints.arguments import as_list, flattened, numbered_groups
from makespan.constraints.flags import Flag, FlagKind, FlagReader, QuantityColumn, sides
from makespan.constraints.form import (
    LIBRARY_VERSION,
    CsvColumns,
    CsvReader,
    Form,
    Recorded,
    mapping,
)
from makespan.constraints.rule import Rule
from makespan.constraints.values import Groups, Labelled, Quantity, Rules, labels_by_job, overlap
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InputError, shown
from makespan.model.loads import Charge, Stage, paid_setups
from makespan.model.numbers import Numbers, as_python, checked_numbers
from makespan.model.primitives import Pairs, Setups, distinct
from makespan.model.problem_data import ProblemData
from makespan.model.workload import Workload

# Each setup's cost, and the jobs that need it.
SetupList: TypeAlias = Labelled[tuple[Quantity, list[int]]]

_LABEL_HEADING = "plan:setup"
_COST_HEADING = "plan:setup cost"


class SetupCosts(Rule):
    """The setups of one call. A job may need several.

    Their costs are added to the workload's times, so that they become integers by the same factor
    as the durations.
    """

    argument = "setups"
    changes_loads = True

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        costs, members = self._costs_and_members(arguments["setups"])
        expected = f"the jobs of a setup in {self.label} must be a list"
        # Two parallel lists, with an entry for each pair of a job and a setup that it needs.
        references, setup_numbers = flattened(members, expected)
        jobs = workload.indices(references, "setups")
        self._given = Pairs(jobs, setup_numbers)
        self._costs = checked_numbers(costs, lambda number: f"the cost of setup {number}")

        # The solver gets only the setups that have jobs, numbered afresh.
        is_used = np.bincount(setup_numbers, minlength=len(costs)) > 0
        new_number = is_used.cumsum(dtype=np.int32) - np.int32(1)
        self._needs = distinct(Pairs(jobs, new_number[setup_numbers]))
        self.in_force = len(jobs) > 0
        if self.in_force:
            used_costs = _chosen(self._costs, np.flatnonzero(is_used))
            self._cost_slice = workload.add_times(used_costs, self.argument)

    def _costs_and_members(self, setups: object) -> tuple[list[object], list[object]]:
        expected = f"{self.label} must be a list of (cost, jobs) pairs"
        costs, members = [], []
        for pair in as_list(setups, expected):
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise InputError(f"{expected}, but has {shown(pair)}")
            cost, jobs = pair
            costs.append(cost)
            members.append(jobs)
        return costs, members

    def stated(self) -> Rules:
        costs = as_python(self._costs)
        groups = numbered_groups(self._given)
        # A group's label is its setup's number, counted from 1.
        used_costs = [costs[int(label) - 1] for label in groups.labels]
        return {"setups": _with_costs(groups, used_costs)}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        costs = ticks[self._cost_slice]
        if not costs.any():
            return data
        return data.replace(setups=Setups(self._needs.jobs, self._needs.others, costs))

    def charge(self, assignment: Indices) -> Charge:
        setups, machines = paid_setups(self._needs, assignment)
        # A charge refers to each cost by its index among the workload's times.
        return Charge(Stage.SETUPS, setups + np.int32(self._cost_slice.start), machines)


def _chosen(costs: Numbers, places: Times) -> Numbers:
    """The costs at these indices."""
    if isinstance(costs, list):
        return [costs[place] for place in places]
    return costs[places]


def _with_costs(groups: Groups, costs: Sequence[Quantity]) -> SetupList:
    setups = zip(costs, groups, strict=True)
    return Labelled(dict(zip(groups.labels, setups, strict=True)))


class SetupsForm(Form[SetupList]):
    """Setups in files and flags: each job has the label of its setup, and each label has a cost.

    A CSV plan needs both, or its setups would be taken for initial loads.
    """

    argument = "setups"
    job_key = "setup"
    needs_csv_columns = True
    flag = Flag(
        "--setup COLUMN=COST_COLUMN",
        "A machine pays the cost once for all its jobs with one value in COLUMN.",
        FlagKind.ONCE,
        noun="setups",
    )

    def _members(self) -> dict[str, list[int]]:
        return {label: jobs for label, (_, jobs) in self.value.by_label().items()}

    def version(self) -> int:
        return LIBRARY_VERSION if overlap(self._members().values()) else self.since_version

    def shared(self) -> dict[str, Quantity]:
        return {label: cost for label, (cost, _) in self.value.by_label().items()}

    def job_fields(self) -> Mapping[int, object]:
        return labels_by_job(self._members())

    @classmethod
    def from_json(cls, recorded: Recorded) -> SetupList:
        costs = mapping(recorded.shared or {}, '"setups"')
        setups = {}
        for label, jobs in recorded.column.groups().by_label().items():
            cost = recorded.number(costs.get(label), f"the cost of setup {shown(label)}")
            setups[label] = cost, jobs
        # In the plan's own order, since a sum of floats depends on it.
        return Labelled({label: setups[label] for label in costs if label in setups})

    def kept_in_csv(self) -> SetupList:
        """A row has room for one setup, so each job keeps only its first."""
        kept = {}
        have_a_setup: set[int] = set()
        for label, (cost, jobs) in self.value.by_label().items():
            own = [job for job in jobs if job not in have_a_setup]
            have_a_setup.update(own)
            if own:
                kept[label] = cost, own
        return Labelled(kept)

    def csv_columns(self, assignment: list[int], as_time: Callable[[Quantity], str]) -> CsvColumns:
        labels = [""] * len(assignment)
        costs = [""] * len(assignment)
        for label, (cost, jobs) in self.value.by_label().items():
            cost_text = as_time(cost)
            for job in jobs:
                labels[job] = label
                costs[job] = cost_text
        return {_LABEL_HEADING: labels, _COST_HEADING: costs}

    @classmethod
    def from_csv(cls, reader: CsvReader) -> SetupList | None:
        if not reader.has(_LABEL_HEADING) and not reader.has(_COST_HEADING):
            return None
        groups = reader.groups(_LABEL_HEADING)
        return _with_costs(groups, reader.per_group(_COST_HEADING, groups, "setup"))

    @classmethod
    def named_columns(cls, text: str) -> Sequence[str]:
        return sides(text, cls.flag.name)

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> SetupList:
        """A setup's cost may stand beside each of its jobs, or beside only some."""
        label_name, cost_name = sides(texts[0], cls.flag.name)
        labels = reader.column(label_name)
        groups = labels.groups()
        column = reader.quantities(cost_name, empty="0")
        cost_of_job = column.measured()
        is_stated = reader.column(cost_name).filled()

        costs = []
        for label, jobs in groups.by_label().items():
            jobs_with_cost = [job for job in jobs if is_stated[job]]
            if not jobs_with_cost:
                raise column.error(jobs[0], f"leaves the setup {shown(label)} without a cost")
            cost = _agreed_cost(label, jobs_with_cost, cost_of_job, column)
            costs.append(column.as_duration(cost, cls.flag.name))
        for job, has_setup in enumerate(labels.filled()):
            if cost_of_job[job] and not has_setup:
                raise column.error(job, f"is a cost, but column {shown(label_name)} names no setup")
        return _with_costs(groups, costs)


def _agreed_cost(
    label: str, jobs: list[int], cost_of_job: list[Quantity], column: QuantityColumn
) -> Quantity:
    """The cost that stands beside each of these jobs. It is an error if two differ."""
    first = jobs[0]
    for job in jobs:
        if cost_of_job[job] != cost_of_job[first]:
            complaint = f"is not the cost that {column.place(first)} gives {shown(label)}"
            raise column.error(job, complaint)
    return cost_of_job[first]
