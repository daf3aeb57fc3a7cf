"""Resources, conflicts, setups, speeds, moves and levelling. Arguments choose parts: see PARTS."""

import random
import tracemalloc
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import NamedTuple, TypeAlias

import numpy as np

import makespan
import rule_cases
from measure import TARGET_HEADINGS, Row, duration, side_by_side, table, timed, verdict
from oracles import all_rules
from packing_data import vector_packings
from rule_cases import COPIED, GPUS, Case
from verify import Audit, run_parts

Solved: TypeAlias = list[tuple[Case, makespan.Schedule]]

SEEDS = range(10)
CASES = {
    "drifted experts": rule_cases.drifted_experts,
    "copied experts": rule_cases.copied_experts,
    "added disk": rule_cases.added_disk,
    "mixed fleet": rule_cases.mixed_fleet,
    "capped tokens": rule_cases.capped_tokens,
    "three replicas": rule_cases.three_replicas,
    "files as setups": rule_cases.files_as_setups,
}


def solved(case: Case, **more: object) -> tuple[float, makespan.Schedule]:
    """The time and the plan, which is checked against every rule by the tests' own code."""
    seconds, plan = timed(partial(case.solve, **more))
    all_rules.checked(plan, *case)
    return seconds, plan


def best_swaps(case: Case, goal: float) -> int:
    """The moves of repeated best swaps off the fullest machine, until that is within the goal."""
    durations = np.array(case.durations)
    before = np.array(case.options["previous"])
    plan = before.copy()
    while True:
        loads = np.bincount(plan, durations)
        if loads.max() <= goal:
            break
        # For each job of the fullest machine and each other job: the larger load after their swap.
        own_jobs = np.flatnonzero(plan == loads.argmax())
        shifts = durations[own_jobs, np.newaxis] - durations
        peaks = np.maximum(loads.max() - shifts, loads[plan] + shifts)
        if peaks.min() >= loads.max():
            break
        row, taken = np.unravel_index(peaks.argmin(), peaks.shape)
        given = own_jobs[row]
        plan[given], plan[taken] = plan[taken], plan[given]
    return int((plan != before).sum())


def batched_greedy(loads: np.ndarray) -> np.ndarray:
    """LPT with equal counts on all layers at once. It does not keep the copies apart."""
    layers = np.arange(len(loads))
    order = np.argsort(-loads, axis=1)
    share = loads.shape[1] // GPUS
    plan = np.empty(loads.shape, int)
    held = np.zeros((len(loads), GPUS))
    counts = np.zeros((len(loads), GPUS), int)
    for experts in order.T:
        gpus = np.where(counts < share, held, np.inf).argmin(axis=1)
        plan[layers, experts] = gpus
        held[layers, gpus] += loads[layers, experts]
        counts[layers, gpus] += 1
    return plan


def worst_gap(results: Solved) -> float:
    return max(plan.makespan / plan.lower_bound - 1 for _, plan in results)


def moves_over_best_swaps(results: Solved) -> float:
    ours = sum(plan.moves for _, plan in results)
    theirs = sum(best_swaps(case, 1.01 * plan.lower_bound) for case, plan in results)
    return ours / theirs


def most_ninths_moved(results: Solved) -> float:
    return max(9 * plan.moves / sum(case.durations) for case, plan in results)


def most_above_longer_run(results: Solved) -> float:
    worst = 0.0
    for case, plan in results:
        _, longer = solved(case, time_limit=2)
        worst = max(worst, plan.makespan / longer.makespan - 1)
    return worst


class Target(NamedTuple):
    """A figure of the default call's plans for one case, and the most that it should be."""

    case: str
    measure: Callable[[Solved], float]
    wording: str
    at_most: float


ABOVE_BOUND = "at most {:.4%} above the bound"
TARGETS = [
    Target("drifted experts", moves_over_best_swaps, "{:.2f} times the moves of best swaps", 0.8),
    Target("copied experts", worst_gap, ABOVE_BOUND, 0.001),
    Target("added disk", most_ninths_moved, "at most {:.4f} of a ninth of the bytes", 0.98),
    Target("mixed fleet", worst_gap, ABOVE_BOUND, 0.0001),
    Target("capped tokens", worst_gap, ABOVE_BOUND, 0.001),
    Target("three replicas", worst_gap, ABOVE_BOUND, 0.002),
    Target("files as setups", most_above_longer_run, "at most {:.2%} above a run of 2 s", 0.01),
]


