"""`makespan check`: reads a plan and its jobs, hands them to the checker, and reports."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any, NoReturn

import click
import numpy as np

from makespan.cells.text import counted
from makespan.checker.bounds import judge_machine_bound, judge_makespan_bound
from makespan.checker.building import instance_of
from makespan.checker.certificate import Refusal, reaches
from makespan.checker.claims import claim_faults, time_faults
from makespan.checker.fixed_point import exact
from makespan.checker.instance import written
from makespan.checker.jobs import JobList, job_faults
from makespan.checker.rules import violations
from makespan.cli import amounts, certificates, counterexamples, output
from makespan.cli.reading import Flags, read_jobs, reading_options
from makespan.cli.rule_flags import RULE_FLAGS, flag, given, read_rules, rule_columns, rule_options
from makespan.cli.rule_values import Reading
from makespan.cli.sections import SectionedCommand
from makespan.constraints import FORMS
from makespan.model.errors import InputError, shown
from makespan.plans.csv_rules import has_timing_columns
from makespan.plans.plan import in_force
from makespan.plans.saved import SavedPlan, saved_plan, saved_times
from makespan.readers.load import JobFile, RepeatedKeyError

# One edit can shift every later job of its machine. A screenful of faults shows the cause.
_MAX_FAULTS = 20


@click.command(cls=SectionedCommand)
@click.argument("plan_file", metavar="PLAN")
@click.argument("jobs_file", metavar="[JOBS]", required=False)
@click.option(
    "--time-limit",
    metavar="SECONDS",
    default="5",
    callback=amounts.seconds,
    show_default=True,
    help="How long to search for a proof of a bound, and then for a plan that beats it.",
)
@click.option(
    "--strict", is_flag=True, help="Exit with 1 unless every claim, the bound too, is confirmed."
)
@rule_options(lambda rule: rule.noun)
@reading_options
def command(plan_file: str, jobs_file: str | None, **flags: Any) -> None:
    """Verify a saved PLAN, with code that shares nothing with the solver.

    With JOBS, the file that the plan was made from, it also verifies that each job is planned
    exactly once; the options say how to read that file. The plan must keep the constraints that
    options give, and a JSON plan must record just those. Exits with 1 if anything is wrong.
    """
    if plan_file == jobs_file == "-":
        raise InputError("only one of PLAN and JOBS can be standard input")
    try:
        plan = _read_plan(plan_file, flags, is_alone=not jobs_file)
    except RepeatedKeyError as error:
        _fail([str(error)])
    if plan.table.saved is None:
        raise InputError(
            f"{plan.source} is not a plan, with a machine, start and end for each job; "
            "make one with `makespan solve JOBS -m N -o plan.json`"
        )
    jobs = None
    if jobs_file is not None:
        # Only a plan that records a deadline can have been made from a packing instance as such.
        planned = len(plan.durations) if "machines_lower_bound" in plan.table.saved else None
        jobs = read_jobs(jobs_file, flags, rule_columns(flags), planned_jobs=planned)
    elif typed := given(flags, *RULE_FLAGS):
        if plan.table.saved and rule_columns(flags):
            first = next(key for key, text in typed.items() if RULE_FLAGS[key].columns(text))
            raise InputError(f"{flag(first)} needs the file of jobs after the plan")
        jobs = plan  # a CSV plan keeps the columns of its input
    try:
        saved = saved_plan(plan)
    except InputError as error:
        _fail([str(error)])
    if jobs is not None and flags["name_column"] is None:
        jobs = _named_as_in(plan, jobs)
    listed = None if jobs is None else _job_list(jobs, flags, plan, saved)
    del jobs  # frees the cells of a large file
    if faults := list(islice(_unique(_faults(plan, saved, listed, flags)), _MAX_FAULTS + 1)):
        _fail(faults)
    lines = [*_summary(plan, saved, listed if jobs_file else None), *_scope(plan, saved, flags)]
    verdicts = [*_unknown_constraints(plan), *_bounds(plan, saved, flags)]
    _say([*lines, *(line for line, _ in verdicts)])
    if flags["strict"] and not all(is_confirmed for _, is_confirmed in verdicts):
        _say(["The plan fails --strict, since not every claim is confirmed."])
        raise click.exceptions.Exit(1)


def _read_plan(path: str, flags: Flags, is_alone: bool) -> JobFile:
    """Of the options for the jobs file, those that name columns apply to its CSV plan too."""
    if is_alone:
        return read_jobs(path, flags, rule_columns(flags))
    columns = {key: flags[key] for key in ("name_column", "duration_column")}
    if path != "-" and (others := rule_columns(flags)):
        with suppress(InputError):  # the plan need not have kept these
            return read_jobs(path, columns, others)
    return read_jobs(path, columns)


def _named_as_in(plan: JobFile, jobs: JobFile) -> JobFile:
    """Without its flag, a rule's column such as "file" may have been taken for the names."""
    if not jobs.names or all(map(str.__eq__, plan.labels(), jobs.names)):
        return jobs
    if (names := set(plan.labels())) == set(jobs.names):
        return jobs
    for column, cells in enumerate(jobs.table.columns):
        if column != jobs.duration_column and set(own := list(map(str.strip, cells))) == names:
            output.note(f"{jobs.source}: the plan's names are in column {jobs.table.label(column)}")
            return replace(jobs, name_column=column, names=own)
    return jobs


