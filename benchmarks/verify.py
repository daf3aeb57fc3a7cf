"""Checks the solver's answers with code of its own."""

from collections import Counter
from collections.abc import Callable, Container

import numpy as np

from makespan import Schedule
from shared_data import MISSING, Entry, available


class Audit:
    """Collects wrong answers, and checked plans that beat a listed optimum."""

    def __init__(self) -> None:
        self.wrong: list[str] = []
        self.records: dict[str, str] = {}

    def plan(self, label: str, durations: list[int], machines: int, schedule: Schedule) -> None:
        """Adds up a plan of whole durations, and checks its claim to be optimal."""
        loads: Counter[int] = Counter()
        for duration, machine in zip(durations, schedule.assignment.tolist(), strict=True):
            loads[machine] += duration
        machines_exist = all(0 <= machine < machines for machine in loads)
        meets_bound = schedule.makespan == schedule.lower_bound
        if not machines_exist or max(loads.values()) != schedule.makespan:
            self.wrong.append(f"{label}: the plan does not add up to {schedule.makespan}")
        elif schedule.optimal != meets_bound:
            self.wrong.append(f"{label}: {schedule}")

    def plan_of_floats(self, label: str, durations: np.ndarray, schedule: Schedule) -> None:
        """Adds up a plan of floats, whose sums may differ by a rounding."""
        loads = np.bincount(schedule.assignment, durations)
        if not np.isclose(loads.max(), schedule.makespan):
            self.wrong.append(f"{label}: the plan does not add up to {schedule.makespan}")

    def against_optimum(self, entry: Entry, durations: list[int], schedule: Schedule) -> None:
        """A plan below the listed optimum passes only if it adds up, and so refutes the list."""
        self.plan(entry.name, durations, entry.machines, schedule)
        if entry.optimum is None:
            return
        if schedule.lower_bound > entry.optimum:
            self.wrong.append(f"{entry.name}: bound {schedule.lower_bound} > {entry.optimum}")
        if schedule.makespan < entry.optimum:
            self.records[entry.name] = f"{schedule.makespan}, listed as {entry.optimum}"

    def report(self) -> bool:
        """Prints the findings, and returns whether every answer was right."""
        for name, values in self.records.items():
            print(f"\nA checked plan beats the listed optimum of {name}: {values}")
        for message in self.wrong:
            print(f"\nWRONG: {message}")
        return not self.wrong


def run_parts(
    parts: dict[str, Callable[[Audit], None]], on_public_data: Container[str], chosen: list[str]
) -> bool:
    """Run the chosen parts of a suite, or all of them. Returns whether every answer was right."""
    unknown = [name for name in chosen if name not in parts]
    if unknown:
        raise SystemExit(f"unknown part {unknown[0]!r}; the parts are {', '.join(parts)}")
    audit = Audit()
    for name in chosen or parts:
        if name in on_public_data and not available():
            print(f"\nSkipped: {name} {MISSING}")
        else:
            parts[name](audit)
    return audit.report()
