"""Gives a saved plan back as a `Schedule` or a `Packing`.

It starts from a replay, in which nothing but the jobs, the rules and the assignment comes from the
file. A saved bound then takes the place of the replay's only once it is proven: by the replay's own
bound, by the plan's certificate, or by the checker.
"""

import os
from dataclasses import replace
from fractions import Fraction

import numpy as np

from makespan.certify.claims import least_standing_for
from makespan.checker.bounds import judge_machine_bound, judge_makespan_bound
from makespan.checker.certificate import Refusal, reaches
from makespan.checker.claims import claim_faults
from makespan.model.errors import counted, shown
from makespan.model.scaling import GRID_TOLERANCE
from makespan.model.schedule import Packing, Schedule
from makespan.plans import counterexamples
from makespan.plans.certificates import Proven, proven_by, proves_machines, proves_makespan
from makespan.plans.plan import Note, Plan
from makespan.plans.replay import recomputed, valid_plan
from makespan.plans.saved import SavedPlan, read_plan_file

_PROOF_SECONDS = 5.0  # to prove a saved bound again: as long as `check` takes by default


def load_plan(path: str | os.PathLike[str], note: Note) -> Schedule | Packing:
    """Whatever is not given back as it was saved is noted."""
    jobs = read_plan_file(path, note, exactly=True)
    saved = valid_plan(jobs)
    plan = recomputed(jobs, saved)
    if jobs.table.is_csv_plan:
        return _with_names(plan.schedule, plan)

    def note_on_file(remark: str) -> None:
        note(f"{jobs.source}: {remark}")

    for key in saved.unknown_rules():
        note_on_file(f"the rule {shown(key)} is unknown to this release, and is left out")
    proven = _certified_bounds(saved, note_on_file)
    fault = next(claim_faults(saved.solution, saved.claims), None)
    if fault is None:
        schedule = _with_saved_sums(plan.schedule, saved)
    else:
        note_on_file(f"its figures were worked out afresh, since {fault}")
        schedule = plan.schedule
    schedule = _with_bound(schedule, plan, saved, proven, note_on_file, is_intact=fault is None)
    schedule = _with_names(replace(schedule, certificate=proven.certificate), plan)
    if plan.deadline is None or "machines_lower_bound" not in saved.claims:
        return schedule
    return Packing(schedule, _least_machines(plan, saved, proven, note_on_file))


def _certified_bounds(saved: SavedPlan, note: Note) -> Proven:
    try:
        return proven_by(saved)
    except Refusal as refusal:
        note(f"its certificate is left out, since it does not hold: {refusal}")
        return Proven()


def _with_names(schedule: Schedule, plan: Plan) -> Schedule:
    if plan.names is None:
        return schedule
    moved_jobs = np.flatnonzero(plan.moved).tolist()
    moved = tuple(plan.names[job] for job in moved_jobs)
    return replace(schedule, _names=tuple(plan.names), moved=moved)


def _with_saved_sums(schedule: Schedule, saved: SavedPlan) -> Schedule:
    """The schedule with the floats that the file states, which are right to within a rounding.

    The checker has seen to that. Our own sums may differ in the last digit, as the file does not
    say if 0.1 was a float or a Decimal.
    """
    if saved.machines == 0:
        return replace(schedule, loads=schedule.loads[:0])
    moves = saved.claimed_number("moves")
    if isinstance(moves, float) and not isinstance(schedule.moves, int):
        schedule = replace(schedule, moves=moves)
    if schedule.loads.dtype.kind != "f":
        return schedule
    loads = np.array(saved.claims["loads"], float)
    makespan = float(loads.max())
    bound = min(schedule.lower_bound, makespan)
    return replace(schedule, loads=loads, makespan=makespan, lower_bound=bound)


def _with_bound(
    schedule: Schedule, plan: Plan, saved: SavedPlan, proven: Proven, note: Note, is_intact: bool
) -> Schedule:
    """The schedule with the saved bound and `optimal` if confirmed, and else the best known."""
    number_type = type(schedule.makespan)
    certified = number_type(min(proven.makespan, saved.solution.makespan))
    bound = min(max(schedule.lower_bound, certified), schedule.makespan)
    claimed = saved.claimed_number("lower_bound")
    if claimed is not None and claimed > 0:
        if _is_confirmed(claimed, schedule, saved, proven):
            claimed = number_type(claimed)
            if is_intact:
                is_closed = schedule.optimal or _closes(claimed, schedule, plan)
                optimal = is_closed and saved.claims.get("optimal") is True
                return replace(schedule, lower_bound=claimed, optimal=optimal)
            bound = max(bound, claimed)
        else:
            note(f"its lower bound {claimed} could not be confirmed, and is lowered to {bound}")
    optimal = schedule.optimal or _closes(bound, schedule, plan)
    return replace(schedule, lower_bound=bound, optimal=optimal)


def _closes(bound: float, schedule: Schedule, plan: Plan) -> bool:
    """Whether the solver would call the schedule optimal under this bound."""
    allowed = GRID_TOLERANCE * bound if plan.loads.is_rounded else 0
    return schedule.makespan - bound <= allowed


def _is_confirmed(bound: float, schedule: Schedule, saved: SavedPlan, proven: Proven) -> bool:
    if bound <= schedule.lower_bound:
        return True
    if bound > schedule.makespan:
        return False
    instance = saved.solution.instance
    if reaches(proven.makespan, bound, rounded=not instance.is_whole):
        return True
    # The checker allows a bound to be too high by its tolerance, so it is asked for that much more.
    exact = Fraction(least_standing_for(bound))
    verdict = judge_makespan_bound(
        instance,
        exact / (1 - instance.optimality_tolerance),
        counterexamples.with_makespan_below(bound, saved, seconds=0),
        lambda time: proves_makespan(time, saved, _PROOF_SECONDS),
    )
    return verdict.confirmed


def _least_machines(plan: Plan, saved: SavedPlan, proven: Proven, note: Note) -> int:
    """The saved bound on the machines if it is confirmed, and else the best that is known."""
    known = min(max(plan.least_machines or 0, proven.machines), saved.machines)
    claimed = saved.claimed_number("machines_lower_bound")
    if not isinstance(claimed, int) or claimed <= 0:
        return known
    if claimed <= known or _needs_machines(claimed, saved):
        return claimed
    need = counted(claimed, "machine")
    note(f"its lower bound of {need} could not be confirmed, and is lowered to {known:,}")
    return known


def _needs_machines(least_machines: int, saved: SavedPlan) -> bool:
    if least_machines > saved.machines:
        return False
    verdict = judge_machine_bound(
        saved.solution.instance,
        least_machines,
        counterexamples.on_fewer_machines(least_machines, saved, seconds=0),
        lambda count: proves_machines(count, saved, _PROOF_SECONDS),
    )
    return verdict.confirmed
