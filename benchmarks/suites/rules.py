"""Side constraints, speeds, moves and levelling. Arguments choose parts: see PARTS."""

import csv
import random
import tracemalloc
from functools import partial
from statistics import median

import numpy as np

import makespan
import rule_cases
from measure import TARGET_HEADINGS, duration, side_by_side, table, timed, verdict
from oracles import all_rules
from rule_cases import COPIED, GPUS, Case
from shared_data import SHARED
from verify import Audit, run_parts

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


def solved(case: Case, **more) -> tuple[float, makespan.Schedule]:
    """The time and the plan, which is checked against every rule by the tests' own code."""
    seconds, plan = timed(partial(case.solve, **more))
    all_rules.checked(plan, *case)
    return seconds, plan


def best_swaps(case: Case, goal: float) -> int:
    """The moves of repeated best swaps off the fullest machine, until that is within the goal."""
    durations, before = np.array(case.durations), np.array(case.options["previous"])
    plan = before.copy()
    while (loads := np.bincount(plan, durations)).max() > goal:
        own = np.flatnonzero(plan == loads.argmax())
        shifts = durations[own, np.newaxis] - durations
        peaks = np.maximum(loads.max() - shifts, loads[plan] + shifts)
        if peaks.min() >= loads.max():
            break
        given, taken = np.unravel_index(peaks.argmin(), peaks.shape)
        plan[[own[given], taken]] = plan[[taken, own[given]]]
    return int((plan != before).sum())


def batched_greedy(loads: np.ndarray) -> np.ndarray:
    """LPT with equal counts on all layers at once. It does not keep the copies apart."""
    layers, order = np.arange(len(loads)), np.argsort(-loads, axis=1)
    plan, share = np.empty(loads.shape, int), loads.shape[1] // GPUS
    held, counts = np.zeros((len(loads), GPUS)), np.zeros((len(loads), GPUS), int)
    for experts in order.T:
        plan[layers, experts] = gpus = np.where(counts < share, held, np.inf).argmin(axis=1)
        held[layers, gpus] += loads[layers, experts]
        counts[layers, gpus] += 1
    return plan


def default(audit: Audit) -> None:
    def row(name: str, measure, show: str, target: float, over=max) -> tuple[object, ...]:
        cases = [CASES[name](seed) for seed in SEEDS]
        times, plans = zip(*map(solved, cases), strict=True)
        value = over([*map(measure, cases, plans)])
        for case, plan in zip(cases, plans, strict=True):
            if plan.makespan > (1 + case.options.get("gap", np.inf)) * plan.lower_bound:
                audit.wrong.append(f"{name}: {plan} is not within its gap")
        cells = show.format(value), duration(median(times)), target
        return name, *cells, verdict(value <= target)

    def gap(_, plan) -> float:
        return plan.makespan / plan.lower_bound - 1

    def moves(case, plan) -> tuple[int, int]:
        return plan.moves, best_swaps(case, 1.01 * plan.lower_bound)

    def ratio(pairs) -> float:
        return sum(ours for ours, _ in pairs) / sum(theirs for _, theirs in pairs)

    def ninths(case, plan) -> float:
        return 9 * plan.moves / sum(case.durations)

    def above_best(case, plan) -> float:
        return plan.makespan / min(plan.makespan, solved(case, time_limit=2)[1].makespan) - 1

    worst_gap = "at most {:.4%} above the bound"
    specifications = [
        ("drifted experts", moves, "{:.2f} times the moves of best swaps", 0.8, ratio),
        ("copied experts", gap, worst_gap, 0.001),
        ("added disk", ninths, "at most {:.4f} of a ninth of the bytes", 0.98),
        ("mixed fleet", gap, worst_gap, 0.0001),
        ("capped tokens", gap, worst_gap, 0.001),
        ("three replicas", gap, worst_gap, 0.002),
        ("files as setups", above_best, "at most {:.2%} above a run of 2 s", 0.01),
    ]
    headings = ("case", "measured", "median time", "target", "")
    table(f"Default call, {len(SEEDS)} seeds", headings, (row(*one) for one in specifications))


def layers(audit: Audit) -> None:
    cases = [rule_cases.copied_experts(seed) for seed in range(58)]
    loads, options = np.array([case.durations for case in cases]), cases[0].options
    ours, greedy = side_by_side(
        lambda: [makespan.solve(layer, GPUS, gap=0.001, **options) for layer in loads],
        partial(batched_greedy, loads),
        rounds=15,
    )
    plans = batched_greedy(loads)
    shared = (plans[:, :COPIED] == plans[:, -COPIED:]).any(axis=1).sum()
    measured = f"{duration(ours)}, {ours / greedy:.1f} times the greedy loop's {duration(greedy)}"
    rows = [
        ("58 layers at gap=0.001", measured, 2, verdict(ours <= 2 * greedy)),
        ("layers in which that loop leaves copies together", shared, "", ""),
    ]
    table("Copied experts", TARGET_HEADINGS, rows)


