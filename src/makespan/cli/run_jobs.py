"""The jobs of `makespan run`, from a file or from a list of names, and their plan."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from makespan.cells.notation import Notation
from makespan.cells.text import counted, printable
from makespan.cli import output
from makespan.cli.name_lists import read_names
from makespan.cli.planning import in_users_words, make_plan, sets_machines, solver_flags
from makespan.cli.reading import Flags, read_jobs
from makespan.cli.rule_flags import rule_columns
from makespan.model.errors import InputError
from makespan.plans.plan import Plan
from makespan.readers.formats.run_log import CommandLog
from makespan.readers.load import JobFile, source_name
from makespan.readers.table import Roles, Table
from makespan.running.commands.estimates import estimate, logged_noise
from makespan.running.commands.log import OpenLog
from makespan.running.commands.template import Template, objection_to
from makespan.running.commands.work import Work, job_keys
from makespan.running.dispatcher import checked_noise

if TYPE_CHECKING:
    from distributed import Client


class RunJobs(NamedTuple):
    """The jobs, the noise that their durations seem to have, and whether any of those is known."""

    file: JobFile
    noise: float
    has_estimates: bool = True


def read_run_jobs(path: str | None, flags: Flags, log: CommandLog, template: Template) -> RunJobs:
    """From FILE, or else from --names with the durations of the log and of --timings."""
    if path is None:
        return _listed_jobs(flags, log, template)
    jobs = read_jobs(path, flags, rule_columns(flags))
    if jobs.names is None and len(jobs.durations) and not jobs.table.is_plan:
        output.note(
            f"the jobs of {jobs.source} have no names, so they go by 1, 2 and so on; "
            "if the file is a list of names, give it as --names"
        )
    return RunJobs(jobs, logged_noise(log, template))


def plan_work(jobs: RunJobs, flags: Flags, log: OpenLog, client: "Client | None") -> Work:
    """The plan for these jobs, or for those that are left if the run is resumed."""
    plan = _plan(jobs.file, flags, client)
    names = plan.labels()
    for job, name in enumerate(names):
        if objection := objection_to(name):
            described = jobs.file.describe(job)
            raise InputError(f"{jobs.file.source}: the name of {described} {objection}")
    with in_users_words(jobs.file):
        noise = jobs.noise if flags["noise"] is None else checked_noise(flags["noise"])
    work = Work(plan, job_keys(names), noise, jobs.has_estimates).after(log.succeeded)
    if log.is_resumed and log.past.last_run is not None:
        done = f"{len(work.done):,} of {counted(len(names), 'job')}"
        output.note(f"resuming the run {printable(log.past.last_run.id)}, in which {done} are done")
    return work


def _plan(jobs: JobFile, flags: Flags, client: "Client | None") -> Plan:
    """A saved plan as it is, or else a new one."""
    asks_for_new_plan = flags["machines"] is not None or bool(solver_flags(flags))
    if jobs.table.is_plan and not asks_for_new_plan:
        return _saved_plan(jobs)
    if not sets_machines(flags) and not jobs.table.is_plan and jobs.machines is None:
        flags = flags | {"machines": _default_machines(client)}
    plan = make_plan(jobs, flags)
    if plan.interrupted:
        raise KeyboardInterrupt
    return plan


def _saved_plan(jobs: JobFile) -> Plan:
    from makespan.plans.replay import recomputed, valid_plan  # loads the checker

    if jobs.table.is_csv_plan:
        output.note(
            f"{jobs.source} is a CSV plan, which holds no rules on where jobs may go, so any job "
            "may change machine; to keep such rules, run a JSON plan"
        )
    with in_users_words(jobs):
        return recomputed(jobs, valid_plan(jobs))


def _default_machines(client: "Client | None") -> int:
    each = "processor"
    if client is not None:
        machines = max(len(client.nthreads()), 1)
        each = "worker of the cluster"
    elif hasattr(os, "sched_getaffinity"):
        machines = len(os.sched_getaffinity(0))
    else:
        machines = os.cpu_count() or 1
    output.note(f"using {counted(machines, 'machine')}, one for each {each}; -m sets that")
    return machines


def _listed_jobs(flags: Flags, log: CommandLog, template: Template) -> RunJobs:
    source = source_name(flags["names"])
    names = read_names(flags["names"])
    if not names:
        output.note(f"{source} has no names")
    timed = _from_timings(names, flags)
    if timed.in_bytes:  # sizes do not mix with the log's seconds
        log = CommandLog()
    estimates = estimate(job_keys(names), timed.amounts, log, template)
    if 0 < estimates.known < len(names):
        known = f"{estimates.known:,} of {counted(len(names), 'name')}"
        output.note(f"found a duration for {known}; the others are taken to be average")
    elif names and not estimates.known and flags["timings"]:
        output.note("no name matched a timing, so all are taken to be equal")

    notation = Notation.BINARY if timed.in_bytes else Notation.WORDS
    cells = [str(amount) for amount in estimates.seconds]
    table = Table([names, cells], lambda row: f"item {row + 1}", ["name", "duration"])
    table.roles = Roles(names=0, durations=1)
    table.notation = notation
    jobs = JobFile(
        source=source,
        table=table,
        name_column=0,
        duration_column=1,
        names=names,
        durations=np.array(estimates.seconds, np.float64),
        notation=notation,
        portable=False,
        machines=None,
    )
    return RunJobs(jobs, estimates.noise, has_estimates=estimates.known > 0)


class _Timed(NamedTuple):
    amounts: Sequence[float | None]
    in_bytes: bool = False


def _from_timings(names: list[str], flags: Flags) -> _Timed:
    """Names are matched with the reports just as `makespan shard` matches them."""
    if not flags["timings"] or not names:
        return _Timed([None] * len(names))
    from makespan.cli.shard_input import read_timing_reports  # these are slow to import
    from makespan.sharding.matching.listed.names import weigh_listed
    from makespan.sharding.weights import PER_SECOND

    weighed = weigh_listed(names, read_timing_reports(flags))
    per_unit = 1 if weighed.in_bytes else PER_SECOND
    amounts = (weighed.weights / per_unit).tolist()
    is_timed = weighed.is_timed.tolist()
    numbers = weighed.numbers.tolist()
    return _Timed([amounts[n] if is_timed[n] else None for n in numbers], weighed.in_bytes)
