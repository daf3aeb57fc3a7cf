"""Runs a command for each job of a plan, here or on a Dask cluster, and stops on a signal."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from makespan.model.errors import InputError
from makespan.running.commands.processes import Processes
from makespan.running.commands.sessions import GRACE_SECONDS
from makespan.running.commands.template import Template
from makespan.running.commands.work import Work
from makespan.running.commands.workers import CommandWorker, Completed, RemoteProcesses
from makespan.running.dispatcher import policy_for
from makespan.running.execution import Execution, JobAttempt, require_few_workers
from makespan.running.hosts import ThreadHost

if TYPE_CHECKING:
    from distributed import Client

KILLED_BY = 128  # a shell's status for a signal is this plus its number
# Ending the jobs takes at most their grace. Any longer wait is for a reader that takes no output.
_MOST_STOPPING_SECONDS = GRACE_SECONDS + 2
# A job holds three pipes and its input while it starts, and later two pipes and two files.
_FILES_PER_MACHINE = 7
_FILES_OF_OUR_OWN = 64


@dataclass(frozen=True)
class BatchSettings:
    """How the commands are run. With a `client`, each machine is one of its workers."""

    template: Template
    retries: int = 0
    timeout: float | None = None
    fail_fast: bool = False
    client: "Client | None" = None


class Batch:
    """One run of commands. Leaving its `with` block ends every job that is still running.

    Attributes:
        stopped_by: The signal that ended the run early, or None.
    """

    def __init__(self, work: Work, settings: BatchSettings) -> None:
        machines = work.plan.machines
        require_few_workers(machines)
        _allow_open_files(_FILES_OF_OUR_OWN + _FILES_PER_MACHINE * machines)
        self.stopped_by: int | None = None
        self._names = [job.name for job in work.jobs]
        self._settings = settings
        policy = policy_for(work.plan.schedule, work.noise)
        self._stack = ExitStack()
        self._interrupters: list[Callable[[], None]] = []
        self._interrupting: list[threading.Thread] = []
        self._has_ended = False
        if settings.client is None:
            workers = self._local_workers(machines)
        else:
            workers = self._remote_workers(machines, settings.client)
        self.execution = Execution(
            policy,
            workers,
            len(work.jobs),
            done_before=work.done,
            retries=settings.retries,
            fail_fast=settings.fail_fast,
        )

    def __enter__(self) -> "Batch":
        self._stack.enter_context(_handling_signals(self._on_signal))
        self._stack.enter_context(self.execution)
        return self

    def __exit__(self, *_: object) -> None:
        with self._stack:
            if not self._has_ended:
                self._interrupt()
            for thread in self._interrupting:
                thread.join()

    def attempts(self) -> Iterator[JobAttempt[Completed] | None]:
        """As `Execution.attempts`. An attempt's output is deleted when the next is asked for."""
        for attempt in self.execution.attempts():
            try:
                yield attempt
            finally:
                if attempt is not None and attempt.outcome.value is not None:
                    attempt.outcome.value.output.close()
        self._has_ended = True

    def _on_signal(self, number: int, _frame: object) -> None:
        """The first signal raises nothing, so no output and no line of the log is cut short.

        A second one ends this process at once, and leaves the jobs to their guard.
        """
        if self.stopped_by is not None:
            os._exit(KILLED_BY + self.stopped_by)
        self.stopped_by = number
        self._interrupt()
        last_resort = threading.Timer(_MOST_STOPPING_SECONDS, os._exit, [KILLED_BY + number])
        last_resort.daemon = True
        last_resort.start()
        self._stack.callback(last_resort.cancel)

    def _interrupt(self) -> None:
        self.execution.stop()
        if not self._interrupting:
            self._interrupting = [threading.Thread(target=end) for end in self._interrupters]
            for thread in self._interrupting:
                thread.start()

    def _local_workers(self, machines: int) -> list[CommandWorker]:
        template = self._settings.template
        processes = Processes(self._settings.timeout)
        self._stack.callback(processes.close)
        self._interrupters.append(processes.interrupt)
        return [
            CommandWorker(template, self._names, machine, ThreadHost(), processes.run)
            for machine in range(machines)
        ]

    def _remote_workers(self, machines: int, client: "Client") -> list[CommandWorker]:
        from makespan.running.dask_hosts import dask_hosts

        template = self._settings.template
        workers = []
        for machine, host in enumerate(self._stack.enter_context(dask_hosts(client, machines))):
            processes = RemoteProcesses(host, os.urandom(8).hex(), self._settings.timeout)
            self._interrupters.append(partial(host.interrupt, processes.interruption))
            self._stack.callback(host.interrupt, processes.release)
            workers.append(CommandWorker(template, self._names, machine, host, processes.run))
        return workers


@contextmanager
def _handling_signals(handler: Callable[[int, object], None]) -> Iterator[None]:
    """A signal that is ignored, as under nohup or in a shell's background job, stays so."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
                if signal.getsignal(number) not in (signal.SIG_IGN, None):
                    stack.callback(signal.signal, number, signal.signal(number, handler))
        yield


def require_process_groups() -> None:
    """Refuse a system on which a job cannot be ended with its children."""
    if sys.platform == "win32":
        raise InputError("`makespan run` needs Linux, macOS or WSL; makespan.run works anywhere")


def _allow_open_files(needed: int) -> None:
    import resource

    present, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if present == resource.RLIM_INFINITY or needed <= present:
        return
    try:
        resource.setrlimit(resource.RLIMIT_NOFILE, (needed, most))
    except (ValueError, OSError):
        raise InputError(
            f"so many machines need {needed:,} open files, and the system allows {present:,}"
        ) from None
