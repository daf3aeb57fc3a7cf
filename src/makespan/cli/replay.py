"""A saved plan as the input of `makespan solve`, and one machine's share of a plan."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from makespan.api import METHODS, fewest_machines, solve
from makespan.cells.text import counted
from makespan.checker.instance import Allocation
from makespan.checker.rules import violations
from makespan.cli.output import note
from makespan.cli.planning import SEARCH_KEYS, binding, in_users_words
from makespan.cli.reading import Flags
from makespan.cli.rule_flags import RULE_FLAGS, flag, given
from makespan.model.arrays import Indices
from makespan.model.errors import InputError, NoPlanError
from makespan.plans.plan import Plan, timeline
from makespan.plans.saved import saved_assignment, saved_plan
from makespan.readers.load import JobFile, naming


def solver_flags(flags: Flags) -> list[str]:
    return [flag(key) for key in given(flags, *SEARCH_KEYS, *RULE_FLAGS)]


def require_repeatable(flags: Flags) -> None:
    """Workers that each solve for themselves must arrive at one plan."""
    for reason, applies in (
        ("--time-limit", flags["time_limit"] is not None),
        ("--method exact", flags["method"] == "exact"),
        ("several --threads", (flags["threads"] or 1) > 1),
    ):
        if applies:
            raise InputError(
                f"with {reason}, workers that each use --only could get different plans, and lose "
                "or repeat jobs; save a plan first with `-o plan.json`, "
                "then run `makespan solve plan.json --only K`"
            )


def saved_share(jobs: JobFile, flags: Flags) -> tuple[Indices, int]:
    """Each job's machine in a saved plan, from 0, and the number of machines."""
    with naming(jobs.source):
        assignment = saved_assignment(jobs)
    asked, machines = flags["machines"], jobs.machines
    if machines is None:  # a CSV plan does not show the machines that have no job
        machines = max(asked or 0, int(assignment.max(initial=0)) + 1)
    if conflicts := solver_flags(flags) + ["-m"] * (asked not in (None, machines)):
        raise InputError(
            f"{jobs.source} is a plan for {counted(machines, 'machine')}, which --only replays as "
            f"it is; leave out {conflicts[0]}, or save a new plan first"
        )
    return assignment, machines


def share(jobs: JobFile, assignment: Indices, machine: int, end: str) -> Iterator[str]:
    """The names of the jobs on `machine` (from 1). Every worker refuses if any name is unfit."""
    names = jobs.labels()
    breaks = "\0" if end == "\0" else "\0\r\n"
    text = "".join(names)
    if "" in names or any(sign in text for sign in breaks):
        job = next(job for job, name in enumerate(names) if not name or set(name) & set(breaks))
        fix = "is empty" if not names[job] else "has a line break; use --null"
        fix = "has a NUL character" if "\0" in names[job] else fix
        raise InputError(f"{jobs.source}: the name of {jobs.describe(job)} {fix}")
    yield "".join(names[job] + end for job in np.flatnonzero(assignment == machine - 1).tolist())


def replayed(jobs: JobFile, certify: bool = False) -> Plan:
    """The saved assignment. Nothing is taken on trust: its bound is certified, or found afresh."""
    with naming(jobs.source):
        rules, solution, _ = saved_plan(jobs)
        for fault in violations(solution):
            raise InputError(fault)
        if "speeds" in rules and not jobs.table.saved and not solution.job_counts.all():
            raise InputError(
                f"machine {solution.job_counts.argmin() + 1} has no job, so the file does not show "
                "its speed, and no bound can be given; use a JSON plan, --only, or new --speeds"
            )
    assignment, machines = solution.assignment, max(solution.instance.machines, 1)
    with in_users_words(jobs):
        try:
            fresh = solve(jobs.durations, machines, **binding(rules))
        except NoPlanError:  # a bound without the other constraints holds with them too
            fresh = solve(jobs.durations, machines, **given(rules, "initial_loads", "speeds"))
        least = None
        if "deadline" in rules and len(assignment):
            arguments = binding(rules, with_deadline=True)
            least = fewest_machines(jobs.durations, **arguments).lower_bound
    loads = timeline(jobs.durations, assignment, machines, rules).loads
    makespan, method = loads.max().item(), (jobs.table.saved or {}).get("method")
    moves = solution.moves
    schedule = replace(
        fresh,
        assignment=assignment,
        loads=loads,
        makespan=makespan,
        lower_bound=min(fresh.lower_bound, makespan),
        optimal=fresh.optimal and makespan <= fresh.makespan,
        method=method if method in METHODS else "saved",
        moves=moves.numerator if moves.denominator == 1 else float(moves),
        moved=tuple(np.flatnonzero(solution.moved).tolist()),
    )
    plan = Plan(jobs, schedule, rules, least)
    return _with_certificate(plan, solution, certify) if certify or jobs.table.saved else plan


def _with_certificate(plan: Plan, solution: Allocation, certify: bool) -> Plan:
    """The plan with its saved certificate, or a new one, and the bounds that this proves."""
    jobs, schedule, claims = plan.jobs, plan.schedule, plan.jobs.table.saved or {}
    if (certificate := claims.get("certificate")) is None and not certify:
        return plan
    # Imported here, so that a plan without a certificate does not pay for loading the checker.
    from makespan.checker.certificate import Refusal
    from makespan.cli.certificates import for_replay, proven_by

    without = f"{jobs.source}: the plan is replayed without a certificate, since"
    if not claims:
        note(f"{without} only a JSON plan records its rules")
        return plan
    if certify:
        certificate, proven = for_replay(plan)
    else:
        try:
            proven = proven_by(certificate, jobs, plan.rules)
        except Refusal as refusal:
            misfit = f"its own does not fit these jobs and rules ({refusal})"
            note(f"{without} {misfit}; for a new one, add --certify")
            return plan
    # A bound for decimals as they are written may be a rounding above the sums of their floats.
    bound = type(schedule.makespan)(min(proven.makespan, solution.makespan))
    least = plan.least_machines
    if not certify and not proven.covers(schedule.lower_bound, least):
        note(f"{jobs.source}: a higher bound holds than is certified; to prove it, add --certify")
        saved = claims.get("lower_bound"), claims.get("machines_lower_bound")
        if bound and proven.covers(*saved):  # a plan that was certified in full stays so
            schedule, least = replace(schedule, lower_bound=0, optimal=False), least and 1
    is_optimal = solution.makespan <= proven.makespan * (1 + solution.instance.optimality_tolerance)
    schedule = replace(
        schedule,
        lower_bound=min(max(schedule.lower_bound, bound), schedule.makespan),
        optimal=schedule.optimal or is_optimal,
        certificate=certificate,
    )
    return replace(plan, schedule=schedule, least_machines=least and max(least, proven.machines))
