"""The problem as a user of OR-Tools would model it, on one thread."""

import time
from typing import NamedTuple

from ortools.sat.python import cp_model


class Answer(NamedTuple):
    makespan: int | None
    proved: bool
    seconds: float  # in the solver; building the model is not counted


def solve(
    durations: list[int], machines: int, seconds: float, fewest: int = 0, most: int | None = None
) -> Answer:
    """One Boolean for each job and machine; the k-th longest job is on one of the first k."""
    durations, total = sorted(durations, reverse=True), sum(durations)
    model = cp_model.CpModel()
    makespan = model.new_int_var(max(durations[0], -(-total // machines)), total, "")
    on = [
        [model.new_bool_var("") for _ in range(min(j + 1, machines))] for j in range(len(durations))
    ]
    for choices in on:
        model.add_exactly_one(choices)
    for machine in range(min(machines, len(durations))):
        held = [choices[machine] for choices in on[machine:]]
        model.add(cp_model.LinearExpr.weighted_sum(held, durations[machine:]) <= makespan)
        if most is not None:
            model.add_linear_constraint(cp_model.LinearExpr.sum(held), fewest, most)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # or Python's handler is lost for good
    started = time.perf_counter()
    status = solver.solve(model)
    elapsed = time.perf_counter() - started
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(solver.value(makespan) if found else None, status == cp_model.OPTIMAL, elapsed)
