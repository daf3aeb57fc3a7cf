"""Job counts, contiguous splits and deadlines. Arguments choose parts: see PARTS."""

import heapq
import math
from functools import partial
from statistics import median

import numpy as np

import makespan
import shared_data
from measure import TARGET_HEADINGS, Row, duration, side_by_side, table, timed, verdict
from verify import Audit, run_parts


def capped_lpt(durations: list[int], machines: int) -> int:
    """The makespan of LPT, where a machine drops out once it has its share of the jobs."""
    share = len(durations) // machines
    heap = [(0, 0)] * machines
    largest_load = 0
    for length in sorted(durations, reverse=True):
        load, held = heapq.heappop(heap)
        largest_load = max(largest_load, load + length)
        if held + 1 < share:
            heapq.heappush(heap, (load + length, held + 1))
    return largest_load


def balanced_differencing(durations: list[int], machines: int) -> int:
    """The makespan of differencing that starts from tuples of one job for each machine."""
    heap: list[tuple[int, list[int]]] = []

    def push(loads: list[int]) -> None:
        spread = max(loads) - min(loads)
        heapq.heappush(heap, (-spread, sorted(loads)))

    def pop_most_uneven() -> list[int]:
        _, loads = heapq.heappop(heap)
        return loads

    rising = sorted(durations)
    for start in range(0, len(rising), machines):
        push(rising[start : start + machines])
    while len(heap) > 1:
        first = pop_most_uneven()
        second = pop_most_uneven()
        pairs = zip(first, reversed(second), strict=True)
        push([one + other for one, other in pairs])
    return max(pop_most_uneven())