def _job_list(jobs: JobFile, flags: Flags, plan: JobFile, saved: SavedPlan) -> JobList:
    """The jobs with the rules that the flags give them."""
    machines = saved.solution.instance.machines
    rules = in_force(read_rules(Reading(jobs, flags, None)))
    if "max_moves" in rules and "move_costs" in saved.rules.keys() - rules.keys():
        raise InputError(f"the plan's moves have costs, so add {flag('move_costs')}")
    for name, (uses, capacity) in rules.get("resources", {}).items():
        if isinstance(capacity, list):  # a CSV plan does not show its last machines if they idle
            if len(capacity) < machines or (plan.machines or len(capacity)) != len(capacity):
                raise InputError(
                    f"{flag('resources')} gives {len(capacity):,} capacities of {shown(name)}, but "
                    f"the plan has {counted(machines, 'machine')}"
                )
            rules["resources"][name] = uses, capacity[:machines]
    # No rule that is compared depends on the durations, and making them whole takes time.
    instance = instance_of(np.zeros(len(jobs.durations), np.int8), machines, rules, str)
    return JobList(jobs.source, jobs.labels(), jobs.durations, instance)


def _faults(plan: JobFile, saved: SavedPlan, listed: JobList | None, flags: Flags) -> Iterator[str]:
    solution, claims = saved.solution, plan.table.saved
    if listed is not None:
        planned = JobList(plan.source, plan.labels(), plan.durations, solution.instance)
        compared = [key for key in given(flags, *RULE_FLAGS) if claims or key == "setups"]
        yield from job_faults(solution.assignment, planned, listed, compared)
    if claims:
        yield from claim_faults(solution, claims)
    yield from violations(solution)
    try:
        starts = saved_times(plan, "start") if saved.starts is None else saved.starts
        yield from time_faults(solution, starts, saved_times(plan, "end"))
    except InputError as error:
        yield str(error)


def _unique(faults: Iterable[str]) -> Iterator[str]:
    seen = set()
    for fault in faults:
        if fault not in seen:
            seen.add(fault)
            yield fault


def _summary(plan: JobFile, saved: SavedPlan, listed: JobList | None) -> Iterator[str]:
    solution = saved.solution
    yield (
        f"The plan is valid: {counted(len(plan.durations), 'job')} on "
        f"{counted(solution.instance.machines, 'machine')}, "
        f"makespan {_show(plan, solution.makespan)}."
    )
    if listed is None:
        yield "To verify that no job is missing, name the file of jobs after the plan."
    else:
        yield f"Each job of {listed.source} is planned exactly once."


