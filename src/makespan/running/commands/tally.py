"""What happened in a run of commands: its summary in words, and its chart."""

from collections.abc import Iterator
from typing import NamedTuple

from makespan.cells.notation import Notation
from makespan.cells.text import counted, printable
from makespan.display.run_boxes import Box, Panel
from makespan.running.commands.work import Work
from makespan.running.commands.workers import Completed
from makespan.running.execution import JobAttempt

_FAILURES_LISTED = 20  # a screenful; the log has them all
_DIGITS = 2  # of a second; a process takes about that long to start


class _TimedAttempt(NamedTuple):
    job: int
    machine: int
    start: float
    end: float
    failure: str | None


class RunTally:
    """Collects the attempts of a run, without their output.

    Attributes:
        to_run: How many jobs the run has, apart from any that were done before.
        succeeded: How many jobs have succeeded.
        failures: What went wrong last, for each job that has failed for good.
    """

    def __init__(self, work: Work) -> None:
        self.work = work
        self.to_run = len(work.jobs) - len(work.done)
        self.succeeded = 0
        self.failures: dict[int, str] = {}
        self._entries: list[_TimedAttempt] = []
        self._retries = 0

    def add(self, attempt: JobAttempt[Completed]) -> None:
        """Count one attempt."""
        error = attempt.outcome.error
        failure = None if error is None else str(error) or type(error).__name__
        entry = _TimedAttempt(attempt.job, attempt.machine, attempt.start, attempt.end, failure)
        self._entries.append(entry)
        completed = attempt.outcome.value
        if completed is not None and completed.exit.ended_by == "interrupt":
            return  # it is left to run
        if failure is None:
            self.succeeded += 1
        elif attempt.is_last:
            self.failures[attempt.job] = failure
        else:
            self._retries += 1

    def summary(self) -> Iterator[str]:
        """Lines for a person: the counts, the planned and the real finish, and the failures."""
        counts = [f"{self.succeeded:,} of {counted(self.to_run, 'job')} succeeded"]
        if self.failures:
            counts.append(f"{len(self.failures):,} failed")
        if left := self.to_run - self.succeeded - len(self.failures):
            counts.append(f"{left:,} left to run")
        if self._retries:
            counts.append(f"after {counted(self._retries, 'retry', 'retries')}")
        yield ", ".join(counts)
        machines = counted(self.work.plan.machines, "machine")
        yield f"finished in {self._real_finish()} on {machines}; {planned_finish(self.work)}"

        failed = sorted(self.failures)
        for job in failed[:_FAILURES_LISTED]:
            yield printable(f"failed: {self.work.jobs[job].name} ({self.failures[job]})")
        if len(failed) > _FAILURES_LISTED:
            yield f"failed: {len(failed) - _FAILURES_LISTED:,} more"

    def draw(self, path: str) -> None:
        """Save a chart of the plan beside what happened."""
        from makespan.display.charts.run import draw_run  # needs the extra `plot`

        work = self.work
        machine_of = work.plan.schedule.assignment.tolist()
        actual = []
        for entry in self._entries:
            kind = "as planned" if entry.machine == machine_of[entry.job] else "moved"
            if entry.failure is not None:
                kind = "failed"
            name = work.jobs[entry.job].name
            actual.append(Box(entry.machine, entry.start, entry.end, kind, name))
        draw_run(
            Panel(planned_finish(work), _planned_unit(work), _planned_boxes(work)),
            Panel(f"finished in {self._real_finish()}", "seconds", actual),
            work.plan.machines,
            path,
        )

    def _real_finish(self) -> str:
        finish = max((entry.end for entry in self._entries), default=0.0)
        return Notation.WORDS.show(round(finish, _DIGITS))


def planned_finish(work: Work) -> str:
    """When the plan says that the run ends, in the unit of its durations."""
    if not work.has_estimates:
        return "planned by count, without durations"
    makespan = work.plan.schedule.makespan
    if work.plan.notation.unit == "seconds":
        makespan = round(makespan, _DIGITS)
    planned = f"planned {work.plan.show(makespan)}"
    is_bare = work.plan.notation.unit is None
    if is_bare and (unit := _heading_unit(work)):
        return f"{planned} {unit}"
    return planned


def _planned_unit(work: Work) -> str:
    if not work.has_estimates:
        return "jobs"
    return work.plan.notation.unit or _heading_unit(work) or "estimated work"


def _heading_unit(work: Work) -> str | None:
    """The unit that a heading such as "Duration (min)" gives bare numbers."""
    file = work.plan.file
    return None if file is None else file.bare_unit


def _planned_boxes(work: Work) -> list[Box]:
    """Each machine's setups, and then its jobs as they would run: longest first."""
    plan = work.plan
    speeds = plan.speeds or [1] * plan.machines
    free_at = [float(time) for time in plan.timeline.set_up.tolist()]
    boxes = []
    for machine, time in enumerate(free_at):
        if time:
            boxes.append(Box(machine, 0, time, "setups and initial load", ""))
    durations = [float(duration) for duration in plan.durations.tolist()]
    machine_of = plan.schedule.assignment.tolist()
    for job in sorted(range(plan.jobs), key=lambda job: -durations[job]):
        machine = machine_of[job]
        start = free_at[machine]
        free_at[machine] += durations[job] / float(speeds[machine])
        boxes.append(Box(machine, start, free_at[machine], "as planned", work.jobs[job].name))
    return boxes
