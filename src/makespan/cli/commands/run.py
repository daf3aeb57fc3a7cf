"""`makespan run`: runs a command for each job, and moves jobs as their real times come in."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.cli import amounts, output
from makespan.cli.planning import search_options
from makespan.cli.reading import Flags, machines_option, options, reading_options
from makespan.cli.rule_flags import rule_options
from makespan.cli.run_jobs import plan_work, read_run_jobs
from makespan.cli.sections import SectionedCommand
from makespan.model.arguments import MAX_MACHINES, whole_number
from makespan.model.errors import InputError, shown
from makespan.model.extras import require_extra
from makespan.plans.atomic import cannot_write
from makespan.running.commands.batch import KILLED_BY, Batch, BatchSettings, require_process_groups
from makespan.running.commands.following import follow
from makespan.running.commands.log import OpenLog, open_log
from makespan.running.commands.tally import RunTally, planned_finish
from makespan.running.commands.template import Template
from makespan.running.commands.work import Work
from makespan.running.dispatcher import policy_for
from makespan.running.execution import MAX_RETRIES

if TYPE_CHECKING:
    from distributed import Client

_EXAMPLES = """\b
Examples:
  ls *.wav | makespan run --names - -m 8 --log runs.jsonl -- encode {}
  du -b *.log | makespan run - -m 4 -- gzip
  makespan run plan.json -- render --gpu {machine} {}
  makespan run --names commands.txt --shell --log runs.jsonl --resume
"""


class _RunCommand(SectionedCommand):
    """Keeps the words after -- apart from FILE, which Click alone would not."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        cut = args.index("--") if "--" in args else len(args)
        rest = super().parse_args(ctx, args[:cut])
        ctx.params["words"] = tuple(args[cut + 1 :])
        return rest

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return ["[FILE]", "[OPTIONS]", "--", "COMMAND..."]


def _timeout(_context: object, _option: object, text: str | None) -> float | None:
    if text is None:
        return None
    seconds = float(amounts.read_amount(text, "--timeout", Notation.WORDS, "m:ss"))
    if not 0 < seconds <= threading.TIMEOUT_MAX:
        raise InputError(f"--timeout must be a time above 0, such as 90 or 5m, not {shown(text)}")
    return seconds


_running_options = options(
    click.option("--names", metavar="FILE", help="In place of FILE: only names, one a line."),
    click.option(
        "--timings",
        multiple=True,
        metavar="PATH",
        help="Durations for --names: a file, a folder of them, or a quoted pattern. Repeatable.",
    ),
    click.option("--shell", is_flag=True, help="Run COMMAND, or without one each name, in sh."),
    click.option("--log", metavar="PATH", help="Append each attempt here, and learn from it."),
    click.option("--resume", is_flag=True, help="Skip what has succeeded in the log's last run."),
    click.option(
        "--retries",
        type=click.IntRange(0, MAX_RETRIES),
        default=0,
        metavar="N",
        help="Try a job that fails N more times.",
    ),
    click.option(
        "--timeout", metavar="T", callback=_timeout, help="End an attempt after 90 or 5m."
    ),
    click.option("--fail-fast", is_flag=True, help="Start no further job once one has failed."),
    click.option(
        "--noise",
        metavar="FRACTION",
        callback=amounts.fraction,
        help="How far the durations may be off: 0.2, or what the log shows.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster's workers."),
    click.option("--plot", metavar="FILE", help="Draw what happened beside the plan."),
    click.option("--dry-run", is_flag=True, help="Print the commands, and run nothing."),
)


@click.command(cls=_RunCommand, epilog=_EXAMPLES)
@click.argument("files", nargs=-1)
@machines_option
@_running_options
@search_options
@rule_options(lambda _: True)
@reading_options
def command(files: tuple[str, ...], words: tuple[str, ...], **flags: Any) -> None:
    """Run COMMAND for each job in FILE, so that the last one finishes early.

    FILE holds jobs or a saved plan, as for solve. In COMMAND, {} is the job's name, which otherwise
    comes last, and {machine} is its machine, from 0. Exits with 1 if a job fails.
    """
    require_process_groups()
    path = _jobs_path(files, flags)
    template = _template(words, flags)
    _check_options(path, flags)
    with open_log(flags["log"], template, flags["resume"], flags["dry_run"]) as log:
        if flags["resume"] and not log.is_resumed:
            output.note("the log has no run to resume, so this is a new one")
        jobs = read_run_jobs(path, flags, log.past, template)
        with _cluster(flags["scheduler"]) as client:
            work = plan_work(jobs, flags, log, client)
            if flags["dry_run"]:
                _print_commands(work, template)
                return
            settings = BatchSettings(
                template, flags["retries"], flags["timeout"], flags["fail_fast"], client
            )
            status = _run(work, settings, log, flags["plot"])
    if status:
        raise click.exceptions.Exit(status)


