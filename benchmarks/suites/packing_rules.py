"""`fewest_machines` under rules. The parts are `cliffs`, `threshold` and `setups`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from statistics import median

import numpy as np

import makespan
from measure import Row, duration, table, timed, verdict
from packing_data import conversation_lengths, setup_packings
from verify import Audit, run_parts

THRESHOLD_SECONDS = 5
SETUP_SECONDS = 2
SETUPS_TO_PROVE = 112


@dataclass(frozen=True)
class RuledPacking:
    name: str
    sizes: Sequence[int]
    capacity: int
    max_jobs: int | None = None
    apart: Sequence[Sequence[int]] = ()
    setups: Sequence[tuple[int, Sequence[int]]] = ()

    def pack(self, audit: Audit, time_limit: float | None = None) -> tuple[float, makespan.Packing]:
        """The time that it takes, and a packing that has been checked."""
        rules = {"max_jobs": self.max_jobs, "apart": self.apart, "setups": self.setups}
        call = partial(makespan.fewest_machines, self.sizes, self.capacity, **rules)
        seconds, packing = timed(partial(call, time_limit=time_limit))
        if not self.is_kept_by(packing.schedule.assignment, packing.machines):
            audit.wrong.append(f"{self.name}: the packing breaks a rule")
        return seconds, packing

    def is_kept_by(self, assignment: np.ndarray, machines: int) -> bool:
        where = assignment.tolist()
        loads = [0] * machines
        for size, machine in zip(self.sizes, where, strict=True):
            loads[machine] += size
        for cost, jobs in self.setups:
            for machine in {where[job] for job in jobs}:
                loads[machine] += cost
        if self.max_jobs is not None and np.bincount(assignment).max() > self.max_jobs:
            return False
        for group in self.apart:
            if len({where[job] for job in group}) < len(group):
                return False
        return max(loads) <= self.capacity


def threshold_case(family: str, jobs: int, density: float, seed: int = 0) -> RuledPacking:
    """Falkenauer's sizes, with conflicts by Gendreau, Laporte and Semet's generator."""
    rng = np.random.default_rng(seed)
    if family == "uniform":
        capacity = 150
        sizes = rng.integers(20, 101, jobs)
    else:  # triplets, which fill a machine exactly
        capacity = 1000
        first = rng.integers(380, 491, jobs // 3)
        second = rng.integers(250, (capacity - first) // 2 + 1)
        sizes = np.concatenate([first, second, capacity - first - second])
    levels = rng.random(len(sizes))
    is_conflict = np.add.outer(levels, levels) / 2 <= density
    pairs = np.argwhere(np.triu(is_conflict, 1)).tolist()
    return RuledPacking(f"{family} {jobs} {density}", sizes.tolist(), capacity, apart=pairs)


def one_of_each_group(machines: int, groups: int) -> RuledPacking:
    """A hidden packing fills every machine to 99%, with one job of each group."""
    rng = np.random.default_rng(0)
    load = 1000 * groups
    cuts = np.sort(rng.integers(0, load, (machines, groups - 1)))
    sizes = np.diff(cuts, prepend=0, append=load).T.ravel()
    apart = np.arange(len(sizes)).reshape(groups, machines).tolist()
    name = f"{len(sizes):,} jobs in {groups} groups, which fit on {machines:,}"
    return RuledPacking(name, sizes.tolist(), load * 100 // 99, apart=apart)


def cliffs(audit: Audit) -> None:
    def row(case: RuledPacking) -> Row:
        seconds, packing = case.pack(audit)
        return case.name, f"{packing.machines:,}", f"{packing.lower_bound:,}", duration(seconds)

    lengths = conversation_lengths(4096).tolist()
    cases = [
        RuledPacking("conversations", lengths, 4096),
        RuledPacking("conversations, `max_jobs=200`", lengths, 4096, max_jobs=200),
        RuledPacking("conversations, `max_jobs=8`", lengths, 4096, max_jobs=8),
        one_of_each_group(5000, 10),
        threshold_case("uniform", 500, 0.8),
    ]
    table("The default call under one rule", ("case", "machines", "bound", "time"), map(row, cases))


def threshold(audit: Audit) -> None:
    def row(family: str, jobs: int) -> Row:
        cases = [threshold_case(family, jobs, tenths / 10, seed=tenths) for tenths in range(1, 10)]
        results = [case.pack(audit, THRESHOLD_SECONDS) for case in cases]
        gaps = [packing.machines / packing.lower_bound - 1 for _, packing in results]
        proved = gaps.count(0)
        within = sum(gap <= 0.01 for gap in gaps)
        middle = median(seconds for seconds, _ in results)
        return family, jobs, len(cases), proved, within, f"{max(gaps):.2%}", duration(middle)

    def rows() -> Iterator[Row]:
        for family, jobs in product(["uniform"], (120, 250, 500, 1000)):
            yield row(family, jobs)
        for family, jobs in product(["triplets"], (60, 120, 249, 501)):
            yield row(family, jobs)

    title = f"Conflicts that form a threshold graph, {THRESHOLD_SECONDS} s each (target: within 1%)"
    headings = ("sizes", "jobs", "instances", "proved", "within 1%", "worst gap", "median")
    table(title, headings, rows())


def setups(audit: Audit) -> None:
    entries = setup_packings()
    times = []
    proved = 0
    losses = 0
    changed: list[Row] = []
    for entry in entries:
        sizes, capacity, classes = entry.read()
        case = RuledPacking(entry.name, sizes, capacity, setups=classes)
        seconds, packing = case.pack(audit, SETUP_SECONDS)
        times.append(seconds)
        proved += packing.optimal
        losses += packing.machines > entry.best_known
        beats_a_proof = entry.is_proved and packing.machines < entry.best_known
        if packing.lower_bound > entry.best_known or beats_a_proof:
            audit.wrong.append(f"{entry.name}: {packing}")
        if packing.machines != entry.best_known or not packing.optimal:
            changed.append((entry.name, entry.best_known, packing.machines, packing.lower_bound))

    by_authors = sum(entry.is_proved for entry in entries)
    is_met = proved >= SETUPS_TO_PROVE and losses == 0
    summary = (len(entries), proved, by_authors, losses, duration(median(times)), verdict(is_met))
    title = f"Setups, {SETUP_SECONDS} s each (target: {SETUPS_TO_PROVE} proved, and none worse)"
    table(title, ("instances", "proved", "by the authors", "worse", "median", ""), [summary])
    headings = ("instance", "published", "machines", "bound")
    table("Setups: where the result differs from the published, or is open", headings, changed)


def main(arguments: list[str]) -> bool:
    parts = {"cliffs": cliffs, "threshold": threshold, "setups": setups}
    return run_parts(parts, ("cliffs", "setups"), arguments)
