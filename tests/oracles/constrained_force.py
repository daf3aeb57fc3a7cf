"""Every plan that keeps a set of constraints, straight from their definitions."""

import numpy as np


def keeps(plans, machines, options):
    """For each row of machines, one a job, whether it keeps the constraints."""
    counts = np.stack([(plans == machine).sum(axis=1) for machine in range(machines)])
    kept = counts.max(axis=0) <= options.get("max_jobs", plans.shape[1])
    if options.get("equal_counts"):
        kept &= counts.max(axis=0) - counts.min(axis=0) <= 1
    if options.get("contiguous"):
        kept &= (np.diff(plans, axis=1) >= 0).all(axis=1)
    for job, machine in options.get("pinned", {}).items():
        kept &= plans[:, job] == machine
    for group in options.get("together", []):
        kept &= (plans[:, group] == plans[:, group[:1]]).all(axis=1)
    return kept


def loads(plans, durations, machines, options):
    """A row of loads for each plan."""
    durations = np.array(durations, np.int64)
    columns = [(plans == machine) @ durations for machine in range(machines)]
    return np.stack(columns, axis=1) + np.array(options.get("initial_loads", 0), np.int64)


def feasible_plans(jobs, machines, options):
    plans = np.indices((machines,) * jobs, np.int8).reshape(jobs, machines**jobs).T
    return plans[keeps(plans, machines, options)]


def optimum(durations, machines, options):
    """The least makespan, or None where no plan keeps the constraints."""
    plans = feasible_plans(len(durations), machines, options)
    return int(loads(plans, durations, machines, options).max(axis=1).min()) if len(plans) else None


def checked_makespan(assignment, durations, machines, options):
    plan = assignment[np.newaxis]
    assert plan.shape == (1, len(durations))
    assert ((plan >= 0) & (plan < machines)).all()
    assert keeps(plan, machines, options)[0]
    return int(loads(plan, durations, machines, options).max())


def assert_valid(schedule, durations, machines, options):
    assert schedule.makespan == checked_makespan(schedule.assignment, durations, machines, options)
    expected = loads(schedule.assignment[np.newaxis], durations, machines, options)
    assert schedule.loads.tolist() == expected[0].tolist()