def default(audit: Audit) -> None:
    def row(target: Target) -> Row:
        cases = [CASES[target.case](seed) for seed in SEEDS]
        times = []
        results = []
        for case in cases:
            seconds, plan = solved(case)
            times.append(seconds)
            results.append((case, plan))
            gap = case.options.get("gap")
            if gap is not None and plan.makespan > (1 + gap) * plan.lower_bound:
                audit.wrong.append(f"{target.case}: {plan} is not within its gap")
        value = target.measure(results)
        measured = target.wording.format(value)
        met = verdict(value <= target.at_most)
        return target.case, measured, duration(median(times)), target.at_most, met

    headings = ("case", "measured", "median time", "target", "")
    table(f"Default call, {len(SEEDS)} seeds", headings, map(row, TARGETS))


def layers(audit: Audit) -> None:
    cases = [rule_cases.copied_experts(seed) for seed in range(58)]
    loads = np.array([case.durations for case in cases])
    options = cases[0].options
    ours, greedy = side_by_side(
        lambda: [makespan.solve(layer, GPUS, gap=0.001, **options) for layer in loads],
        partial(batched_greedy, loads),
        rounds=15,
    )
    plans = batched_greedy(loads)
    is_with_its_copy = plans[:, :COPIED] == plans[:, -COPIED:]
    shared = is_with_its_copy.any(axis=1).sum()
    measured = f"{duration(ours)}, {ours / greedy:.1f} times the greedy loop's {duration(greedy)}"
    rows = [
        ("58 layers at gap=0.001", measured, 2, verdict(ours <= 2 * greedy)),
        ("layers in which that loop leaves copies together", shared, "", ""),
    ]
    table("Copied experts", TARGET_HEADINGS, rows)


def beside_cp_sat(audit: Audit) -> None:
    """With `previous`, CP-SAT minimises the moves within the makespan that our gap allows."""
    import cp_sat_rules

    def row(name: str, seed: int) -> Row:
        case = CASES[name](seed)
        seconds, plan = solved(case)
        gap = case.options.get("gap")
        if gap:
            objective = "moves"
            ours = plan.moves
            within = int(plan.lower_bound * (1 + gap))
        else:
            objective = "makespan"
            ours = plan.makespan
            within = None
        peer = cp_sat_rules.solve(*case, seconds=10, within=within)
        theirs = np.inf
        versus = "no plan"
        if peer.assignment is not None:
            outcome = all_rules.outcome(peer.assignment, *case)
            if float(outcome.makespan) < plan.lower_bound:
                audit.wrong.append(f"{name}: CP-SAT has {outcome.makespan}, against {plan}")
            theirs = outcome.moves if gap else float(outcome.makespan)
            versus = f"{theirs / ours:.4f} times ours"
        met = verdict(ours <= theirs and seconds <= 0.1)
        return name, seed, objective, duration(seconds), versus, met

    headings = ("case", "seed", "objective", "our time", "CP-SAT after 10 s", "")
    table("Beside CP-SAT", headings, (row(name, seed) for name in CASES for seed in range(2)))


def mixture_for_cp_sat(rng: random.Random) -> Case:
    """One to four rules at 15 to 40 jobs, in numbers that fit CP-SAT's integers."""
    rules = [rule for rule in all_rules.RULES if rule != "level"]
    while True:
        chosen = rng.sample(rules, rng.randint(1, 4))
        jobs = rng.randint(15, 40)
        machines = rng.randint(2, 8)
        case = Case(*all_rules.draw_case(rng, chosen, jobs, machines))
        speeds = case.options.get("speeds", ())
        has_long_speeds = 1 / 3 in speeds or 0.1 + 0.2 in speeds
        if max(case.durations) <= 2**40 and not has_long_speeds:
            return case


