"""`resources={name: (use per job, capacity)}`: a machine's jobs use no more than its capacity."""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from makespan.constraints.arguments import is_scalar, one_number, per_job, per_machine
from makespan.constraints.flags import Flag, FlagKind, FlagReader, QuantityColumn, items, sides
from makespan.constraints.form import Form, Recorded, mapping
from makespan.constraints.rule import Rule
from makespan.constraints.values import Measured, Quantity, Rules
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InfeasibleError, InputError, counted, shown
from makespan.model.loads import add_up
from makespan.model.numbers import as_python
from makespan.model.primitives import Resources
from makespan.model.problem_data import ProblemData
from makespan.model.scaling import scale
from makespan.model.workload import Workload

# One number for all machines, or one for each.
Capacity: TypeAlias = Quantity | list[Quantity]
ResourceTable: TypeAlias = dict[Hashable, tuple[Measured, Capacity]]


class _CheckedResource:
    """One resource as it was given, and in ticks of a scale of its own."""

    def __init__(
        self, name: object, use: object, capacity: object, workload: Workload, machines: int | None
    ) -> None:
        self.label = f"resource {shown(name)}"
        self.given_uses = per_job(use, workload, "resources", f"the use of {self.label}")
        scaled = scale(self.given_uses)
        what = f"the capacity of {self.label}"
        self.capacity: Capacity
        if is_scalar(capacity):
            self.capacity = one_number(capacity, what)
            capacities = [self.capacity]
        elif machines is None:
            raise InputError(f"{what} must be one number, as the machines are still to be counted")
        else:
            self.capacity = capacities = per_machine(capacity, machines, what)
        self.uses = scaled.ticks
        self.limits = scaled.limits(capacities, what)


class ResourceLimits(Rule):
    """A resource that cannot run out is lowered to nothing."""

    argument = "resources"

    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        given = arguments["resources"]
        expected = f"{self.label} must map each name to (use per job, capacity)"
        if not isinstance(given, Mapping):
            raise InputError(f"{expected}, not {shown(given)}")
        self.in_force = bool(given)
        self._by_name: dict[Hashable, _CheckedResource] = {}
        self._binding: list[_CheckedResource] = []
        for name, pair in given.items():
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise InputError(f"{expected}, but has {shown(pair)} for {shown(name)}")
            use, capacity = pair
            resource = _CheckedResource(name, use, capacity, workload, machines)
            if resource.uses.max(initial=0) > resource.limits.max():
                job = workload.job(int(resource.uses.argmax()))
                raise InfeasibleError(f"{job} uses more of {resource.label} than any machine has")
            self._by_name[name] = resource
            if resource.uses.sum() > resource.limits.min():
                self._binding.append(resource)

    def stated(self) -> Rules:
        resources: ResourceTable = {}
        for name, resource in self._by_name.items():
            resources[name] = Measured(as_python(resource.given_uses)), resource.capacity
        return {"resources": resources}

    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        if not self._binding:
            return data
        uses = [resource.uses for resource in self._binding]
        limits = [np.broadcast_to(resource.limits, data.machines) for resource in self._binding]
        labels = tuple(resource.label for resource in self._binding)
        resources = Resources(np.column_stack(uses), np.column_stack(limits), labels)
        return data.replace(resources=resources)

    def holds(self, assignment: Indices, machines: int) -> bool:
        for resource in self._binding:
            used = add_up(resource.uses, assignment, machines)
            if (used > resource.limits).any():
                return False
        return True


class ResourcesForm(Form[ResourceTable]):
    """A list of names and capacities. Each job has a list of its uses, in the same order."""

    argument = "resources"
    job_key = "uses"
    flag = Flag(
        "--resource COLUMN=CAPACITY",
        "A machine's jobs use at most this much, as in memory=80G. Give one capacity, or one for "
        "each machine. Repeatable.",
        FlagKind.REPEATED,
        noun="resources",
    )

    def shared(self) -> object:
        entries = {}
        for key, (uses, capacity) in self.value.items():
            name = str(key)
            if name in entries:
                raise InputError(f"two resources would both be saved as {shown(name)}")
            entries[name] = {"name": name, "capacity": capacity, "notation": uses.notation}
        return list(entries.values())

    def job_fields(self) -> Mapping[int, object]:
        columns = [uses for uses, _ in self.value.values()]
        return dict(enumerate(zip(*columns, strict=True)))

    @classmethod
    def from_json(cls, recorded: Recorded) -> ResourceTable:
        entries = recorded.shared
        if not isinstance(entries, list):
            raise InputError(f'"resources" must be a list, not {shown(entries)}')
        rows = recorded.column.numbers(len(entries))
        resources: ResourceTable = {}
        for position, entry in enumerate(entries):
            fields = mapping(entry, 'each of "resources"')
            name = fields.get("name")
            if not isinstance(name, str) or name in resources:
                raise InputError(f'each of "resources" needs a name of its own, not {shown(name)}')
            uses = Measured([row[position] for row in rows], fields.get("notation"))
            capacity = fields.get("capacity")
            what = f"the capacity of {shown(name)}"
            if isinstance(capacity, list):
                resources[name] = uses, recorded.per_machine(capacity, what)
            else:
                resources[name] = uses, recorded.number(capacity, what)
        return resources

    @classmethod
    def named_columns(cls, text: str) -> Sequence[str]:
        column, _ = sides(text, cls.flag.name)
        return [column]

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> ResourceTable:
        resources: ResourceTable = {}
        for text in texts:
            column, typed = sides(text, cls.flag.name)
            uses = reader.quantities(column, empty="0")
            name = uses.heading() or f"column {column}"
            if name in resources:
                raise InputError(f"{cls.flag.name} names column {shown(name)} twice")
            capacity = _typed_capacity(typed, f"{cls.flag.name} {column}", uses)
            resources[name] = uses.measured(), capacity
        return resources

    def fitted_to(self, machines: int, is_certain: bool) -> ResourceTable:
        fitted: ResourceTable = {}
        for name, (uses, capacity) in self.value.items():
            if isinstance(capacity, list):
                count = len(capacity)
                if count < machines or (is_certain and count > machines):
                    raise InputError(
                        f"{self.flag.name} gives {count:,} capacities of {shown(name)}, but "
                        f"the plan has {counted(machines, 'machine')}"
                    )
                capacity = capacity[:machines]
            fitted[name] = uses, capacity
        return fitted


def _typed_capacity(text: str, flag: str, uses: QuantityColumn) -> Capacity:
    has_thousands = re.search(r"\d,0\d\d", text) and ";" not in text
    if has_thousands:
        raise InputError(f"{flag}: commas separate machines, so write {shown(text)} without")
    if "," not in text and ";" not in text:  # a space separates nothing, as in "1h 30m"
        return uses.limit(text, flag)
    return [uses.limit(item, flag) for item in items(text)]
