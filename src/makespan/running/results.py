"""What `makespan.run` tells its caller."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar, cast

import numpy as np

from makespan.model.arrays import Floats, Indices
from makespan.running.execution import JobAttempt

Value = TypeVar("Value")


class RunProgress(NamedTuple):
    """The state of a run, just after one job has succeeded or failed for good.

    Attributes:
        job: That job's name, or its index.
        error: Its exception, or None.
        done: How many jobs have ended, of `total`.
        elapsed: The seconds since the run began.
        remaining: A forecast of the seconds to go, or None while there is nothing to go by.
    """

    job: Hashable
    error: BaseException | None
    done: int
    total: int
    elapsed: float
    remaining: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Run(Generic[Value]):
    """How a plan really went. Each job is either in `results` or in `errors`.

    Runs come from `run`; the constructor is not public.

    Attributes:
        results: What the function returned, by job, in input order.
        errors: The exception of each job that failed.
        durations: The seconds that each job's last attempt took, in input order.
        assignment: The machine (from 0) of that attempt. A job that no machine was left to run
            has the machine that it waited for, and a duration of 0.
        makespan: The seconds from the start until the last job ended.
    """

    results: dict[Hashable, Value]
    errors: dict[Hashable, BaseException]
    durations: Floats
    assignment: Indices
    makespan: float

    def __repr__(self) -> str:
        counts = f"results={len(self.results)}, errors={len(self.errors)}"
        return f"Run({counts}, makespan={self.makespan:.3f})"


def run_of(last_attempts: Iterable[JobAttempt[Value]], jobs: Sequence[Hashable]) -> Run[Value]:
    """The result, from the last attempt at each job."""
    in_order = sorted(last_attempts, key=lambda attempt: attempt.job)
    results = {}
    errors = {}
    for job, attempt in zip(jobs, in_order, strict=True):
        if attempt.outcome.error is None:
            results[job] = cast("Value", attempt.outcome.value)
        else:
            errors[job] = attempt.outcome.error
    durations = np.array([attempt.end - attempt.start for attempt in in_order], np.float64)
    assignment = np.array([attempt.machine for attempt in in_order], np.int32)
    makespan = max((attempt.end for attempt in in_order), default=0.0)
    return Run(results, errors, durations, assignment, makespan)
