"""Instances that need branch and price. The parts are `bpplib`, `floats` and `threads`.

A BPPLIB family is a part of its own. `AI601:0:10` runs a slice of it, and `AI601:0:10@120` gives
each instance that many seconds.
"""

from collections.abc import Callable
from functools import partial
from statistics import geometric_mean, median

import numpy as np

import makespan
from measure import Row, duration, table, timed
from packing_data import BinPacking, bin_packings
from shared_data import available
from verify import Audit, run_parts

SECONDS = 10
# Like measured times: floats with all their digits, none of which is much like another.
DRAWS: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
    "log-normal": lambda rng, jobs: rng.lognormal(0, 0.5, jobs),
    "gamma": lambda rng, jobs: rng.gamma(4, 1, jobs),
    "uniform": lambda rng, jobs: rng.uniform(0.1, 1, jobs),
    "normal": lambda rng, jobs: rng.normal(10, 2, jobs),
}


def pack(audit: Audit, entry: BinPacking, **options: float) -> tuple[float, bool]:
    """The time that one instance takes, and whether it is proved."""
    sizes, capacity = entry.read()
    seconds, packing = timed(partial(makespan.fewest_machines, sizes, capacity, **options))
    audit.plan(entry.name, sizes, packing.machines, packing.schedule)
    is_true = packing.lower_bound <= entry.optimum <= packing.machines
    if not is_true or packing.schedule.makespan > capacity:
        audit.wrong.append(f"{entry.name}: {packing}")
    return seconds, packing.optimal


def parse_choice(choice: str) -> tuple[str, slice, float]:
    """The family, the slice of it and the time limit in an argument such as `AI601:0:10@120`."""
    name, _, limit = choice.partition("@")
    family, *ends = name.split(":")
    part = slice(*map(int, ends)) if ends else slice(None)
    time_limit = float(limit) if limit else SECONDS
    return family, part, time_limit


def bpplib(choices: list[str], audit: Audit) -> None:
    def row(choice: str) -> Row:
        family, part, time_limit = parse_choice(choice)
        entries = bin_packings(family)[part]
        times = []
        unproved = []
        for entry in entries:
            seconds, is_proved = pack(audit, entry, time_limit=time_limit)
            times.append(seconds)
            if not is_proved:
                unproved.append(entry.name)
        proved = len(entries) - len(unproved)
        by_record = sum(entry.record_seconds <= time_limit for entry in entries)
        spent = duration(median(times)), duration(max(times))
        return choice, len(entries), proved, by_record, *spent, " ".join(unproved)

    headings = ("family", "instances", "proved", "by the record", "median", "worst", "unproved")
    table(f"BPPLIB, {SECONDS} s each (target: 275 of all 307)", headings, map(row, choices))


def floats(audit: Audit) -> None:
    exact = partial(makespan.solve, method="exact", time_limit=SECONDS)

    def row(per_machine: float) -> Row:
        rng = np.random.default_rng(int(10 * per_machine))
        times = []
        plans = []
        for draw in DRAWS.values():
            for jobs in (60, 90, 120):
                durations = draw(rng, jobs)
                machines = round(jobs / per_machine)
                seconds, plan = timed(partial(exact, durations, machines))
                audit.plan_of_floats(f"{jobs} floats on {machines} machines", durations, plan)
                times.append(seconds)
                plans.append(plan)
        proved = sum(plan.optimal for plan in plans)
        worst_gap = max(plan.gap for plan in plans)
        return per_machine, len(plans), proved, duration(median(times)), f"{worst_gap:.4%}"

    title = f"60 to 120 floats, {SECONDS} s each (target: 8 in 10 proved)"
    headings = ("jobs a machine", "instances", "proved", "median", "worst gap")
    table(title, headings, map(row, (2, 2.5, 3)))


def threads(audit: Audit) -> None:
    """The first two of each family that take over a second, and are proved, on one thread."""

    def row(family: str) -> Row:
        ratios: list[float] = []
        for entry in bin_packings(family):
            on_one, is_proved = pack(audit, entry, time_limit=SECONDS)
            if is_proved and on_one > 1:
                on_two, _ = pack(audit, entry, time_limit=2 * SECONDS, threads=2)
                ratios.append(on_one / on_two)
            if len(ratios) == 2:
                break
        speed_up = f"{geometric_mean(ratios):.2f}" if ratios else ""
        return family, len(ratios), speed_up

    families = ("Hard28", "AI403", "ANI402", "GI_AA", "GI_BA")
    table("Two threads", ("family", "instances", "speed-up"), map(row, families))


def main(arguments: list[str]) -> bool:
    entries = bin_packings() if available() else []
    families = list(dict.fromkeys(entry.family for entry in entries))
    chosen_families = []
    chosen_parts = []
    for argument in arguments:
        family, _, _ = parse_choice(argument)
        if family in families:
            chosen_families.append(argument)
        else:
            chosen_parts.append(argument)
    if chosen_families:
        chosen_parts.append("bpplib")
        families = chosen_families
    parts = {"bpplib": partial(bpplib, families), "floats": floats, "threads": threads}
    return run_parts(parts, ("bpplib", "threads"), chosen_parts)