def our_range(case: Case) -> tuple[float, float]:
    """Our bound and makespan after a second. An infeasible case has an infinite optimum."""
    try:
        _, plan = solved(case, method="exact", time_limit=1)
    except makespan.InfeasibleError:
        return np.inf, np.inf
    except makespan.NoPlanError:
        return 0, np.inf
    return plan.lower_bound, plan.makespan


def optima(audit: Audit, instances: int = 300) -> None:
    """On random mixtures of rules, neither solver may beat the other's proof."""
    import cp_sat_rules

    rng = random.Random(0)
    our_proofs = their_proofs = 0
    for _ in range(instances):
        case = mixture_for_cp_sat(rng)
        peer = cp_sat_rules.solve(*case, seconds=1)
        theirs = np.inf
        if peer.assignment is not None:
            theirs = float(all_rules.outcome(peer.assignment, *case).makespan)
        low, high = our_range(case)
        if theirs < low or (peer.proved and high < theirs):
            audit.wrong.append(f"{case}: CP-SAT has {theirs}, against {low} to {high}")
        if low == high:
            our_proofs += 1
        if peer.proved:
            their_proofs += 1
    headings = ("instances", "we prove", "CP-SAT proves")
    table("Mixtures of rules, 1 s each", headings, [(instances, our_proofs, their_proofs)])


def vectors(audit: Audit) -> None:
    """The first dimension is the duration, and the others are resources."""
    entries = vector_packings()
    machines = machines_by_default = proved = 0
    for entry in entries:
        sizes, limits = entry.read()
        resources = {axis: (sizes[axis], limits[axis]) for axis in range(1, len(limits))}
        pack = partial(makespan.fewest_machines, sizes[0], limits[0], resources=resources)
        packing = pack(time_limit=2)
        used = [np.bincount(packing.schedule.assignment, row).max() for row in sizes]
        if packing.lower_bound > entry.optimum or np.any(np.greater(used, limits)):
            audit.wrong.append(f"{entry.name}: {packing}")
        machines += packing.machines
        proved += packing.optimal
        machines_by_default += pack().machines
    fewest = sum(entry.optimum for entry in entries)
    ours = machines / fewest - 1
    quick = machines_by_default / fewest - 1
    published = sum(entry.best_heuristic for entry in entries) / fewest - 1
    rows = [
        ("time_limit=2", f"{ours:.2%}, {proved} proved", "2.5%", verdict(ours <= 0.025)),
        ("default call", f"{quick:.2%}", "", ""),
        ("best published heuristic", f"{published:.2%}", "", ""),
    ]
    table(f"Vector packing: machines above the optima of {len(entries)}", TARGET_HEADINGS, rows)


def peak_bytes(call: Callable[[], object]) -> int:
    """What Python and NumPy allocate, which leaves out the kernels' own arrays."""
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def scale(audit: Audit) -> None:
    machines = 1024
    small_jobs, small_options = rule_cases.one_rule_each(10**5, machines)
    large_jobs, large_options = rule_cases.one_rule_each(10**6, machines)

    def row(rule: str) -> Row:
        solve_small = partial(makespan.solve, small_jobs, machines, **small_options[rule])
        solve_large = partial(makespan.solve, large_jobs, machines, **large_options[rule])
        argsort = partial(np.argsort, large_jobs)
        small, large, sort = side_by_side(solve_small, solve_large, argsort, rounds=2)
        plan = solve_large()
        memory_growth = peak_bytes(solve_large) / peak_bytes(solve_small)
        return (
            rule,
            duration(large),
            f"{large / sort:.1f}",
            f"{large / small:.1f}",
            f"{memory_growth:.1f}",
            f"{plan.makespan / plan.lower_bound - 1:.4%}",
            verdict(large <= 20 * sort),
        )

    headings = ("rule", "time", "argsorts", "time over 10^5", "memory over 10^5", "gap", "")
    table("10^6 jobs on 1,024 machines (target: 20 argsorts)", headings, map(row, large_options))


ON_PUBLIC_DATA = {"default": default, "cp-sat": beside_cp_sat, "vectors": vectors}
PARTS = {**ON_PUBLIC_DATA, "layers": layers, "optima": optima, "scale": scale}


def main(arguments: list[str]) -> bool:
    return run_parts(PARTS, ON_PUBLIC_DATA, arguments)
