"""Replays a saved plan: takes its assignment, and works out its sums and its bounds afresh."""

from dataclasses import replace

import numpy as np

from makespan.api import METHODS, fewest_machines, solve
from makespan.checker.rules import violations
from makespan.constraints import limiting_rules, load_rules
from makespan.constraints.speeds import SpeedsForm
from makespan.constraints.statement import Statement, plan_loads
from makespan.model.errors import VOCABULARY, InputError, NoPlanError
from makespan.model.schedule import Schedule
from makespan.plans.packing_rules import packing_rules
from makespan.plans.plan import Note, Plan
from makespan.plans.saved import SavedPlan, saved_plan
from makespan.readers.load import JobFile, naming


def replayed(jobs: JobFile, note: Note, certify: bool = False) -> Plan:
    """The plan in a file. Nothing is taken on trust: its bound is certified, or found afresh."""
    saved = valid_plan(jobs)
    plan = recomputed(jobs, saved)
    if not certify and saved.claims.get("certificate") is None:
        return plan
    # Imported here, so that a plan without a certificate does not pay for loading the provers.
    from makespan.plans.certificates import with_new_certificate, with_saved_certificate

    def note_on_file(remark: str) -> None:
        note(f"{jobs.source}: {remark}")

    if jobs.table.is_csv_plan:
        note_on_file(
            "the plan is replayed without a certificate, since only a JSON plan records its rules"
        )
        return plan
    if certify:
        return with_new_certificate(plan, saved, note_on_file)
    return with_saved_certificate(plan, saved, note_on_file)


def valid_plan(jobs: JobFile) -> SavedPlan:
    """What the file records. Raises `InputError` if its assignment breaks one of its rules."""
    with naming(jobs.source):
        saved = saved_plan(jobs)
        fault = next(violations(saved.solution), None)
        if fault is not None:
            raise InputError(fault)
        if jobs.table.is_csv_plan and SpeedsForm.of(saved.rules):
            _require_every_speed(saved)
    return saved


def _require_every_speed(saved: SavedPlan) -> None:
    counts = saved.solution.job_counts
    if not counts.all():
        is_command = VOCABULARY.get() is not None
        remedy = "use a JSON plan, --only, or new --speeds" if is_command else "use a JSON plan"
        raise InputError(
            f"machine {counts.argmin() + 1} has no job, so the file does not show its speed, and "
            f"no bound can be given; {remedy}"
        )


def recomputed(jobs: JobFile, saved: SavedPlan) -> Plan:
    """The saved assignment with its true sums, and with the bounds that a default call finds."""
    solution = saved.solution
    machines = max(saved.machines, 1)
    fresh = _solved_again(saved, machines)
    loads = plan_loads(saved.durations, saved.rules, solution.assignment, machines)
    times = loads.finishing_times()
    makespan = times.max().item()
    method = saved.claims.get("method")
    moves = solution.moves
    schedule = Schedule(
        assignment=solution.assignment,
        loads=times,
        makespan=makespan,
        lower_bound=min(fresh.lower_bound, makespan),
        optimal=fresh.optimal and makespan <= fresh.makespan,
        method=method if isinstance(method, str) and method in METHODS else "saved",
        _names=None,
        moves=moves.numerator if moves.denominator == 1 else float(moves),
        moved=tuple(np.flatnonzero(solution.moved).tolist()),
        _inputs=Statement(saved.durations, saved.rules, saved.notation.name.lower()),
    )
    plan = Plan.for_file(jobs, schedule, saved.rules)
    if plan.deadline is None or plan.jobs == 0:
        return plan
    packing = fewest_machines(saved.durations, **packing_rules(saved.rules))
    return replace(plan, least_machines=packing.lower_bound)


def _solved_again(saved: SavedPlan, machines: int) -> Schedule:
    try:
        return solve(saved.durations, machines, **limiting_rules(saved.rules))
    except NoPlanError:  # a bound without the rules on where jobs go holds with them too
        return solve(saved.durations, machines, **load_rules(saved.rules))
