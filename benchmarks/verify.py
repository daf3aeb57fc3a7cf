"""Checks the solver's answers with code of its own."""

from collections import Counter
from collections.abc import Callable, Container

from shared_data import MISSING, Entry, available


class Audit:
    """Collects wrong answers, and checked plans that beat a listed optimum."""

    def __init__(self) -> None:
        self.wrong: list[str] = []
        self.records: dict[str, str] = {}

    def plan(self, label: str, durations: list[int], machines: int, schedule) -> None:
        loads = Counter()
        for duration, machine in zip(durations, schedule.assignment.tolist(), strict=True):
            loads[machine] += duration
        if not set(loads) <= set(range(machines)) or max(loads.values()) != schedule.makespan:
            self.wrong.append(f"{label}: the plan does not add up to {schedule.makespan}")
        elif schedule.optimal != (schedule.makespan == schedule.lower_bound):
            self.wrong.append(f"{label}: {schedule}")

    def against_optimum(self, entry: Entry, durations: list[int], schedule) -> None:
        """A plan below the listed optimum passes only if it adds up, and so refutes the list."""
        self.plan(entry.name, durations, entry.machines, schedule)
        if entry.optimum is not None and schedule.lower_bound > entry.optimum:
            self.wrong.append(f"{entry.name}: bound {schedule.lower_bound} > {entry.optimum}")
        if entry.optimum is not None and schedule.makespan < entry.optimum:
            self.records[entry.name] = f"{schedule.makespan}, listed as {entry.optimum}"

    def report(self) -> bool:
        for name, values in self.records.items():
            print(f"\nA checked plan beats the listed optimum of {name}: {values}")
        for message in self.wrong:
            print(f"\nWRONG: {message}")
        return not self.wrong


def run_parts(
    parts: dict[str, Callable[[Audit], None]], on_public_data: Container[str], chosen: list[str]
) -> bool:
    """Run the chosen parts of a suite, or all of them. Returns whether every answer was right."""
    if unknown := [name for name in chosen if name not in parts]:
        raise SystemExit(f"unknown part {unknown[0]!r}; the parts are {', '.join(parts)}")
    audit = Audit()
    for name in chosen or parts:
        if name in on_public_data and not available():
            print(f"\nSkipped: {name} {MISSING}")
        else:
            parts[name](audit)
    return audit.report()
