"""`makespan.run`: calls a Python function for each job of a plan."""

import inspect
import os
import pickle
import sys
import traceback
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Any, Generic, TypeVar

from makespan.model.arguments import whole_number
from makespan.model.errors import InputError, counted, shown
from makespan.model.schedule import Packing, Schedule
from makespan.running.dispatcher import DEFAULT_NOISE, policy_for, schedule_of
from makespan.running.execution import MAX_RETRIES, Execution, Outcome, require_few_workers
from makespan.running.hosts import ExecutorHost, Host, ThreadHost
from makespan.running.process_host import ProcessHost
from makespan.running.results import Run, RunProgress, run_of

Value = TypeVar("Value")


def run(
    function: Callable[[Any], Value],
    plan: Schedule | Packing,
    *,
    executors: object = "threads",
    noise: float = DEFAULT_NOISE,
    retries: int = 0,
    progress: Callable[[RunProgress], object] | None = None,
) -> Run[Value]:
    """Call `function` for each job of the plan, and let a `Dispatcher` make up for wrong estimates.

    Each machine is one lasting worker, so whatever a setup has loaded stays loaded. A job that
    raises an exception does not stop the others: look at `errors` in the result.

    >>> from makespan import solve
    >>> run(str.upper, solve({"a": 3, "b": 2, "c": 2}, 2)).results
    {'a': 'A', 'b': 'B', 'c': 'C'}

    Args:
        function: It gets a job's name, or its index where jobs have no names.
        plan: From `solve`, `fewest_machines` or `load`. No two jobs may have one name.
        executors: "threads", "processes", a `concurrent.futures.Executor` for each machine, or a
            Dask `Client` with a worker for each machine. Yours are left open.
        noise: How far the durations may be off, as for `Dispatcher`.
        retries: How often a job that raises is tried again. A job whose worker dies runs again
            without that, up to three times in all.
        progress: Called on this thread with a `RunProgress` as each job succeeds or fails for good.
    """
    if not callable(function):
        raise InputError(f"function must be a function, not {shown(function)}")
    if inspect.iscoroutinefunction(function):
        raise InputError("function is async; pass one that calls asyncio.run on it")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {shown(progress)}")
    retries = whole_number(retries, "retries", 0, MAX_RETRIES)
    schedule = schedule_of(plan)
    machines = len(schedule.loads)
    require_few_workers(machines)
    jobs = _distinct_jobs(schedule)
    policy = policy_for(schedule, noise)

    last_attempts = []
    with _hosts(executors, machines, function) as hosts:
        workers = [_FunctionWorker(function, jobs, host) for host in hosts]
        with Execution(policy, workers, len(jobs), retries=retries) as execution:
            for attempt in execution.attempts():
                if attempt is None or not attempt.is_last:
                    continue
                last_attempts.append(attempt)
                if progress is not None:
                    state = RunProgress(
                        job=jobs[attempt.job],
                        error=attempt.outcome.error,
                        done=len(last_attempts),
                        total=len(jobs),
                        elapsed=execution.elapsed(),
                        remaining=execution.seconds_left(),
                    )
                    progress(state)
    return run_of(last_attempts, jobs)


def _distinct_jobs(schedule: Schedule) -> Sequence[Hashable]:
    """Results are kept by job, so a repeated name would lose one."""
    if schedule._names is None:
        return range(len(schedule.assignment))
    try:
        counts = Counter(schedule._names)
    except TypeError as error:
        raise InputError(f"the jobs' names cannot be the keys of the results: {error}") from None
    for name, count in counts.items():
        if count > 1:
            raise InputError(
                f"{count:,} jobs have the name {shown(name)}, and the results are kept by name; "
                "make the plan without names, and the function gets indices"
            )
    return schedule._names


@contextmanager
def _hosts(executors: object, machines: int, function: object) -> Iterator[Sequence[Host]]:
    dask = sys.modules.get("distributed")  # whoever has a client has imported it
    if dask is not None and isinstance(executors, dask.Client):
        from makespan.running.dask_hosts import dask_hosts

        with dask_hosts(executors, machines) as hosts:
            yield hosts
    elif isinstance(executors, str) and executors == "threads":
        yield [ThreadHost()] * machines
    elif isinstance(executors, str) and executors == "processes":
        _require_picklable(function)
        with _process_hosts(machines) as processes:
            yield processes
    else:
        yield [ExecutorHost(executor) for executor in _one_for_each(executors, machines)]


@contextmanager
def _process_hosts(machines: int) -> Iterator[list[ProcessHost]]:
    with ExitStack() as stack:
        yield [stack.enter_context(closing(ProcessHost())) for _ in range(machines)]


def _require_picklable(function: object) -> None:
    try:
        pickle.dumps(function)
    except Exception as error:
        raise InputError(
            f"the function cannot be sent to another process ({error}); "
            'define it at the top of a module, or use executors="threads"'
        ) from None


def _one_for_each(executors: object, machines: int) -> Sequence[Executor]:
    if not isinstance(executors, Iterable) or isinstance(executors, str | bytes):
        raise InputError(
            'executors must be "threads", "processes", a list with an Executor for each machine, '
            f"or a Dask Client, not {shown(executors)}"
        )
    listed = list(executors)
    if len(listed) != machines:
        given = counted(len(listed), "executor")
        raise InputError(f"executors has {given} for {counted(machines, 'machine')}")
    for executor in listed:
        if not hasattr(executor, "submit"):
            raise InputError(f"executors holds {shown(executor)}, which is no Executor")
    return listed


class _FunctionWorker(Generic[Value]):
    """Calls the function on one machine's host."""

    def __init__(
        self, function: Callable[[Hashable], Value], jobs: Sequence[Hashable], host: Host
    ) -> None:
        self._function = function
        self._jobs = jobs
        self._host = host

    def connect(self) -> None:
        self._host.connect()

    def attempt(self, job: int) -> Outcome[Value]:
        return self._host.call(partial(_guarded, self._function, self._jobs[job], os.getpid()))


def _guarded(function: Callable[[Hashable], Value], job: Hashable, caller: int) -> Outcome[Value]:
    """Returns the job's own exception, so that it is never taken for the death of a worker."""
    try:
        return Outcome(function(job))
    except BaseException as error:
        is_remote = os.getpid() != caller
        return Outcome(error=_fit_to_send(error) if is_remote else error)


def _fit_to_send(error: BaseException) -> BaseException:
    """The exception with its traceback as a note, or a stand-in if it would not arrive whole."""
    trace = "".join(traceback.format_exception(error))
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    error.add_note(f"In the worker:\n{trace}")
    return error
