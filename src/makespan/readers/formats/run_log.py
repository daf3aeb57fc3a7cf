"""The log of `makespan run`: a JSON line for each attempt at a job.

Every line begins with the fields of its run. A crash or a full disk may tear a line. Its attempt is
then unknown and does not count, but its beginning may still show that a run had started.
"""

import json
import re
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from makespan.model.errors import InputError, counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import Entry, report_table
from makespan.readers.table import Table

FORMAT_VERSION = 1
# A job's time is the median of this many successes: one odd run does not move it, and three do.
RECENT_SUCCESSES = 5
_LARGEST_NUMBER = 1e30  # the highest speed that a plan may have
_RUN_FIELDS = re.compile(r'.*?, "shell": (?:true|false)')  # no JSON string holds bare quotes
_RUN_ID = re.compile(r'"run": "([0-9]{4}-[^"]*)')  # as much of it as a torn line has
_KEYS = {"format_version", "run", "command"}


class JobKey(NamedTuple):
    """A job in the log. Jobs of one name are told apart as copies 1, 2 and so on."""

    name: str
    copy: int


class LoggedRun(NamedTuple):
    """A run, with what it was asked to do. A resumed run keeps its id."""

    id: str
    command: tuple[str, ...]
    shell: bool


class LoggedAttempt(NamedTuple):
    """One line. `seconds` is the time that it would have taken at speed 1."""

    run: LoggedRun
    job: JobKey
    machine: int
    seconds: float
    ok: bool
    line: int


@dataclass
class CommandLog:
    """All that a log says."""

    attempts: list[LoggedAttempt] = field(default_factory=list)
    last_run: LoggedRun | None = None
    torn_lines: int = 0


def recognises(source: Source, options: Options) -> bool:
    """Whether the first line is one of a log, or begins as one does."""
    first, _, _ = source.head.lstrip().partition("\n")
    if not first.startswith("{") or '"format_version"' not in first:
        return False
    fields = _fields(first) or _torn_fields(first)
    if fields is None:  # torn early, or longer than the head
        return bool(_RUN_ID.search(source.head))
    return fields.keys() >= _KEYS


def read(source: Source, options: Options) -> Table:
    """A job for each that any run in the log has tried, however often."""
    log = parse_log(source.text.split("\n"))
    last_command = log.attempts[-1].run.command if log.attempts else ()
    entries = []
    never_succeeded = 0
    for job, attempts in history(log, last_command).items():
        seconds = usual_seconds(attempts)
        if seconds is None:
            seconds = max(attempt.seconds for attempt in attempts)
            never_succeeded += 1
        rounded = Decimal(f"{seconds:.6f}")
        entries.append(Entry(job.name, rounded, attempts[-1].line))

    runs = len({attempt.run.id for attempt in log.attempts})
    if runs > 1:
        options.notes.append(
            f"took the jobs of all {runs:,} runs, each with the median of its latest successes"
        )
    commands = len({attempt.run.command for attempt in log.attempts})
    if commands > 1:
        options.notes.append(
            f"it has {commands:,} commands, and a job's times under the last of them come first"
        )
    if never_succeeded:
        jobs = counted(never_succeeded, "job")
        options.notes.append(f"took the longest attempt for {jobs} that never succeeded")
    if log.torn_lines:
        options.notes.append(f"left out {counted(log.torn_lines, 'incomplete line')}")
    return report_table(entries)


def history(log: CommandLog, command: tuple[str, ...]) -> dict[JobKey, list[LoggedAttempt]]:
    """Each job's attempts under this command. Where it has none, those under others must do."""
    alike = [attempt for attempt in log.attempts if attempt.run.command == command]
    return _attempts_by_job(log.attempts) | _attempts_by_job(alike)


def _attempts_by_job(attempts: Iterable[LoggedAttempt]) -> dict[JobKey, list[LoggedAttempt]]:
    """Each job's attempts, oldest first."""
    found: dict[JobKey, list[LoggedAttempt]] = {}
    for attempt in attempts:
        found.setdefault(attempt.job, []).append(attempt)
    return found


def usual_seconds(attempts: Iterable[LoggedAttempt]) -> float | None:
    """What a job takes when it succeeds, or None if it never has."""
    times = [attempt.seconds for attempt in attempts if attempt.ok]
    return statistics.median(times[-RECENT_SUCCESSES:]) if times else None


def parse_log(lines: Iterable[str]) -> CommandLog:
    """Raises `InputError` if the text is no log, or one of a later version."""
    log = CommandLog()
    is_log = False  # whether some line has shown that it is
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        fields = _fields(line)
        if fields is None:
            if not is_log and not line.lstrip().startswith("{"):
                raise _not_a_log(number)
            log.torn_lines += 1
            fields = _torn_fields(line)
        if fields is None:
            if _begins_another_run(line, log.last_run):
                log.last_run = None  # too little of it is known to resume it
            continue
        is_log = True
        run = _run(fields, number)
        if run != log.last_run:  # its attempts then share one copy
            log.last_run = run
        if "job" in fields:
            log.attempts.append(_attempt(fields, log.last_run or run, number))
    if not is_log and log.torn_lines > 1:
        raise _not_a_log(1)
    return log


def _torn_fields(line: str) -> dict[str, object] | None:
    """The fields of the run that a torn line begins with, if they are all there."""
    beginning = _RUN_FIELDS.match(line)
    return _fields(beginning[0] + "}") if beginning else None


def _begins_another_run(torn_line: str, last_run: LoggedRun | None) -> bool:
    partial_id = _RUN_ID.search(torn_line.rstrip())
    if partial_id is None or last_run is None:
        return False
    return not last_run.id.startswith(partial_id[1].rstrip("\0"))


def _fields(line: str) -> dict[str, object] | None:
    try:
        fields = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return fields if isinstance(fields, dict) else None


def _run(fields: dict[str, object], line: int) -> LoggedRun:
    version = fields.get("format_version")
    if not isinstance(version, int):
        raise _not_a_log(line)
    if version > FORMAT_VERSION:
        raise InputError(
            f"line {line} has format_version {version}, and this release reads logs up to "
            f"{FORMAT_VERSION}; upgrade makespan"
        )
    run = fields.get("run")
    command = fields.get("command")
    if not isinstance(run, str) or not isinstance(command, list):
        raise _not_a_log(line)
    return LoggedRun(run, tuple(map(str, command)), fields.get("shell") is True)


def _attempt(fields: dict[str, object], run: LoggedRun, line: int) -> LoggedAttempt:
    name = fields["job"]
    copy = fields.get("copy", 1)
    ok = fields.get("ok")
    if not isinstance(name, str) or not isinstance(copy, int) or not isinstance(ok, bool):
        raise _not_a_log(line)
    elapsed = _number(fields.get("seconds"), line)
    speed = _number(fields.get("speed", 1), line)
    seconds = elapsed * speed  # what the job would take at speed 1
    machine = int(_number(fields.get("machine"), line))
    return LoggedAttempt(run, JobKey(name, copy), machine, seconds, ok, line)


def _number(value: object, line: int) -> float:
    if not isinstance(value, int | float) or not 0 <= value <= _LARGEST_NUMBER:
        raise _not_a_log(line)
    return value


def _not_a_log(line: int) -> InputError:
    return InputError(f"line {line} is not a line of a log of `makespan run`")
