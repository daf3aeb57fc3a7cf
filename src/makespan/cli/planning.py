"""From a file's jobs and the options of `makespan solve` to a plan."""

import inspect
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import click

from makespan import api
from makespan.api import METHODS
from makespan.cli import amounts
from makespan.cli.output import note
from makespan.cli.reading import Flags, machines_for, options
from makespan.cli.rule_flags import RULE_FLAGS, flag, given, read_rules
from makespan.cli.rule_values import Reading, items
from makespan.display.progress import live_line
from makespan.model.errors import VOCABULARY, InputError, Vocabulary, counted
from makespan.model.interrupted import Interrupted
from makespan.model.params import SEARCH_SHARE, may_be_cut_short
from makespan.plans.plan import Plan, Rules, in_force
from makespan.plans.saved import saved_rules
from makespan.readers.load import JobFile, naming

SEARCH_KEYS = ("method", "time_limit", "gap", "seed", "threads")
DEADLINE_ARGUMENTS = inspect.signature(api.fewest_machines).parameters.keys()

search_options = options(
    click.option(
        "--method",
        type=click.Choice(METHODS, case_sensitive=False),
        metavar="METHOD",
        help="auto (the default) searches briefly, exact until it has a proof. "
        f"The published heuristics are {', '.join(METHODS[2:])}.",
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
    click.option("--seed", type=int, metavar="N", help="Vary the search."),
    click.option("--threads", type=int, metavar="N", help="Run N searches side by side."),
)


def make_plan(jobs: JobFile, flags: Flags) -> Plan:
    """After Ctrl-C this is the best plan so far, marked as interrupted."""
    machines, rules = machines_and_rules(jobs, flags)
    arguments = given(flags, *SEARCH_KEYS) | rules
    arguments["certify"] = bool(flags.get("certify"))
    if arguments.get("method") == "auto":
        del arguments["method"]
    if machines is None and (refused := [k for k in arguments if k not in DEADLINE_ARGUMENTS]):
        raise InputError(f"--deadline cannot be combined with {flag(refused[0])}")
    started, time_limit = time.perf_counter(), arguments.get("time_limit", math.inf)
    try:
        with in_users_words(jobs), live_line(jobs.notation if machines else None) as progress:
            if machines is not None:
                schedule = api.solve(jobs.durations, machines, progress=progress, **arguments)
                plan = Plan(jobs, schedule, rules)
                reached = schedule.optimal or schedule.gap <= arguments.get("gap", 0)
            else:
                packing = api.fewest_machines(jobs.durations, progress=progress, **arguments)
                plan = Plan(jobs, packing.schedule, rules, packing.lower_bound)
                reached = packing.optimal
    except Interrupted as stop:
        if stop.schedule is None:
            raise
        return Plan(jobs, stop.schedule, rules, interrupted=True)
    time_limit *= SEARCH_SHARE if arguments["certify"] else 1
    timed_out = not reached and may_be_cut_short(time.perf_counter() - started, time_limit)
    return replace(plan, timed_out=timed_out)


@contextmanager
def in_users_words(jobs: JobFile) -> Iterator[None]:
    """Has the library's messages speak of flags, of jobs' names and in the file's notation."""
    token = VOCABULARY.set(Vocabulary(flag, jobs.describe, jobs.notation.exact))
    try:
        yield
    finally:
        VOCABULARY.reset(token)


def machines_and_rules(jobs: JobFile, flags: Flags) -> tuple[int | None, Rules]:
    """The rules that the flags give, on top of any that the file, as a saved plan, records.

    The number of machines is None under a deadline.
    """
    typed, machines = given(flags, *RULE_FLAGS), flags["machines"]
    if "deadline" in typed and machines is not None:
        raise InputError("give -m or --deadline, not both: a deadline sets the machines")
    replaced = {*typed} if machines is None and "deadline" in flags else {*typed, "deadline"}
    if machines is None:
        lists = given(flags, "initial_loads", "speeds").values()
        listed = next((len(items(text)) for text in lists), None)
        machines = (listed or jobs.machines) if jobs.table.saved else (jobs.machines or listed)
    saved = _kept_rules(jobs, machines, replaced)
    if saved:
        others = ", where no flag replaces them" if typed else ""
        note(f"keeping the constraints that {jobs.source} records{others}")
        if "previous" in saved:
            note(
                f"moves count from the plan before {jobs.source}; "
                "to count from the file's own machines, give it as --previous too"
            )
    elif jobs.table.saved == {}:
        note(f"{jobs.source} is a CSV plan, so the new plan has only the constraints of the flags")
    rules = in_force(read_rules(Reading(jobs, flags, machines, saved)))
    return None if "deadline" in rules else machines_for(jobs, machines), rules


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


def binding(rules: Rules, with_deadline: bool = False) -> Rules:
    """Those that decide which makespans are possible, or else which numbers of machines."""
    if with_deadline:
        return {key: rule for key, rule in rules.items() if key in DEADLINE_ARGUMENTS - {"level"}}
    idle = {"deadline", "level", *(() if "max_moves" in rules else ("previous", "move_costs"))}
    return {key: rule for key, rule in rules.items() if key not in idle}
