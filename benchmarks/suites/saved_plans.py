"""`check` and `solve PLAN --only` on 10^6 rows, beside the solve that wrote the plan.

Each may take twice the solve's time and memory. `make bench ARGS="saved_plans integers json"`
picks kinds of durations and formats of plans, and `--once` takes one run in place of the best of 3.
"""

import compileall
import tempfile
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import makespan
from measure import Row, table, timed, verdict
from suites.files import MAKESPAN, Command, run, write_jobs

ROWS = 10**6
MACHINES = 1024
TARGET = 2  # times the solve's time, and times its memory
FORMATS = ("json", "csv")
KINDS = {
    "integers": lambda value: f"job-{value},{value}",
    "decimals": lambda value: f"job-{value},{value / 100}",
    "floats": lambda value: f"job-{value},{value / 7001}",
    "seconds": lambda value: f"job-{value},{value}s",
}


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


def main(arguments: list[str]) -> bool:
    """A command that fails, as `check` does on a wrong plan, raises an error."""
    compileall.compile_dir(Path(makespan.__file__).parent, quiet=1)  # as an install does
    kinds = chosen(KINDS, arguments)
    formats = chosen(FORMATS, arguments)
    rounds = 1 if "--once" in arguments else 3
    headings = ["durations", "plan", "command", "time", "ratio", "memory", "ratio", "target"]
    with tempfile.TemporaryDirectory() as folder:
        table("Saved plans of 10^6 rows", headings, rows(Path(folder), kinds, formats, rounds))
    return True


def chosen(known: Collection[str], arguments: list[str]) -> list[str]:
    """Those that the arguments name, or all if they name none."""
    named = [name for name in known if name in arguments]
    return named if named else list(known)


def rows(folder: Path, kinds: list[str], formats: list[str], rounds: int) -> Iterator[Row]:
    jobs = folder / "jobs.csv"
    for kind in kinds:
        write_jobs(jobs, ROWS, KINDS[kind])
        for form in formats:
            plan = folder / f"plan.{form}"
            commands = {
                "solve": ["solve", jobs, "-m", str(MACHINES), "-o", plan],
                "check": ["check", plan],
                "check with jobs": ["check", plan, jobs],
                "--only 3": ["solve", plan, "--only", "3"],
            }
            costs = least_costs(commands, rounds)
            for label, cost in costs.items():
                slower = cost.seconds / costs["solve"].seconds
                larger = cost.peak_bytes / costs["solve"].peak_bytes
                met = "" if label == "solve" else verdict(max(slower, larger) <= TARGET)
                time = f"{cost.seconds:.2f} s"
                memory = f"{cost.peak_bytes / 1e6:.0f} MB"
                yield kind, form, label, time, f"{slower:.2f}", memory, f"{larger:.2f}", met


def least_costs(commands: dict[str, Command], rounds: int) -> dict[str, Cost]:
    """Each command's fastest run. They take turns, so that a slow moment hits them alike."""
    costs: dict[str, list[Cost]] = {label: [] for label in commands}
    for _ in range(rounds):
        for label, arguments in commands.items():
            seconds, peak_bytes = timed(partial(run, [MAKESPAN, *arguments]))
            costs[label].append(Cost(seconds, peak_bytes))
    return {label: min(runs) for label, runs in costs.items()}
