"""Has each machine's worker run the jobs that the policy gives it, until all are settled.

A job is *settled* once it has succeeded, or has failed and will not be tried again.

Each machine has a thread, which only waits for its worker. Every decision is made on the caller's
thread, so neither the policy nor anything that reads the attempts needs a lock.
"""

import threading
import time
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Generic, NamedTuple, Protocol, TypeVar

from makespan.model.errors import InputError, counted
from makespan.running.dispatch.policy import Policy

MAX_RETRIES = 1_000_000
_MAX_WORKERS = 10_000  # each has a thread, and systems seldom allow many more
# A job under which this many workers have died is taken to be the cause, as in Dask.
_MOST_DEATHS = 3
# The caller gets control at least this often, to redraw a clock.
_TICK_SECONDS = 0.2

Value = TypeVar("Value")


class WorkerLostError(RuntimeError):
    """A worker has died, or cannot be reached."""


@dataclass(frozen=True)
class Outcome(Generic[Value]):
    """What came of running a job once. It has failed if there is an error."""

    value: Value | None = None
    error: BaseException | None = None


class Worker(Protocol[Value]):
    """What runs one machine's jobs. Both methods block, and may raise `WorkerLostError`."""

    def connect(self) -> None:
        """Return once it can take a job: at the start, and after it was lost."""

    def attempt(self, job: int) -> Outcome[Value]:
        """Run the job with this index."""


@dataclass(frozen=True)
class JobAttempt(Generic[Value]):
    """One try at a job. Times are in seconds from the start of the run.

    Attributes:
        number: It counts the job's attempts from 1. It is 0 if no machine was left to try it.
        is_last: Whether the job is settled by this attempt, as a success or as a failure.
    """

    job: int
    machine: int
    number: int
    start: float
    end: float
    outcome: Outcome[Value]
    is_last: bool


def require_few_workers(machines: int) -> None:
    """Refuse a plan with more machines than can be run."""
    if machines > _MAX_WORKERS:
        raise InputError(f"at most {_MAX_WORKERS:,} machines can run at once, not {machines:,}")


class _Connected(NamedTuple):
    machine: int


class _Gone(NamedTuple):
    machine: int
    error: BaseException


@dataclass(frozen=True)
class _Ended(Generic[Value]):
    machine: int
    job: int
    start: float
    end: float
    outcome: Outcome[Value]
    is_worker_lost: bool = False


