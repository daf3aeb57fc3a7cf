"""The problem as a user of OR-Tools would model it, on one thread."""

import math
import time
from fractions import Fraction
from typing import NamedTuple

from ortools.sat.python import cp_model


class Answer(NamedTuple):
    makespan: int | None
    proved: bool
    seconds: float  # in the solver; building the model is not counted


def new_solver(seconds: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # or Python's handler is lost for good
    return solver


def solve(
    durations: list[int], machines: int, seconds: float, fewest: int = 0, most: int | None = None
) -> Answer:
    """One Boolean for each job and machine; the k-th longest job is on one of the first k.

    If `most` is given, each machine has from `fewest` to `most` jobs.
    """
    durations = sorted(durations, reverse=True)
    total = sum(durations)
    model = cp_model.CpModel()
    mean_load = math.ceil(Fraction(total, machines))
    makespan = model.new_int_var(max(durations[0], mean_load), total, "")
    choices_by_job = []
    for job in range(len(durations)):
        choices = [model.new_bool_var("") for _ in range(min(job + 1, machines))]
        model.add_exactly_one(choices)
        choices_by_job.append(choices)
    for machine in range(min(machines, len(durations))):
        held = [choices[machine] for choices in choices_by_job[machine:]]
        load = cp_model.LinearExpr.weighted_sum(held, durations[machine:])
        model.add(load <= makespan)
        if most is not None:
            model.add_linear_constraint(cp_model.LinearExpr.sum(held), fewest, most)
    model.minimize(makespan)

    solver = new_solver(seconds)
    started = time.perf_counter()
    status = solver.solve(model)
    elapsed = time.perf_counter() - started
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None, False, elapsed)
    return Answer(solver.value(makespan), status == cp_model.OPTIMAL, elapsed)
