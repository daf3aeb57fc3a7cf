"""`reproduce` and `prove` against their 20 s, and `ptas` on the paper's instances.

With the argument `search`: the worst cases that the search finds, which takes some minutes.
"""

import subprocess
import sys
import tempfile
from functools import partial

import makespan
import shared_data
from makespan.theory import worst_case
from measure import table, timed, verdict

TARGET_SECONDS = 20
TRIES = 300_000


def main(arguments: list[str]) -> bool:
    if arguments[:1] == ["search"]:
        return search(arguments[1:] or ["lpt-rev", "slack"])
    return all([commands(), ptas()])


def commands() -> bool:
    start = [sys.executable, "-c", "from makespan.cli.main import main; main()"]
    rows, correct = [], True
    with tempfile.TemporaryDirectory() as folder:
        lines = ["prove -o proofs.json", "prove --verify proofs.json", "prove -m 100", "reproduce"]
        lines += ["reproduce --instances DIR"] if shared_data.available() else []
        for line in lines:
            originals = shared_data.SHARED / "instances" / "frangioni"
            words = [originals if word == "DIR" else word for word in line.split()]
            run = partial(subprocess.run, cwd=folder, capture_output=True, text=True)
            seconds, done = timed(partial(run, [*start, *words]))
            correct &= done.returncode == 0
            remark = [text for text in done.stdout.splitlines() if "is not proven" in text]
            rows.append(
                [line, f"{seconds:.1f}", verdict(seconds <= TARGET_SECONDS), *remark, ""][:4]
            )
    table("Whole commands", ["command", "seconds", f"{TARGET_SECONDS} s", "remark"], rows)
    return correct


def ptas() -> bool:
    if not shared_data.available():
        print(f"\nptas {shared_data.MISSING}")
        return True
    instances = [(entry, entry.durations()) for entry in shared_data.entries("frangioni")]
    rows, correct = [], True
    for gap in (0.1, 0.05, 0.02, 0.01):
        solved, total = 0, 0.0
        for entry, jobs in instances:
            try:
                seconds, plan = timed(
                    partial(makespan.solve, jobs, entry.machines, method="ptas", gap=gap)
                )
            except makespan.InputError:
                continue
            correct &= plan.lower_bound <= entry.optimum >= plan.makespan / (1 + gap)
            solved, total = solved + 1, total + seconds
        rows.append([gap, solved, len(instances) - solved, f"{total:.2f}"])
    table("ptas on the paper's instances", ["gap", "solved", "refused", "seconds"], rows)
    return correct


def search(methods: list[str]) -> bool:
    found = [(name, worst_case(name, m, tries=TRIES)) for name in methods for m in range(2, 11)]
    rows = ([name, w.machines, w.ratio, w.bound, list(w.jobs)] for name, w in found)
    table(f"The worst of {TRIES:,} tries", ["method", "m", "ratio", "bound", "jobs"], rows)
    return all(w.bound is None or w.ratio <= w.bound for _, w in found)
