"""A problem with any rules as a user of OR-Tools would model it, on one thread."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ortools.sat.python import cp_model

from cp_sat import new_solver

# Booleans: for one job, whether it is on each machine, or for one machine, whether it has each job.
Choices: TypeAlias = Sequence[cp_model.IntVar]
weighted = cp_model.LinearExpr.weighted_sum


class Answer(NamedTuple):
    assignment: list[int] | None
    proved: bool  # optimal, or with no assignment, infeasible
    seconds: float  # in the solver; building the model is not counted


def solve(
    durations: list[int], machines: int, options: dict, seconds: float, within: int | None = None
) -> Answer:
    """The least makespan, or the fewest moves `within` one. It has a Boolean for each choice."""
    model = cp_model.CpModel()
    on = [[model.new_bool_var("") for _ in range(machines)] for _ in durations]
    _place_each_job(model, on, options)
    moves = _moves(model, on, machines, options)

    # Finishing times are multiplied by a common multiple of the speeds, to be whole.
    speeds = [Fraction(str(speed)) for speed in options.get("speeds", [1] * machines)]
    multiple = math.lcm(*(speed.numerator for speed in speeds))
    initial_loads = options.get("initial_loads", [0] * machines)
    setup_costs = [cost for cost, _ in options.get("setups", ())]
    most_work = sum(durations) + sum(setup_costs) + max(initial_loads)
    earliest = sum(durations) * multiple // sum(speeds)
    latest = within
    if latest is None:
        latest = int(most_work * multiple / min(speeds))
    makespan = model.new_int_var(earliest, latest, "")
    for machine in range(machines):
        held = [choices[machine] for choices in on]
        load = _load(model, held, durations, options) + initial_loads[machine]
        slowness = int(multiple / speeds[machine])
        model.add(load * slowness <= makespan)
        _limit(model, held, machine, machines, options)
    model.minimize(makespan if within is None else moves)

    solver = new_solver(seconds)
    status = solver.solve(model)
    assert status != cp_model.MODEL_INVALID, model.validate()
    assignment = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        assignment = [_chosen(solver, choices) for choices in on]
    proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return Answer(assignment, proved, solver.wall_time)


def _chosen(solver: cp_model.CpSolver, choices: Choices) -> int:
    values = [solver.value(choice) for choice in choices]
    return values.index(1)


def _place_each_job(model: cp_model.CpModel, on: list[Choices], options: dict) -> None:
    eligible = options.get("eligible", {})
    for job, choices in enumerate(on):
        model.add_exactly_one(choices)
        if job in eligible:
            model.add_exactly_one(choices[machine] for machine in eligible[job])
    for job, machine in options.get("pinned", {}).items():
        model.add(on[job][machine] == 1)


def _moves(
    model: cp_model.CpModel, on: list[Choices], machines: int, options: dict
) -> cp_model.LinearExprT:
    """The total cost of moves, kept within any budget. The previous plan is the solver's hint."""
    costs = options.get("move_costs", [1] * len(on))
    terms = []
    for job, home in enumerate(options.get("previous", ())):
        if home in range(machines):
            has_moved = 1 - on[job][home]
            terms.append(costs[job] * has_moved)
        for machine, choice in enumerate(on[job]):
            model.add_hint(choice, machine == home)
    moves = sum(terms)
    if "max_moves" in options:
        model.add(moves <= options["max_moves"])
    return moves


def _load(
    model: cp_model.CpModel, held: Choices, durations: list[int], options: dict
) -> cp_model.LinearExpr:
    """One machine's jobs, and the setups that they need."""
    load = weighted(held, durations)
    for cost, group in options.get("setups", ()):
        paid = model.new_bool_var("")
        for job in group:
            model.add_implication(held[job], paid)
        load += cost * paid
    return load


def _limit(
    model: cp_model.CpModel, held: Choices, machine: int, machines: int, options: dict
) -> None:
    """Adds the rules on which jobs one machine may hold."""
    if options.get("equal_counts"):
        mean_count = len(held) / machines
        model.add_linear_constraint(sum(held), math.floor(mean_count), math.ceil(mean_count))
    if "max_jobs" in options:
        model.add(sum(held) <= options["max_jobs"])
    for uses, capacity in options.get("resources", {}).values():
        limit = capacity[machine] if isinstance(capacity, list) else capacity
        model.add(weighted(held, uses) <= limit)
    for group in options.get("apart", ()):
        model.add_at_most_one(held[job] for job in set(group))
    for first, *others in options.get("together", ()):
        for job in others:
            model.add(held[job] == held[first])
