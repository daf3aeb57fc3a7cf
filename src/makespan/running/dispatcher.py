"""`Dispatcher`: the public face of the dispatching policy."""

from collections.abc import Hashable

import numpy as np

from makespan.constraints.statement import statement_of
from makespan.model.arguments import non_negative, whole_number
from makespan.model.errors import InputError, shown, term
from makespan.model.problem_data import ProblemData
from makespan.model.schedule import Packing, Schedule
from makespan.model.workload import Workload
from makespan.running.dispatch.policy import Policy
from makespan.solver.objectives.request import Request

DEFAULT_NOISE = 0.2  # about what two runs of one test suite differ by on a quiet machine
_MOST_NOISE = 10.0  # a factor of 22,000 either way; more is a percentage, or a mistake


class Dispatcher:
    """Decides what each machine does next, while a plan is being run.

    It starts from the plan and learns from the times that it is told. Where a machine falls
    behind, it moves jobs to others if that is expected to help, counting speeds and the setups
    that are already paid. What runs in the end keeps every rule of the plan.

    It has no clock, thread or I/O of its own. Threads that share one must hold a lock.

    >>> from makespan import solve
    >>> dispatcher = Dispatcher(solve({"a": 4, "b": 2, "c": 1, "d": 1}, 2))
    >>> dispatcher.take(0, now=0), dispatcher.take(1, now=0)
    ('a', 'b')
    >>> dispatcher.take(0, now=1)  # a took far less than was thought, and b is still running
    'c'

    Args:
        plan: From `solve`, `fewest_machines` or `load`.
        noise: How far the durations may be off: the standard deviation of log(actual / estimate).
            At 0 the plan runs as it is, for as long as the times bear it out.
    """

    def __init__(self, plan: Schedule | Packing, *, noise: float = DEFAULT_NOISE) -> None:
        schedule = schedule_of(plan)
        self._policy = policy_for(schedule, noise)
        self._names = schedule._names
        self._machines = len(schedule.loads)
        self._now = 0.0

    def take(self, machine: int, now: float) -> Hashable | None:
        """The next job for a machine that is free, or None if it is done for good.

        Every machine must ask at the start, or when its initial load is done, and again after each
        job until it gets None. Each job is handed out once, by its name or else by its index.

        Args:
            machine: Its number, from 0.
            now: The time since the start, in any unit. It need not be that of the durations.
        """
        machine = whole_number(machine, "machine", 0, self._machines - 1)
        # Threads may report their times a little out of order.
        self._now = max(self._now, non_negative(now, "now"))
        job = self._policy.take(machine, self._now)
        if job is None or self._names is None:
            return job
        return self._names[job]


def schedule_of(plan: object) -> Schedule:
    """The schedule of either kind of plan."""
    if isinstance(plan, Packing):
        return plan.schedule
    if isinstance(plan, Schedule):
        return plan
    raise InputError(f"plan must be a Schedule or a Packing, not {shown(plan)}")


def checked_noise(noise: object) -> float:
    """The noise as a float."""
    value = non_negative(noise, term("noise"))
    if value > _MOST_NOISE:
        raise InputError(f"{term('noise')} must be at most {_MOST_NOISE:g}; for 30%, give 0.3")
    return value


def policy_for(schedule: Schedule, noise: object) -> Policy:
    """The policy for a plan."""
    return Policy(problem_of(schedule), schedule.assignment, checked_noise(noise))


def problem_of(schedule: Schedule) -> ProblemData:
    """The problem that a schedule solves, with its rules lowered to primitives."""
    statement = statement_of(schedule)
    machines = len(schedule.loads)
    if machines == 0:  # a packing of no jobs
        return ProblemData(np.zeros(0, np.int64), 0)
    rules = {name: value for name, value in statement.rules.items() if name != "deadline"}
    request = Request(Workload(statement.durations), machines, "auto", rules)
    return request.lowered(machines)
