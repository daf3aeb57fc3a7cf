"""Hands a plan to the checker, and collects what it finds.

First come the *faults*: sums, times and rules, which arithmetic settles. Only a plan without any
has its lower bounds judged. Each bound is confirmed by the plan's certificate or by a new proof, or
is shown false by a better plan, or else stays in doubt. Doubt is a fault only with `strict`.
"""

import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from makespan.checker.bounds import judge_machine_bound, judge_makespan_bound
from makespan.checker.building import instance_of
from makespan.checker.certificate import Refusal, reaches
from makespan.checker.claims import claim_faults, time_faults
from makespan.checker.fixed_point import exact
from makespan.checker.instance import Allocation, written
from makespan.checker.rules import violations
from makespan.model.errors import InputError, counted, shown
from makespan.model.schedule import Packing, Schedule
from makespan.plans import counterexamples
from makespan.plans.certificates import Proven, proven_by, proves_machines, proves_makespan
from makespan.plans.json_writer import results
from makespan.plans.plan import Note, Plan
from makespan.plans.report import Report
from makespan.plans.saved import SavedPlan, read_plan_file, saved_plan
from makespan.plans.times import saved_times
from makespan.readers.load import RepeatedKeyError

# One edit can shift every later job of its machine. A screenful of faults shows the cause.
_MAX_FAULTS = 20


class _Finding(NamedTuple):
    """A sentence on one claim that was not found false."""

    text: str
    is_confirmed: bool = True


class _FalseClaim(Exception):
    """A bound or a certificate is false. The message is the fault."""


def check_plan(subject: object, strict: bool, seconds: float, note: Note) -> Report:
    """The report on a `Schedule`, a `Packing` or the path of a saved plan."""
    if isinstance(subject, Schedule | Packing):
        return _check_object(Plan.of(subject), strict, seconds)
    if not isinstance(subject, str | os.PathLike):
        raise InputError(f"plan must be a Schedule, a Packing or a path, not {shown(subject)}")
    try:
        jobs = read_plan_file(os.fsdecode(subject), note)
    except RepeatedKeyError as error:  # a fault of the plan, unlike a file that cannot be read
        return Report(faults=(str(error),))
    try:
        saved = saved_plan(jobs)
    except InputError as error:
        return Report(faults=(str(error),))
    return verify(saved, seconds, strict=strict)


def _check_object(plan: Plan, strict: bool, seconds: float) -> Report:
    schedule = plan.schedule
    assignment = schedule.assignment
    is_a_machine = (assignment >= 0) & (assignment < plan.machines)
    if assignment.shape != (plan.jobs,) or not is_a_machine.all():
        return Report(faults=("the assignment does not give each job one of the machines",))

    def describe(job: int) -> str:
        if plan.names is None:
            return f"job {job}"
        return f"job {shown(plan.names[job])}"

    instance = instance_of(plan.durations, plan.machines, plan.rules, describe)
    # The fields that a JSON plan would have, so that objects and files are checked in one way.
    claims = results(plan) | {"loads": schedule.loads.tolist(), "certificate": schedule.certificate}
    solution = Allocation(instance, assignment)
    saved = SavedPlan(plan.durations, plan.notation, plan.rules, solution, claims)
    return verify(saved, seconds, strict=strict)


def verify(
    saved: SavedPlan, seconds: float, other_faults: Iterable[str] = (), strict: bool = False
) -> Report:
    """The report on a plan. The caller may add faults, from a comparison with the file of jobs.

    The search for a plan that beats a bound gets `seconds`. So does the search for a proof, but at
    least one second. With `strict`, a claim that is not confirmed is a fault.
    """
    faults = _first_distinct(chain(other_faults, _faults(saved)))
    if faults:
        return Report(faults=tuple(faults))
    try:
        findings = list(_findings(saved, seconds))
    except _FalseClaim as error:
        return Report(faults=(str(error),))
    doubts = tuple(finding.text for finding in findings if not finding.is_confirmed)
    verdicts = tuple(finding.text for finding in findings)
    report = Report(confirmed=not doubts, verdicts=verdicts)
    return replace(report, faults=doubts) if strict else report


