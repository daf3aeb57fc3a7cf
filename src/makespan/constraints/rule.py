"""What every rule provides to the solver."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

from makespan.constraints.values import Rules
from makespan.model.arrays import Indices, Times
from makespan.model.errors import term
from makespan.model.loads import Charge, Loads
from makespan.model.problem_data import ProblemData
from makespan.model.speeds import Speeds
from makespan.model.workload import Workload


class Rule(ABC):
    """One keyword argument of `solve` or `fewest_machines`, checked.

    A rule keeps nothing that the caller could change later.

    Attributes:
        argument: The keyword.
        further_arguments: Other keywords that the rule reads. Each is None by default.
        default: Its value when the caller leaves it out.
        methods: The published heuristics that honour the rule. `auto` and `exact` always do.
        changes_loads: Whether it has a `charge` or `speeds`.
        in_force: False where the value, such as an empty list, asks for nothing.
        speeds: What the rule divides the loads by.
    """

    argument: ClassVar[str]
    further_arguments: ClassVar[tuple[str, ...]] = ()
    default: ClassVar[object] = None
    methods: ClassVar[tuple[str, ...]] = ()
    changes_loads: ClassVar[bool] = False
    in_force = True
    speeds: Speeds | None = None

    @abstractmethod
    def __init__(
        self, arguments: Mapping[str, object], workload: Workload, machines: int | None
    ) -> None:
        """Check `arguments[self.argument]`, and raise `InputError` if it is bad."""

    @abstractmethod
    def stated(self) -> Rules:
        """Its keywords as a plan keeps them: the caller's own numbers, with jobs by index.

        Nothing is merged or scaled, so that a certificate holds for the problem as it was given.
        """

    @abstractmethod
    def lower(self, data: ProblemData, ticks: Times) -> ProblemData:
        """`data` with the primitives that express this rule.

        `ticks` has the workload's times as the solver's integers: first the durations, then what
        the rules added by `Workload.add_times`.
        """

    def holds(self, assignment: Indices, machines: int) -> bool:
        """The last check on a plan, made without the primitives or any search code."""
        return True

    def charge(self, assignment: Indices) -> Charge | None:
        """What the rule adds to the loads of this plan."""
        return None

    @property
    def label(self) -> str:
        """How a message refers to the rule."""
        return term(self.argument)


def loads_under(
    rules: Sequence[Rule], workload: Workload, assignment: Indices, machines: int
) -> Loads:
    """The loads of a plan, with the share of each rule."""
    charges = []
    speeds = None
    for rule in rules:
        charge = rule.charge(assignment)
        if charge is not None:
            charges.append(charge)
        if rule.speeds is not None:
            speeds = rule.speeds
    return Loads(workload.scaled, assignment, machines, charges, speeds)
