"""The decisions that describe a counterexample, and all that each of them can be.

Fix a claim, a case, and a counterexample in that case that `job_limit` leaves. The counterexample
has one *path* of decisions for each run of the case, and a last one for the optimum:

- A run's path is the position of its critical job, and then the machine of each job in its order.
- The optimum's path is the number of jobs on each machine of one optimal plan, and then the machine
  of each job, longest first. The plan's machines are numbered by falling number of jobs, and those
  with equal numbers by their first job. Any plan can be renumbered so.

A proof branches on the next decision of a path. That is sound if `next_decisions` never leaves out
what a real counterexample would decide. To list too many would only make proofs longer.
"""

from collections.abc import Sequence
from typing import TypeAlias

from makespan.theory.ratios.methods import ListRun, MethodCase
from makespan.theory.ratios.verifier.fault import require

Path: TypeAlias = Sequence[int]

_WHOLE_PATH = "it branches on a whole path"


def next_decisions(case: MethodCase, m: int, path_index: int, path: Path) -> list[int]:
    """Every decision that can follow `path`, lowest first.

    `path_index` is the index of a run, or the number of runs for the optimum's path.
    """
    n = case.jobs
    if path_index < len(case.runs):
        run = case.runs[path_index]
        require(len(path) < 1 + n, _WHOLE_PATH)
        if not path:
            return _critical_positions(run)
        return _machines_in_run(run, m, placed=path[1:])

    require(len(path) < m + n, _WHOLE_PATH)
    if len(path) < m:
        return _job_counts(n, m, counts=path)
    return _machines_in_optimum(counts=path[:m], placed=path[m:])


def _critical_positions(run: ListRun) -> list[int]:
    """Where the critical job can be in the run's order."""
    if run.critical is not None:
        return [run.critical.position]
    # Of the jobs that are placed together only the last can be critical, as it ends the latest.
    earliest = max(run.together - 1, 0)
    return list(range(earliest, len(run.order)))


def _machines_in_run(run: ListRun, m: int, placed: Path) -> list[int]:
    """Where the run's next job can go, after the earlier ones went to the machines `placed`."""
    position = len(placed)
    idle = [machine for machine in range(m) if machine not in placed]
    if position < run.together:
        possible = [0]
    elif idle:
        # Durations are positive, so the idle machines are the least loaded. The lowest one wins.
        possible = [idle[0]]
    else:
        possible = list(range(m))

    if run.critical is not None and position == run.critical.position:
        # The case says how many jobs the critical job finds on its machine.
        jobs_before = run.critical.jobs_on_machine - 1
        return [machine for machine in possible if placed.count(machine) == jobs_before]
    return possible


def _job_counts(n: int, m: int, counts: Path) -> list[int]:
    """How many jobs the optimum's next machine can hold, after the earlier ones hold `counts`.

    The counts fall. So it holds no more than any earlier machine, and at least an equal share of
    the jobs that are left.
    """
    jobs_left = n - sum(counts)
    machines_left = m - len(counts)
    most = min([jobs_left, *counts])
    return [count for count in range(most + 1) if count * machines_left >= jobs_left]


def _machines_in_optimum(counts: Path, placed: Path) -> list[int]:
    """Where the optimum can have its next job, after the longer ones went to `placed`."""
    possible = []
    for machine, count in enumerate(counts):
        is_full = placed.count(machine) >= count
        # Of two neighbours with the same count, the lower one gets its first job first.
        has_twin = machine > 0 and counts[machine - 1] <= count
        waits_for_twin = has_twin and machine - 1 not in placed
        if not is_full and not waits_for_twin:
            possible.append(machine)
    return possible