def _first_distinct(faults: Iterable[str]) -> list[str]:
    """The faults without repeats, cut off by "and more" after `_MAX_FAULTS`."""
    found: list[str] = []
    for fault in faults:
        if fault in found:
            continue
        if len(found) == _MAX_FAULTS:
            return [*found, "and more"]
        found.append(fault)
    return found


def _faults(saved: SavedPlan) -> Iterator[str]:
    """What is wrong with the plan's sums, rules and times. Its bounds come later."""
    if saved.claims:
        yield from claim_faults(saved.solution, saved.claims)
    yield from violations(saved.solution)
    if saved.file is None:  # only a file states starts and ends
        return
    try:
        starts = saved_times(saved.file, "start") if saved.starts is None else saved.starts
        ends = saved_times(saved.file, "end")
    except InputError as error:
        yield str(error)
        return
    yield from time_faults(saved.solution, starts, ends)


def _findings(saved: SavedPlan, seconds: float) -> Iterator[_Finding]:
    """What can be said of the plan's bounds. Raises `_FalseClaim` if one is false."""
    if not saved.claims:
        yield _Finding("A CSV plan has no bound to confirm.")
        return
    for key in saved.unknown_rules():
        text = f"The constraint {shown(key)} is unknown to this release, and was not verified."
        yield _Finding(text, is_confirmed=False)
    try:
        proven = proven_by(saved)
    except Refusal as refusal:
        raise _FalseClaim(f"its certificate does not hold: {refusal}") from None
    least_machines = saved.claimed_number("machines_lower_bound")
    if least_machines and saved.solution.instance.deadline is not None:
        yield _judge_machines(math.ceil(least_machines), saved, proven, seconds)
    yield _judge_makespan(saved, proven, seconds)
    if proven.makespan:
        bound = shown_time(saved, min(proven.makespan, saved.solution.makespan))
        yield _Finding(f"Its certificate proves a lower bound of {bound}.")


def _judge_machines(
    least_machines: int, saved: SavedPlan, proven: Proven, seconds: float
) -> _Finding:
    claim = f"the deadline needs at least {counted(least_machines, 'machine')}"
    if proven.machines < least_machines:
        verdict = judge_machine_bound(
            saved.solution.instance,
            least_machines,
            counterexamples.on_fewer_machines(least_machines, saved, seconds),
            lambda count: proves_machines(count, saved, seconds),
        )
        if verdict.counterexample is not None:
            raise _FalseClaim(f"it is false that {claim}: there is a plan with fewer")
        if not verdict.confirmed:
            return _Finding(f"Could not confirm that {claim}.", is_confirmed=False)
    return _Finding(f"It is confirmed that {claim}.")


def _judge_makespan(saved: SavedPlan, proven: Proven, seconds: float) -> _Finding:
    instance = saved.solution.instance
    bound = saved.claimed_number("lower_bound")
    assert bound is not None  # `claim_faults` refuses a plan without one
    shown_bound = saved.notation.show(bound)
    if not reaches(proven.makespan, bound, rounded=not instance.is_whole):
        verdict = judge_makespan_bound(
            instance,
            exact(bound),
            counterexamples.with_makespan_below(bound, saved, seconds),
            lambda time: proves_makespan(time, saved, seconds),
        )
        if verdict.counterexample is not None:
            better = written(verdict.counterexample.makespan)
            raise _FalseClaim(
                f"the lower bound {bound} is false: there is a plan with a smaller makespan, "
                f"{better}"
            )
        if not verdict.confirmed:
            doubt = (
                f"Could not confirm the lower bound {shown_bound}, nor find a plan that beats it."
            )
            return _Finding(doubt, is_confirmed=False)
    if saved.claims.get("optimal"):
        return _Finding(f"The lower bound {shown_bound} is confirmed, so the plan is optimal.")
    return _Finding(f"The lower bound {shown_bound} is confirmed.")


def shown_time(saved: SavedPlan, time: Fraction) -> str:
    """An exact time of the checker's, in the plan's notation."""
    return saved.notation.show(time.numerator if time.denominator == 1 else float(time))