def first_fit_decreasing(durations: list[int], deadline: int) -> int:
    """Fills one machine at a time, a size at a time, which gives first fit's count."""
    sizes, left = np.unique(durations, return_counts=True)
    machines = 0
    while len(sizes):
        machines += 1
        room = deadline
        candidates = int(np.searchsorted(sizes, room, "right"))  # untried sizes that fit
        while candidates:
            longest = candidates - 1
            taken = min(left[longest], room // max(1, sizes[longest]))
            room -= taken * sizes[longest]
            left[longest] -= taken
            candidates = int(np.searchsorted(sizes[:longest], room, "right"))
        remaining = left > 0
        sizes = sizes[remaining]
        left = left[remaining]
    return machines


def batches(audit: Audit) -> None:
    rng = np.random.default_rng(0)
    rows = []
    for machines in (8, 64):
        for sigma in (0.5, 1.0, 1.5):
            rows.append(batches_of_sequences(audit, rng, machines, sigma))
    headings = ("m", "sigma", "median", "worst", "worst gap", "a rival is better", "")
    table("Equal counts, 100 batches of 1,024 log-normal lengths (2 ms, 0.1%)", headings, rows)
    layers_of_experts(rng)


def batches_of_sequences(
    audit: Audit, rng: np.random.Generator, machines: int, sigma: float
) -> Row:
    times = []
    gaps = []
    beaten = 0
    for _ in range(100):
        lengths = np.ceil(rng.lognormal(6, sigma, 1024)).astype(int).tolist()
        seconds, plan = timed(partial(makespan.solve, lengths, machines, equal_counts=True))
        audit.plan("equal counts", lengths, machines, plan)
        times.append(seconds)
        gaps.append(plan.gap)
        rivals = capped_lpt(lengths, machines), balanced_differencing(lengths, machines)
        if min(rivals) < plan.makespan:
            beaten += 1
    met = median(times) <= 0.002 and max(gaps) <= 0.001 and not beaten
    spent = duration(median(times)), duration(max(times))
    return machines, sigma, *spent, f"{max(gaps):.4%}", beaten, verdict(met)


def layers_of_experts(rng: np.random.Generator) -> None:
    draws = {
        "Pareto integers, shape 1.2": lambda: (1000 * rng.pareto(1.2, 272)).astype(int),
        "Pareto floats, shape 2": lambda: rng.pareto(2, 272),
        "log-normal integers": lambda: rng.lognormal(8, 1.2, 272).astype(int),
        "log-normal floats": lambda: rng.lognormal(0, 1.2, 272),
    }

    def solve_each(layers: list[np.ndarray]) -> list[makespan.Schedule]:
        return [makespan.solve(loads, 16, equal_counts=True) for loads in layers]

    rows = []
    for label, draw in draws.items():
        layers = [draw() for _ in range(58)]
        (seconds,) = side_by_side(partial(solve_each, layers))
        rows.append((label, duration(seconds), "30 ms", verdict(seconds <= 0.03)))
    table("Equal counts, 58 calls with 272 loads on 16 machines", TARGET_HEADINGS, rows)


def few_jobs_a_machine(audit: Audit) -> None:
    rng = np.random.default_rng(0)
    draws = {
        "log-normal": lambda jobs: rng.lognormal(8, 0.6, jobs),
        "gamma": lambda jobs: rng.gamma(3, 1000, jobs),
        "uniform": lambda jobs: rng.uniform(0, 10_000, jobs),
    }

    def options_for(rules: list[str], machines: int) -> dict[str, object]:
        options: dict[str, object] = {}
        if "equal_counts" in rules:
            options["equal_counts"] = True
        if "max_jobs=3" in rules:
            options["max_jobs"] = 3
        if "speeds" in rules:
            options["speeds"] = rng.choice([2, 3], machines).tolist()
        if "pinned" in rules:
            options["pinned"] = {job: job for job in range(machines // 3)}
        return options

    def row(rules: list[str], per_machine: float) -> Row:
        label = ", ".join(rules)
        gaps = []
        for draw in draws.values():
            for jobs in (60, 150, 300):
                durations = np.ceil(draw(jobs)).astype(int)
                machines = int(jobs / per_machine)
                options = options_for(rules, machines)
                plan = makespan.solve(durations, machines, time_limit=1, **options)
                if "speeds" not in rules:
                    audit.plan(label, durations.tolist(), machines, plan)
                gaps.append(plan.gap)
        return label, per_machine, gaps.count(0), f"{np.mean(gaps):.3%}", f"{max(gaps):.3%}"

    cases = [
        (["equal_counts"], 2.5),
        (["equal_counts"], 3),
        (["max_jobs=3"], 2.8),
        (["equal_counts", "pinned"], 3),
        (["max_jobs=3", "speeds"], 2.8),
    ]
    headings = ("rules", "jobs a machine", "proved of 9", "mean gap", "worst gap")
    rows = (row(rules, per_machine) for rules, per_machine in cases)
    table("Binding job counts, 60 to 300 jobs, 1 s each", headings, rows)


def contiguous(audit: Audit) -> None:
    rng = np.random.default_rng(0)
    kinds = {"integers": rng.integers(1, 10**6, 10**6), "floats": rng.random(10**6)}
    rows = []
    for label, jobs in kinds.items():
        solve = partial(makespan.solve, jobs, 1024, contiguous=True)
        ours, sort = side_by_side(solve, partial(np.argsort, jobs))
        met = solve().optimal and ours <= sort
        rows.append((label, f"{ours / sort:.2f} argsorts", 1, verdict(met)))
    table("Contiguous, n = 10^6, m = 1,024", TARGET_HEADINGS, rows)


def deadlines(audit: Audit) -> None:
    reached = proved = beaten = 0
    times = []
    for entry in shared_data.entries():
        if entry.optimum is None:
            continue
        durations = entry.durations()
        deadline = entry.optimum
        pack = partial(makespan.fewest_machines, durations, deadline, time_limit=2)
        seconds, packing = timed(pack)
        audit.plan(entry.name, durations, packing.machines, packing.schedule)
        if packing.lower_bound > entry.machines or packing.schedule.makespan > deadline:
            audit.wrong.append(f"{entry.name}: {packing}, {packing.schedule}")
        if packing.machines <= entry.machines:
            reached += 1
        if packing.optimal:
            proved += 1
        if packing.machines > first_fit_decreasing(durations, deadline):
            beaten += 1
        times.append(seconds)
    met = verdict(reached >= 0.98 * len(times))
    rows = [
        ("at most the instance's m", f"{reached} of {len(times)}", "98%", met),
        ("more than first-fit decreasing", beaten, 0, verdict(beaten == 0)),
        ("proved", proved, "", ""),
        ("median time", duration(median(times)), "", ""),
    ]
    table("fewest_machines, 2 s each, the listed optimum as the deadline", TARGET_HEADINGS, rows)


def beside_cp_sat(audit: Audit) -> None:
    """Every 26th of the 780 instances, 2 s each."""
    import cp_sat

    def row(rule: str) -> Row:
        ours = theirs = only_theirs = better = 0
        for entry in shared_data.entries("frangioni")[::26]:
            durations = entry.durations()
            machines = entry.machines
            mean_count = entry.jobs / machines
            if rule == "equal_counts":
                fewest = math.floor(mean_count)
                most = math.ceil(mean_count)
                options = {"equal_counts": True}
            else:
                fewest = 0
                most = math.ceil(mean_count) + 1
                options = {"max_jobs": most}
            plan = makespan.solve(durations, machines, method="exact", time_limit=2, **options)
            audit.plan(entry.name, durations, machines, plan)
            ours += plan.optimal

            peer = cp_sat.solve(durations, machines, 2, fewest, most)
            theirs += peer.proved
            if peer.makespan is None:
                continue
            if peer.makespan < plan.lower_bound:
                audit.wrong.append(f"{entry.name}: CP-SAT has {peer.makespan}, against {plan}")
            if peer.proved and not plan.optimal:
                only_theirs += 1
            if peer.makespan < plan.makespan:
                better += 1
        return rule, ours, theirs, only_theirs, better, verdict(only_theirs == better == 0)

    headings = ("rule", "we prove", "CP-SAT proves", "only CP-SAT proves", "its plan is better", "")
    title = "Beside CP-SAT on 30 frangioni instances; max_jobs is one above the mean count"
    table(title, headings, map(row, ("equal_counts", "max_jobs")))


ON_PUBLIC_DATA = {"deadlines": deadlines, "cp-sat": beside_cp_sat}
PARTS = {
    "batches": batches,
    "counts": few_jobs_a_machine,
    "contiguous": contiguous,
    **ON_PUBLIC_DATA,
}


def main(arguments: list[str]) -> bool:
    return run_parts(PARTS, ON_PUBLIC_DATA, arguments)
