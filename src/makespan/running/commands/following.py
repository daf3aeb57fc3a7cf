"""Follows a run of commands: passes each job's output on whole, logs it, and shows progress."""

import os
import sys
from typing import IO

from makespan.display.run_progress import RunBar
from makespan.plans.plan import Note
from makespan.running.commands.batch import Batch
from makespan.running.commands.log import OpenLog
from makespan.running.commands.tally import RunTally
from makespan.running.commands.workers import Completed
from makespan.running.execution import JobAttempt

_BLOCK_BYTES = 1 << 20  # the most of a job's output that is in memory at once


def follow(batch: Batch, tally: RunTally, log: OpenLog, note: Note) -> None:
    """Return when the batch has ended. Raises `OSError` if the output cannot be passed on."""
    work = tally.work
    speeds = work.plan.speeds or [1] * work.plan.machines
    bar = RunBar(tally.to_run, batch.execution.seconds_left)
    try:
        for attempt in batch.attempts():
            if attempt is not None:
                # A job counts as done only once its output is out, or resuming would lose that.
                _pass_on_output(attempt, bar)
                tally.add(attempt)
                failure_before = log.failure
                log.record(attempt, work.jobs[attempt.job], float(speeds[attempt.machine]))
                if log.failure and not failure_before:
                    bar.hide()
                    note(f"cannot write the log ({log.failure}); going on, and trying again later")
            failed = len(tally.failures)
            bar.update(tally.succeeded + failed, failed)
    finally:
        bar.hide()


def _pass_on_output(attempt: JobAttempt[Completed], bar: RunBar) -> None:
    """Show an attempt's output. If it will be repeated, show only its errors."""
    completed = attempt.outcome.value
    if completed is None:
        return
    if attempt.is_last and sys.stdout is not None:  # which it is if it has been closed
        _copy(completed.output.stdout, sys.stdout.buffer, bar)
    if sys.stderr is not None:
        _copy(completed.output.stderr, sys.stderr.buffer, bar)


def _copy(source: IO[bytes], target: IO[bytes], bar: RunBar) -> None:
    """Copy what the file holds now. A child that the job has left behind may write for ever."""
    left = source.seek(0, os.SEEK_END)
    if not left:
        return
    bar.hide()
    source.seek(0)
    ends_line = True
    while left and (block := source.read(min(left, _BLOCK_BYTES))):
        target.write(block)
        left -= len(block)
        ends_line = block.endswith(b"\n")
    target.flush()
    if target.isatty():
        bar.after_output(ends_line)