def _jobs_path(files: tuple[str, ...], flags: Flags) -> str | None:
    """FILE, or None with --names."""
    wanted = 1 if flags["names"] is None else 0
    if len(files) > wanted:
        raise InputError(
            f"{shown(files[wanted])} is one argument too many: give one FILE or --names, "
            "and put -- before the command"
        )
    if len(files) < wanted:
        raise InputError("give a FILE of jobs, or a list of names with --names FILE")
    return files[0] if files else None


def _template(words: tuple[str, ...], flags: Flags) -> Template:
    if not words and not flags["shell"]:
        raise InputError("give the command after --, or add --shell if each name is a command line")
    template = Template(words, flags["shell"])
    if placeholder := template.foreign_placeholder:
        raise InputError(
            f"{placeholder} is no placeholder here, only {{}} and {{machine}} are; with --shell, "
            '"${MAKESPAN_JOB%.*}" is the name without its extension'
        )
    program = template.fixed_program
    runs_here = flags["scheduler"] is None and not flags["dry_run"]
    if runs_here and program is not None and shutil.which(program) is None:
        hint = "; for a line of shell, add --shell" if " " in program or "=" in program else ""
        raise InputError(f"found no program {shown(program)} that can be run{hint}")
    return template


def _check_options(path: str | None, flags: Flags) -> None:
    if flags["machines"] is not None:
        whole_number(flags["machines"], "-m", 1, MAX_MACHINES)
    if flags["resume"] and flags["log"] is None:
        raise InputError("--resume needs the log of the run to continue; add --log PATH")
    if flags["timings"] and path is not None:
        raise InputError("--timings goes with --names; FILE has durations of its own")
    if flags["dry_run"] and flags["plot"]:
        raise InputError(
            "--dry-run leaves nothing for --plot; `makespan solve --plot` draws a plan"
        )
    log, plot = flags["log"], flags["plot"]
    if log and plot and os.path.realpath(log) == os.path.realpath(plot):
        raise cannot_write(plot, "--log and --plot both name it")
    output.require_targets(path or flags["names"], None, plot)


@contextmanager
def _cluster(address: str | None) -> Iterator["Client | None"]:
    if address is None:
        yield None
        return
    require_extra("dask")
    from makespan.running.dask_hosts import connect

    with connect(address) as client:
        yield client


def _print_commands(work: Work, template: Template) -> None:
    """Each machine's commands, longest first, as they would run if the estimates were right."""
    plan = work.plan
    policy = policy_for(plan.schedule, noise=0)
    lines = []
    for machine in range(plan.machines):
        while (job := policy.take(machine, 0)) is not None:
            if job not in work.done:
                lines.append(template.shown(work.jobs[job].name, machine) + "\n")
    output.write_names("".join(lines))
    summary = f"{counted(len(lines), 'job')} on {counted(plan.machines, 'machine')}"
    click.echo(f"makespan: would run {summary}; {planned_finish(work)}", err=True)


def _run(work: Work, settings: BatchSettings, log: OpenLog, plot: str | None) -> int:
    """Run the jobs, and sum up. Returns the exit status."""
    tally = RunTally(work)
    with Batch(work, settings) as batch:
        try:
            follow(batch, tally, log, output.note)
        except OSError as error:
            output.discard_standard_output()
            if isinstance(error, BrokenPipeError):
                return KILLED_BY + signal.SIGPIPE
            raise cannot_write("the jobs' output", error.strerror or str(error)) from None

    for line in tally.summary():
        click.echo(f"makespan: {line}", err=True)
    if plot is not None:
        tally.draw(plot)
    if batch.stopped_by is not None:
        hint = "; --resume continues it" if log.path is not None else ""
        click.echo(f"makespan: the run was interrupted{hint}", err=True)
        return KILLED_BY + batch.stopped_by
    return 1 if tally.failures else 0