class Execution(Generic[Value]):
    """One run of a plan's jobs. It is a context manager, which ends the threads.

    Args:
        jobs: How many jobs the policy has.
        done_before: Jobs that the policy hands out, but that need not run.
        retries: How often a job that fails is tried again, on the same machine.
        fail_fast: Whether to start nothing more once a job has failed for good.
    """

    def __init__(
        self,
        policy: Policy,
        workers: Sequence[Worker[Value]],
        jobs: int,
        *,
        done_before: Collection[int] = (),
        retries: int = 0,
        fail_fast: bool = False,
    ) -> None:
        self._policy = policy
        self._workers = workers
        self._unsettled = set(range(jobs)).difference(done_before)
        self._retries = retries
        self._fail_fast = fail_fast
        self._is_stopping = False
        self._attempts: Counter[int] = Counter()
        self._deaths: Counter[int] = Counter()
        self._busy: set[int] = set()
        self._idle: set[int] = set()
        self._withdrawn: set[int] = set()
        self._events: SimpleQueue[_Connected | _Gone | _Ended[Value]] = SimpleQueue()
        # Each thread waits here for its next job, or for None, which ends it.
        self._orders: list[SimpleQueue[int | None]] = [SimpleQueue() for _ in workers]
        self._started = time.perf_counter()

    def __enter__(self) -> "Execution[Value]":
        for machine in range(len(self._workers)):
            name = f"makespan-machine-{machine}"
            thread = threading.Thread(target=self._serve, args=(machine,), name=name, daemon=True)
            try:
                thread.start()
            except RuntimeError:
                self.__exit__()
                raise InputError(f"the system allows only {counted(machine, 'worker')}") from None
        return self

    def __exit__(self, *_: object) -> None:
        for orders in self._orders:
            orders.put(None)

    def elapsed(self) -> float:
        """The seconds since the run began."""
        return time.perf_counter() - self._started

    def seconds_left(self) -> float | None:
        """A forecast, from the first finished job on."""
        return self._policy.seconds_left(self.elapsed())

    def stop(self) -> None:
        """Start nothing more. `attempts` then ends with the jobs that are running."""
        self._is_stopping = True

    def attempts(self) -> Iterator[JobAttempt[Value] | None]:
        """Each attempt as it ends, and None in between whenever a while has passed.

        A machine gets its next job only once the caller has dealt with its last.
        """
        while self._busy or (self._unsettled and not self._is_stopping):
            try:
                event = self._events.get(timeout=_TICK_SECONDS)
            except Empty:
                yield None
                continue
            if isinstance(event, _Connected):
                self._welcome(event.machine)
            elif isinstance(event, _Gone):
                yield from self._give_up(event)
            else:
                attempt = self._judge(event)
                yield attempt
                self._go_on(event, attempt.is_last)

    def _welcome(self, machine: int) -> None:
        if machine in self._withdrawn:
            self._withdrawn.remove(machine)
            self._policy.rejoin(machine)
        self._give_next_job(machine)

    def _give_up(self, event: _Gone) -> Iterator[JobAttempt[Value]]:
        """Fail the jobs that wait for a machine which will not come back."""
        machine = event.machine
        if machine not in self._withdrawn:
            self._withdraw(machine, None)
        error = WorkerLostError(
            f"machine {machine} is gone ({event.error}), and no other may take the job"
        )
        now = self.elapsed()
        for job in self._policy.stranded_jobs(machine):
            if job in self._unsettled:
                self._settle(job, has_failed=True)
                yield JobAttempt(job, machine, 0, now, now, Outcome(error=error), is_last=True)

    def _judge(self, event: _Ended[Value]) -> JobAttempt[Value]:
        """Decide whether the job is settled. The death of a worker uses up no retry."""
        job = event.job
        self._busy.remove(event.machine)
        self._attempts[job] += 1
        has_failed = event.outcome.error is not None
        if event.is_worker_lost:
            self._deaths[job] += 1
            may_repeat = self._deaths[job] < _MOST_DEATHS
        else:
            failures = self._attempts[job] - self._deaths[job]
            may_repeat = has_failed and failures <= self._retries
        is_last = self._is_stopping or not may_repeat
        if is_last:
            self._settle(job, has_failed)
        number = self._attempts[job]
        return JobAttempt(
            job, event.machine, number, event.start, event.end, event.outcome, is_last
        )

    def _settle(self, job: int, has_failed: bool) -> None:
        self._unsettled.remove(job)
        if has_failed and self._fail_fast:
            self.stop()

    def _go_on(self, event: _Ended[Value], is_settled: bool) -> None:
        if event.is_worker_lost:
            self._withdraw(event.machine, None if is_settled else event.job)
        elif is_settled:
            self._give_next_job(event.machine)
        else:
            self._order(event.machine, event.job)

    def _withdraw(self, machine: int, unfinished: int | None) -> None:
        self._withdrawn.add(machine)
        self._policy.withdraw(machine, unfinished)
        idle = sorted(self._idle)
        self._idle.clear()
        for other in idle:
            self._give_next_job(other)

    def _give_next_job(self, machine: int) -> None:
        while (job := self._policy.take(machine, self.elapsed())) is not None:
            if job in self._unsettled:
                self._order(machine, job)
                return
        self._idle.add(machine)

    def _order(self, machine: int, job: int) -> None:
        if not self._is_stopping:
            self._busy.add(machine)
            self._orders[machine].put(job)

    def _serve(self, machine: int) -> None:
        """A machine's thread. It reports any error, or the caller would wait for ever."""
        try:
            while self._serve_until_lost(machine):
                pass
        except BaseException as error:
            self._events.put(_Gone(machine, error))

    def _serve_until_lost(self, machine: int) -> bool:
        """Connect, and run jobs. Returns True if the worker was lost, and False at the end."""
        worker = self._workers[machine]
        worker.connect()
        self._events.put(_Connected(machine))
        while (job := self._orders[machine].get()) is not None:
            start = self.elapsed()
            is_lost = False
            try:
                outcome = worker.attempt(job)
            except BaseException as error:
                outcome = Outcome(error=error)
                is_lost = isinstance(error, WorkerLostError)
            self._events.put(_Ended(machine, job, start, self.elapsed(), outcome, is_lost))
            if is_lost:
                return True
        return False
