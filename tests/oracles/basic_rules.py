"""Every plan that keeps some rules, straight from their definitions, in whole numbers.

It knows `max_jobs`, `equal_counts`, `contiguous`, `pinned`, `together` and `initial_loads`, and
`all_rules` adds the others. The options are keyword arguments of `solve`. `plans` is an array with
a row for each plan, which holds the machine of each job.
"""

import numpy as np


def all_plans(jobs, machines):
    columns = np.indices((machines,) * jobs, np.int8)
    return columns.reshape(jobs, machines**jobs).T


def single_plan(assignment, jobs, machines):
    """An assignment as `plans` with one row. It must give every job a machine that exists."""
    plans = np.asarray(assignment)[np.newaxis]
    assert plans.shape == (1, jobs)
    assert (plans >= 0).all()
    assert (plans < machines).all()
    return plans


def keeps(plans, machines, options):
    """For each plan, whether it keeps the rules."""
    job_counts = [(plans == machine).sum(axis=1) for machine in range(machines)]
    most_jobs = np.max(job_counts, axis=0)
    fewest_jobs = np.min(job_counts, axis=0)
    kept = np.ones(len(plans), bool)
    if "max_jobs" in options:
        kept &= most_jobs <= options["max_jobs"]
    if options.get("equal_counts"):
        kept &= most_jobs - fewest_jobs <= 1
    if options.get("contiguous"):
        steps = np.diff(plans, axis=1)
        kept &= (steps >= 0).all(axis=1)
    for job, machine in options.get("pinned", {}).items():
        kept &= plans[:, job] == machine
    for group in options.get("together", []):
        for job in group[1:]:
            kept &= plans[:, job] == plans[:, group[0]]
    return kept


def loads(plans, durations, machines, options):
    """A row of loads for each plan."""
    durations = np.array(durations, np.int64)
    initial_loads = np.array(options.get("initial_loads", 0), np.int64)
    columns = [(plans == machine) @ durations for machine in range(machines)]
    return np.stack(columns, axis=1) + initial_loads


def feasible_plans(jobs, machines, options):
    plans = all_plans(jobs, machines)
    return plans[keeps(plans, machines, options)]


def optimum(durations, machines, options):
    """The least makespan, or None where no plan keeps the rules."""
    plans = feasible_plans(len(durations), machines, options)
    if len(plans) == 0:
        return None
    makespans = loads(plans, durations, machines, options).max(axis=1)
    return int(makespans.min())


def checked_makespan(assignment, durations, machines, options):
    """The makespan of one plan, which must keep the rules."""
    plans = single_plan(assignment, len(durations), machines)
    assert keeps(plans, machines, options).all()
    return int(loads(plans, durations, machines, options).max())


def assert_valid(schedule, durations, machines, options):
    """The schedule keeps the rules, and its makespan and loads are those of its plan."""
    assert schedule.makespan == checked_makespan(schedule.assignment, durations, machines, options)
    (expected,) = loads(schedule.assignment[np.newaxis], durations, machines, options)
    assert schedule.loads.tolist() == expected.tolist()
