"""From a file's jobs and the options of `makespan solve` to a plan."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import click

from makespan import api
from makespan.api import METHODS
from makespan.cli import amounts
from makespan.cli.flag_reader import CommandLine
from makespan.cli.output import note
from makespan.cli.reading import Flags, given, machines_for, options
from makespan.cli.rule_flags import flag, read_rules, typed_rules
from makespan.constraints import FORMS
from makespan.constraints.flags import items
from makespan.constraints.values import Rules
from makespan.display.progress import live_line
from makespan.model.errors import VOCABULARY, InputError, Vocabulary, counted
from makespan.model.interrupted import Interrupted
from makespan.model.params import SEARCH_SHARE, may_be_cut_short
from makespan.plans.packing_rules import PACKING_ARGUMENTS
from makespan.plans.plan import Plan, as_amount
from makespan.plans.saved import saved_rules
from makespan.readers.load import JobFile, naming
from makespan.solver.objectives.request import SEARCHES

_SEARCH_KEYS = ("method", "time_limit", "gap", "effort", "seed", "threads")
_HEURISTICS = [method for method in METHODS if method not in SEARCHES]

effort_option = click.option(
    "--effort",
    metavar="FACTOR",
    callback=amounts.factor,
    help="Multiply the work of auto's brief search; 0 takes its first plan.",
)

search_options = options(
    click.option(
        "--method",
        type=click.Choice(METHODS, case_sensitive=False),
        metavar="METHOD",
        help="auto (the default) searches briefly, exact until it has a proof. "
        f"The published heuristics are {', '.join(_HEURISTICS)}.",
    ),
    click.option(
        "--time-limit",
        metavar="SECONDS",
        callback=amounts.seconds,
        help="Search for up to this long, then take the best plan so far.",
    ),
    click.option(
        "--gap",
        metavar="FRACTION",
        callback=amounts.fraction,
        help="Stop once this close to the bound, as in 0.01 or 1%.",
    ),
    effort_option,
    click.option("--seed", type=int, metavar="N", help="Vary the search."),
    click.option("--threads", type=int, metavar="N", help="Run N searches side by side."),
)


def solver_flags(flags: Flags) -> list[str]:
    """The flags for the search and for rules that were given. Any of them asks for a new plan."""
    arguments = [*given(flags, *_SEARCH_KEYS), *typed_rules(flags)]
    return [flag(argument) for argument in arguments]


def make_plan(jobs: JobFile, flags: Flags) -> Plan:
    """Solve the jobs as the flags ask. Ctrl-C gives the best plan so far, marked as interrupted."""
    machines, rules = machines_and_rules(jobs, flags)
    search = given(flags, *_SEARCH_KEYS)
    if search.get("method") == "auto":
        del search["method"]
    if "effort" in search and ("time_limit" in search or "method" in search):
        note("--effort has no effect here: it applies to --method auto without --time-limit")
    search["certify"] = bool(flags.get("certify"))

    started = time.perf_counter()
    try:
        with in_users_words(jobs):
            if machines is None:
                plan = _packed(jobs, search, rules)
                enough = (1 + search.get("gap", 0)) * (plan.least_machines or 0)
                has_reached_goal = plan.machines <= enough
            else:
                plan = _balanced(jobs, machines, search, rules)
                schedule = plan.schedule
                has_reached_goal = schedule.optimal or schedule.gap <= search.get("gap", 0)
    except Interrupted as stop:
        if stop.schedule is None:
            raise
        return replace(Plan.for_file(jobs, stop.schedule, rules), interrupted=True)
    if has_reached_goal:
        return plan
    time_limit = search.get("time_limit", math.inf)
    if search["certify"]:
        time_limit *= SEARCH_SHARE
    return replace(plan, timed_out=may_be_cut_short(time.perf_counter() - started, time_limit))


def _balanced(jobs: JobFile, machines: int, search: Flags, rules: Rules) -> Plan:
    with live_line(jobs.notation) as progress:
        schedule = api.solve(jobs.durations, machines, progress=progress, **search, **rules)
    return Plan.for_file(jobs, schedule, rules)


def _packed(jobs: JobFile, search: Flags, rules: Rules) -> Plan:
    for argument in (*search, *rules):
        if argument not in PACKING_ARGUMENTS:
            raise InputError(f"--deadline cannot be combined with {flag(argument)}")
    with live_line(None) as progress:
        packing = api.fewest_machines(jobs.durations, progress=progress, **search, **rules)
    return Plan.for_file(jobs, packing.schedule, rules, packing.lower_bound)


@contextmanager
def in_users_words(jobs: JobFile) -> Iterator[None]:
    """Has the library's messages speak of flags, of jobs' names and in the file's notation."""
    vocabulary = Vocabulary(flag, jobs.describe, lambda time: jobs.notation.exact(as_amount(time)))
    token = VOCABULARY.set(vocabulary)
    try:
        yield
    finally:
        VOCABULARY.reset(token)


def sets_machines(flags: Flags) -> bool:
    """Whether some flag says how many machines there are, or how to find that out."""
    has_own_flag = bool(given(flags, "machines", "deadline"))
    return has_own_flag or _listed_machines(flags) is not None


def _listed_machines(flags: Flags) -> int | None:
    """The length of the first list that has a number for each machine."""
    typed = typed_rules(flags)
    for argument, form in FORMS.items():
        if form.counts_machines and argument in typed:
            return len(items(typed[argument][0]))
    return None


def machines_and_rules(jobs: JobFile, flags: Flags) -> tuple[int | None, Rules]:
    """The rules that the flags give, on top of any that the file, as a saved plan, records.

    The number of machines is None under a deadline.
    """
    typed = typed_rules(flags)
    machines = flags["machines"]
    if "deadline" in typed and machines is not None:
        raise InputError("give -m or --deadline, not both: a deadline sets the machines")
    replaced = set(typed)
    command_takes_deadline = "deadline" in flags
    if machines is not None or not command_takes_deadline:
        replaced.add("deadline")
    if machines is None:
        machines = _implied_machines(jobs, flags)
    kept = _kept_rules(jobs, machines, replaced)
    _note_kept(jobs, kept, has_flags=bool(typed))
    rules = read_rules(CommandLine(jobs, flags, machines, kept))
    if "deadline" in rules:
        return None, rules
    return machines_for(jobs, machines), rules


def _implied_machines(jobs: JobFile, flags: Flags) -> int | None:
    """A list such as --speeds may change the machines of a saved plan, but not of an instance."""
    listed = _listed_machines(flags)
    if jobs.table.is_json_plan:
        return listed or jobs.machines
    return jobs.machines or listed


def _kept_rules(jobs: JobFile, machines: int | None, replaced: set[str]) -> Rules:
    with naming(jobs.source):
        try:
            return saved_rules(jobs, machines, replaced)
        except InputError as error:
            saved_rules(jobs, jobs.machines, replaced)  # raises if the file itself is at fault
            raise InputError(
                f"its constraints are for {counted(jobs.machines or 0, 'machine')}, and do not "
                f"suit {machines} ({error}); replace them with flags, or solve the file of jobs"
            ) from None


def _note_kept(jobs: JobFile, kept: Rules, has_flags: bool) -> None:
    if jobs.table.is_csv_plan:
        note(f"{jobs.source} is a CSV plan, so the new plan has only the constraints of the flags")
    if kept:
        exception = ", where no flag replaces them" if has_flags else ""
        note(f"keeping the constraints that {jobs.source} records{exception}")
    if "previous" in kept:
        note(
            f"moves count from the plan before {jobs.source}; "
            "to count from the file's own machines, give it as --previous too"
        )
