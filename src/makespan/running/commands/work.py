"""What a run of commands has to do, also when it continues an earlier one."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from makespan.api import solve
from makespan.model.errors import InfeasibleError, InputError, NoPlanError
from makespan.plans.plan import Plan
from makespan.readers.formats.run_log import JobKey


@dataclass(frozen=True)
class Work:
    """A plan, with what the dispatcher and the log need to know of its jobs.

    Attributes:
        has_estimates: False if nothing is known of the durations, so that all were taken as equal.
        done: The machine of each job that has succeeded before, by index.
    """

    plan: Plan
    jobs: Sequence[JobKey]
    noise: float
    has_estimates: bool
    done: Mapping[int, int] = field(default_factory=dict)

    def after(self, succeeded: Mapping[JobKey, int]) -> "Work":
        """What is left once these jobs have succeeded on these machines."""
        done = {index: succeeded[job] for index, job in enumerate(self.jobs) if job in succeeded}
        if not done:
            return self
        return replace(self, plan=_plan_for_the_rest(self.plan, done), done=done)


def job_keys(names: Iterable[str]) -> list[JobKey]:
    """How the log refers to each job."""
    seen: Counter[str] = Counter()
    keys = []
    for name in names:
        seen[name] += 1
        keys.append(JobKey(name, seen[name]))
    return keys


def _plan_for_the_rest(plan: Plan, done: Mapping[int, int]) -> Plan:
    """A plan of all jobs in which those that are done take no time, and stay where they ran.

    The rules speak of the whole run, so a job that is done still ties its group to its machine,
    and still counts towards that machine's limits. Setups have to be paid again.
    """
    if "contiguous" in plan.rules:  # it takes no pins, and its jobs hardly move
        return plan
    durations = plan.durations.copy()
    durations[list(done)] = 0
    rules = {name: rule for name, rule in plan.rules.items() if name != "deadline"}
    if "setups" in rules:
        rules["setups"] = [
            (cost, [job for job in jobs if job not in done]) for cost, jobs in rules["setups"]
        ]
    pins = {job: machine for job, machine in done.items() if machine < plan.machines}
    rules["pinned"] = rules.get("pinned", {}) | pins
    try:
        rest = solve(durations, plan.machines, **rules)
    except (InfeasibleError, NoPlanError):
        if all(plan.schedule.assignment[job] == machine for job, machine in pins.items()):
            return plan
        raise InputError(
            "--resume: found no plan that keeps the rules together with the jobs that have run; "
            "give the same machines and rules as before, or start a new run"
        ) from None
    return replace(Plan.of(rest), notation=plan.notation)