def beside_cp_sat(audit: Audit) -> None:
    """With `previous`, CP-SAT minimises the moves within the makespan that our gap allows."""
    import cp_sat_rules

    def row(name: str, seed: int) -> tuple[object, ...]:
        case = CASES[name](seed)
        seconds, plan = solved(case)
        gap = case.options.get("gap")
        within = gap and int(plan.lower_bound * (1 + gap))
        peer = cp_sat_rules.solve(*case, 10, within)
        ours, theirs = plan.moves if gap else plan.makespan, np.inf
        if peer.assignment is not None:
            span, moves, _ = all_rules.outcome(peer.assignment, *case)
            theirs = moves if gap else float(span)
            if float(span) < plan.lower_bound:
                audit.wrong.append(f"{name}: CP-SAT has {span}, against {plan}")
        versus = "no plan" if theirs == np.inf else f"{theirs / ours:.4f} times ours"
        met = verdict(ours <= theirs and seconds <= 0.1)
        return name, seed, "moves" if gap else "makespan", duration(seconds), versus, met

    headings = ("case", "seed", "objective", "our time", "CP-SAT after 10 s", "")
    table("Beside CP-SAT", headings, (row(name, seed) for name in CASES for seed in range(2)))


def optima(audit: Audit) -> None:
    """Random mixtures of rules at 15 to 40 jobs. Neither solver may beat the other's proof."""
    import cp_sat_rules

    rng, counts = random.Random(0), np.zeros(3, int)
    rules = [rule for rule in all_rules.RULES if rule != "level"]
    while counts[0] < 300:
        chosen = rng.sample(rules, rng.randint(1, 4))
        case = Case(*all_rules.draw_case(rng, chosen, rng.randint(15, 40), rng.randint(2, 8)))
        if max(case.durations) > 2**40 or 1 / 3 in case.options.get("speeds", ()):
            continue  # too large for CP-SAT's integers
        if 0.1 + 0.2 in case.options.get("speeds", ()):
            continue
        peer = cp_sat_rules.solve(*case, 1)
        theirs = np.inf
        if peer.assignment is not None:
            theirs = float(all_rules.outcome(peer.assignment, *case)[0])
        try:
            plan = solved(case, method="exact", time_limit=1)[1]
            low, high = plan.lower_bound, plan.makespan
        except makespan.InfeasibleError:
            low = high = np.inf
        except makespan.NoPlanError:
            low, high = 0, np.inf
        if theirs < low or (peer.proved and high < theirs):
            audit.wrong.append(f"{case}: CP-SAT has {theirs}, against {low} to {high}")
        counts += 1, low == high, peer.proved
    table("Mixtures of rules, 1 s each", ("instances", "we prove", "CP-SAT proves"), [counts])


def vectors(audit: Audit) -> None:
    """The first dimension is the duration, and the others are resources."""
    with (SHARED / "vectors" / "index.tsv").open(newline="") as index:
        entries = list(csv.DictReader(index, delimiter="\t"))
    totals = np.zeros(5, int)
    for entry in entries:
        text = (SHARED / "vectors" / entry["family"] / entry["file"]).read_text()
        dimensions, *numbers = map(int, text.split())
        limits, lines = (
            numbers[:dimensions],
            np.reshape(numbers[dimensions + 1 :], (-1, dimensions + 1)),
        )
        sizes = lines[:, :-1].repeat(lines[:, -1], axis=0).T
        resources = {at: (sizes[at], limits[at]) for at in range(1, dimensions)}
        pack = partial(makespan.fewest_machines, sizes[0], limits[0], resources=resources)
        packing, optimum = pack(time_limit=2), int(entry["optimum"])
        used = [np.bincount(packing.schedule.assignment, row).max() for row in sizes]
        if packing.lower_bound > optimum or np.any(np.greater(used, limits)):
            audit.wrong.append(f"{entry['file']}: {packing}")
        totals += (
            optimum,
            packing.machines,
            pack().machines,
            int(entry["best_heuristic"]),
            packing.optimal,
        )
    ours, quick, published = totals[1:4] / totals[0] - 1
    rows = [
        ("time_limit=2", f"{ours:.2%}, {totals[4]} proved", "2.5%", verdict(ours <= 0.025)),
        ("default call", f"{quick:.2%}", "", ""),
        ("best published heuristic", f"{published:.2%}", "", ""),
    ]
    table(f"Vector packing: machines above the optima of {len(entries)}", TARGET_HEADINGS, rows)


def scale(audit: Audit) -> None:
    """Memory is what Python and NumPy allocate, which leaves out the kernels' own arrays."""
    (few, small), (many, large) = (rule_cases.one_rule_each(n, 1024) for n in (10**5, 10**6))

    def peak(call) -> int:
        tracemalloc.start()
        call()
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    def row(rule: str) -> tuple[object, ...]:
        calls = [
            partial(makespan.solve, jobs, 1024, **options[rule])
            for jobs, options in ((few, small), (many, large))
        ]
        short, long, sort = side_by_side(*calls, partial(np.argsort, many), rounds=2)
        plan, growth = calls[1](), peak(calls[1]) / peak(calls[0])
        gap = f"{plan.makespan / plan.lower_bound - 1:.4%}"
        cells = duration(long), f"{long / sort:.1f}", f"{long / short:.1f}", f"{growth:.1f}", gap
        return rule, *cells, verdict(long <= 20 * sort)

    headings = ("rule", "time", "argsorts", "time over 10^5", "memory over 10^5", "gap", "")
    table("10^6 jobs on 1,024 machines (target: 20 argsorts)", headings, map(row, large))


ON_PUBLIC_DATA = {"default": default, "cp-sat": beside_cp_sat, "vectors": vectors}
PARTS = {**ON_PUBLIC_DATA, "layers": layers, "optima": optima, "scale": scale}


def main(arguments: list[str]) -> bool:
    return run_parts(PARTS, ON_PUBLIC_DATA, arguments)
