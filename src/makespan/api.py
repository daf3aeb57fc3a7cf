"""The public functions that make plans.

Jobs and numbers come in so many containers that they are typed as `object`, and checked when a call
is made. The keys of a mapping are `Any`, since a `Mapping[str, int]` does not count as one
with `Hashable` keys.
"""

import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from makespan.model.arguments import flag, machine_count, non_negative
from makespan.model.errors import InputError, shown
from makespan.model.params import DEFAULT_EFFORT, SEARCH_SHARE, checked_params
from makespan.model.problem_data import ProblemData
from makespan.model.schedule import Packing, Progress, Schedule
from makespan.model.workload import Workload
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.objectives.machine_count import pack
from makespan.solver.objectives.makespan import Makespan
from makespan.solver.objectives.request import METHODS, Request
from makespan.solver.search.driver import Driver

__all__ = ["METHODS", "fewest_machines", "lower_bound", "solve"]


def solve(
    jobs: object,
    machines: int,
    *,
    names: Iterable[Hashable] | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float = 0.0,
    effort: float = DEFAULT_EFFORT,
    seed: int = 0,
    threads: int = 1,
    progress: Callable[[Progress], object] | None = None,
    max_jobs: int | None = None,
    equal_counts: bool = False,
    initial_loads: object = None,
    pinned: Mapping[Any, int] | None = None,
    together: Iterable[Iterable[Hashable]] | None = None,
    contiguous: bool = False,
    speeds: object = None,
    resources: Mapping[Any, tuple[object, object]] | None = None,
    apart: Iterable[Iterable[Hashable]] | None = None,
    eligible: Mapping[Any, Iterable[int]] | None = None,
    setups: Iterable[tuple[object, Iterable[Hashable]]] | None = None,
    previous: object = None,
    move_costs: object = None,
    max_moves: object = None,
    level: bool = False,
    certify: bool = False,
) -> Schedule:
    """Split `jobs` over machines so that the last one finishes early.

    Without `time_limit` and with one thread, every method but "exact" gives the same plan for the
    same input and seed on every machine.

    >>> plan = solve({"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}, machines=2)
    >>> plan.makespan, plan.optimal, sorted(plan.parts)
    (6, True, [('a', 'b'), ('c', 'd', 'e')])

    Args:
        jobs: A sequence, 1-D array or CPU tensor of durations, or a mapping from name to duration.
            The index of a pandas Series gives the names. The input is never changed.
        machines: How many machines there are.
        names: One for each job, where `jobs` is no mapping. They may repeat.
        method: "auto" searches briefly, or for `time_limit`; "exact" until it has a proof. The
            published heuristics are "list", "lpt", "lpt-rev", "slack", "multifit", "combine",
            "listfit", "ldm" and "ptas".
        time_limit: Seconds from now. The best plan so far is returned then, or just before where
            finishing takes time.
        gap: Stop once the makespan is at most 1 + `gap` times the bound. The epsilon of "ptas".
        effort: Multiplies the counted work of a call without `time_limit`. At 0 the first plan
            that keeps the rules is returned, after cheap improvement. "exact" does not use it.
        seed: Varies the search.
        threads: How many searches run side by side, up to 64.
        progress: Called on this thread with a `Progress` whenever plan or bound has improved.
        max_jobs: The most jobs on one machine.
        equal_counts: Whether job counts may differ by at most one.
        initial_loads: The work that each machine already holds.
        pinned: The machine (from 0) of some jobs, each given by name, or by index without names.
        together: Groups of jobs that share a machine.
        contiguous: Whether machine k takes the k-th run of consecutive jobs.
        speeds: One positive number for each machine, which divides its load.
        resources: For each name, the use per job and the capacity: one number, or one a machine.
            "Per job" means a sequence in the jobs' order, or a mapping by name.
        apart: Groups of jobs, no two of which share a machine.
        eligible: The machines that some jobs may go to. The others go anywhere.
        setups: Pairs of a cost and some jobs. A machine pays the cost once if it gets any of those.
        previous: The plan in force: a `Schedule`, a mapping from job to machine, or a machine or
            None for each job. After the makespan, the moves from it are minimised, and every
            makespan within `gap` of the bound counts as equally good.
        move_costs: What moving each job costs, per job; 1 by default.
        max_moves: The most that all moves together may cost.
        level: Whether to minimise the other loads as well, from the largest down.
        certify: Whether to attach a certificate of the lower bound. The search then gets two thirds
            of `time_limit`. A `RuntimeWarning` says where only a smaller bound was certified.

    Raises:
        InputError: The input is bad, or the method cannot honour a rule.
        InfeasibleError: The rules provably cannot all hold.
        NoPlanError: The search for a plan that keeps them ended without an answer.
        Interrupted: Ctrl-C was pressed. It carries the best plan so far.
    """
    started = time.perf_counter()
    machines = machine_count(machines)
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"unknown method {shown(method)}; the methods are {', '.join(METHODS)}")
    driver = _driver(started, time_limit, seed, threads, effort, progress, method == "exact")
    gap = non_negative(gap, "gap")
    rules = {
        "max_jobs": max_jobs,
        "equal_counts": equal_counts,
        "initial_loads": initial_loads,
        "pinned": pinned,
        "together": together,
        "contiguous": contiguous,
        "speeds": speeds,
        "resources": resources,
        "apart": apart,
        "eligible": eligible,
        "setups": setups,
        "previous": previous,
        "move_costs": move_costs,
        "max_moves": max_moves,
        "level": level,
    }
    if certify is not False:
        certify = flag(certify, "certify")
    request = Request(Workload(jobs, names), machines, method, rules)
    objective = Makespan(request, machines, gap)
    if not certify:
        return objective.solve(driver)
    from makespan.certify import certified  # most calls never load the checker

    schedule = objective.solve(driver.with_share(SEARCH_SHARE))
    return certified(schedule, driver)