def _scope(plan: JobFile, saved: SavedPlan, flags: Flags) -> Iterator[str]:
    """Which constraints were verified, and which were taken on trust."""
    rules, claims = saved.rules, plan.table.saved
    kept = [key for key in rules if key not in ("previous", "move_costs", "level")]
    names = [(FORMS[key].job_key and RULE_FLAGS[key].noun) or key for key in kept]
    if names and (claims or has_timing_columns(plan.table)):
        yield f"It keeps its constraints: {', '.join(names)}."
    elif names:
        yield "Machines that start late are taken to have initial loads."
    if "previous" in rules:
        moved = counted(int(saved.solution.moved.sum()), "job")
        yield f"It moves {moved}. Whether fewer moves would do was not verified."
    if "level" in rules:
        yield "Whether its loads could be more level was not verified."
    for key, rule in RULE_FLAGS.items():
        if flags.get(key) is not None:
            columns = " and ".join(map(shown, rule.columns(flags[key])))
            origin = f"of column {columns}" if columns else f"that {flag(key)} gives"
            yield f"It keeps the {rule.noun} {origin}."
        elif key in rules and rule.noun and FORMS[key].job_key:
            origin = "plan before" if key == "previous" else "file of jobs"
            yield f"To compare its {rule.noun} with the {origin}, add {flag(key)}."


def _unknown_constraints(plan: JobFile) -> Iterator[tuple[str, bool]]:
    for key in (plan.table.saved or {}).get("constraints") or ():
        if key not in FORMS or FORMS[key].shared is None:
            unknown = f"The constraint {shown(key)} is unknown to this release"
            yield f"{unknown}, and was not verified.", False


def _bounds(plan: JobFile, saved: SavedPlan, flags: Flags) -> Iterator[tuple[str, bool]]:
    """Each verdict, and whether it confirms its claim. A false bound ends the command."""
    if not (claims := plan.table.saved):
        yield "A CSV plan has no bound to confirm.", True
        if not given(flags, *RULE_FLAGS):
            yield (
                "Nor does it record where jobs may go: to verify such rules, give their flags.",
                True,
            )
        return
    instance, rules, seconds = saved.solution.instance, saved.rules, flags["time_limit"]
    try:
        proven = certificates.proven_by(claims.get("certificate"), plan, rules)
    except Refusal as refusal:
        _fail([f"its certificate does not hold: {refusal}"])
    if instance.deadline is not None and (least := claims.get("machines_lower_bound")):
        least = math.ceil(least)
        claim = f"the deadline needs at least {counted(least, 'machine')}"
        if not (confirmed := proven.machines >= least):
            candidates = counterexamples.on_fewer_machines(least, plan.durations, rules, seconds)
            certify = partial(certificates.proves_machines, jobs=plan, rules=rules, seconds=seconds)
            confirmed, counterexample = judge_machine_bound(instance, least, candidates, certify)
            if counterexample is not None:
                _fail([f"it is false that {claim}: there is a plan with fewer"])
        yield f"{'It is confirmed' if confirmed else 'Could not confirm'} that {claim}.", confirmed

    bound, text = claims["lower_bound"], plan.notation.show(claims["lower_bound"])
    if not (confirmed := reaches(proven.makespan, bound, rounded=not instance.is_whole)):
        candidates = counterexamples.with_makespan_below(
            bound, plan.durations, instance.machines, rules, seconds
        )
        certify = partial(certificates.proves_makespan, jobs=plan, rules=rules, seconds=seconds)
        confirmed, counterexample = judge_makespan_bound(
            instance, exact(bound), candidates, certify
        )
        if counterexample is not None:
            smaller = f"a smaller makespan, {written(counterexample.makespan)}"
            _fail([f"the lower bound {bound} is false: there is a plan with {smaller}"])
    if confirmed:
        so = ", so the plan is optimal" if claims.get("optimal") else ""
        yield f"The lower bound {text} is confirmed{so}.", True
    else:
        yield f"Could not confirm the lower bound {text}, nor find a plan that beats it.", False
    if proven.makespan:
        proved = _show(plan, min(proven.makespan, saved.solution.makespan))
        yield f"Its certificate proves a lower bound of {proved}.", True


def _show(plan: JobFile, amount: Fraction) -> str:
    return plan.notation.show(amount.numerator if amount.denominator == 1 else float(amount))


def _fail(faults: list[str]) -> NoReturn:
    faults[_MAX_FAULTS:] = ["and more"] * (len(faults) > _MAX_FAULTS)
    _say(["The plan is wrong:", *(f"- {fault}" for fault in faults)])
    raise click.exceptions.Exit(1)


def _say(lines: list[str]) -> None:
    output.write((line + "\n" for line in lines), encoding=output.screen().encoding)