def fewest_machines(
    jobs: object,
    deadline: object,
    *,
    names: Iterable[Hashable] | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    effort: float = DEFAULT_EFFORT,
    seed: int = 0,
    threads: int = 1,
    progress: Callable[[Progress], object] | None = None,
    max_jobs: int | None = None,
    together: Iterable[Iterable[Hashable]] | None = None,
    apart: Iterable[Iterable[Hashable]] | None = None,
    resources: Mapping[Any, tuple[object, object]] | None = None,
    setups: Iterable[tuple[object, Iterable[Hashable]]] | None = None,
    contiguous: bool = False,
    level: bool = False,
    certify: bool = False,
) -> Packing:
    """Finish `jobs` by `deadline` on as few machines as can be found: bin packing.

    It never takes more machines than a first-fit decreasing that keeps the rules. Without
    `time_limit` it does a small fixed amount of work, and gives the same plan on every machine.
    The other arguments are those of `solve`, but `gap` and `progress` are about the number of
    machines, and `level` also minimises the makespan on the machines that are needed.

    >>> fewest_machines([3, 3, 2, 2, 2, 2], deadline=7)
    Packing(machines=2, lower_bound=2, optimal=True)

    Raises:
        InfeasibleError: A job, or a group, does not fit on a machine of its own.
    """
    driver = _driver(time.perf_counter(), time_limit, seed, threads, effort, progress, exact=False)
    gap = non_negative(gap, "gap")
    rules = {
        "max_jobs": max_jobs,
        "together": together,
        "contiguous": contiguous,
        "apart": apart,
        "resources": resources,
        "setups": setups,
        "level": level,
    }
    certify = flag(certify, "certify")
    request = Request(Workload(jobs, names), None, "auto", rules)
    checked_deadline = request.with_deadline(deadline)
    if request.workload.jobs == 0:
        packing = Packing(request.empty_schedule(), 0)
    else:
        search_driver = driver.with_share(SEARCH_SHARE) if certify else driver
        packing = pack(request, checked_deadline, gap, search_driver)
    if not certify:
        return packing
    from makespan.certify import certified

    schedule = certified(packing.schedule, driver, packing.lower_bound)
    return Packing(schedule, packing.lower_bound)


def lower_bound(jobs: object, machines: int) -> int | float:
    """A makespan that no plan beats, for the price of a sort.

    >>> lower_bound([5, 5, 5], 2)
    10
    """
    machines = machine_count(machines)
    scaled = Workload(jobs).scaled
    data = ProblemData(scaled.ticks, machines).sorted()
    return scaled.bound(simple_bound(data))


def _driver(
    started: float,
    time_limit: float | None,
    seed: int,
    threads: int,
    effort: float,
    progress: Callable[[Progress], object] | None,
    exact: bool,
) -> Driver:
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {shown(progress)}")
    return Driver(checked_params(time_limit, seed, threads, effort, exact), started, progress)
