"""`reproduce` and `prove` against their 20 s, and `ptas` on the paper's instances.

With the argument `search`: the worst cases that the search finds, which takes some minutes.
With `ratios [METHOD:M ...] [--threads N] [--checkpoints DIR]`: the tight ratios and their cost.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

import makespan
import shared_data
from makespan.theory import worst_case
from makespan.theory.adversary.report import breaks_bound
from makespan.theory.ratios.api import ProofProgress, prove
from makespan.theory.ratios.prover.draft import to_json
from makespan.theory.ratios.verifier.instance import family_member
from makespan.theory.ratios.verifier.proof import Theorem
from measure import table, timed, verdict

TARGET_SECONDS = 20
MAKESPAN = [sys.executable, "-c", "from makespan.cli.main import main; main()"]
QUICK_METHODS = ("lpt", "slack", "lpt-rev", "combine")  # `ptas` tries these before its table
PTAS_GAPS = (0.1, 0.05, 0.02, 0.01)
TRIES = 100_000
MOST_MACHINES_SEARCHED = {"lpt-rev": 10, "slack": 6}
MOST_MACHINES_PROVEN = {"lpt": 10, "lpt-rev": 8, "slack": 7}  # beyond, a proof takes gigabytes


def main(arguments: list[str]) -> bool:
    """Print the tables, and return whether every result was correct."""
    if arguments[:1] == ["search"]:
        return search()
    if arguments[:1] == ["ratios"]:
        return ratios(arguments[1:])
    commands_succeed = commands()
    ptas_is_correct = ptas()
    return commands_succeed and ptas_is_correct


def commands() -> bool:
    """Time whole commands, each in a process of its own."""
    lines = ["prove -o proofs.json", "prove --verify proofs.json", "prove -m 100", "reproduce"]
    if shared_data.available():
        lines.append("reproduce --instances DIR")
    originals = shared_data.SHARED / "instances" / "frangioni"

    rows = []
    correct = True
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, cwd=folder, capture_output=True, text=True)
        for line in lines:
            words = [originals if word == "DIR" else word for word in line.split()]
            seconds, done = timed(partial(run, MAKESPAN + words))
            correct &= done.returncode == 0
            in_time = verdict(seconds <= TARGET_SECONDS)
            rows.append([line, f"{seconds:.1f}", in_time, remark_on_optima(done.stdout)])
    table("Whole commands", ["command", "seconds", f"{TARGET_SECONDS} s", "remark"], rows)
    return correct


def remark_on_optima(output: str) -> str:
    """The line in which `reproduce` says which optima are proven."""
    for line in output.splitlines():
        if " proven" in line:
            return line
    return ""


def ptas() -> bool:
    """Count how the approximation scheme meets each gap, and check it against the known optima."""
    if not shared_data.available():
        print(f"\nptas {shared_data.MISSING}")
        return True
    instances = [(entry, entry.durations()) for entry in shared_data.entries("frangioni")]
    quick_gaps = []
    for entry, jobs in instances:
        plans = [makespan.solve(jobs, entry.machines, method=name) for name in QUICK_METHODS]
        quick_gaps.append(min(plan.gap for plan in plans))

    rows = []
    correct = True
    for gap in PTAS_GAPS:
        solved = 0
        total_seconds = 0.0
        for entry, jobs in instances:
            call = partial(makespan.solve, jobs, entry.machines, method="ptas", gap=gap)
            try:
                seconds, plan = timed(call)
            except makespan.InputError:
                continue
            correct &= plan.lower_bound <= entry.optimum
            correct &= plan.makespan / (1 + gap) <= entry.optimum
            solved += 1
            total_seconds += seconds
        by_quick = sum(quick_gap <= gap for quick_gap in quick_gaps)
        refused = len(instances) - solved
        rows.append([gap, by_quick, solved - by_quick, refused, f"{total_seconds:.1f}"])
    headings = ["gap", "by a quick heuristic", "by the table", "refused", "seconds"]
    table("ptas on the paper's instances", headings, rows)
    return correct


def search() -> bool:
    """List the worst cases that the search finds. None may break a proven bound."""
    rows = []
    correct = True
    for method, most_machines in MOST_MACHINES_SEARCHED.items():
        for m in range(2, most_machines + 1):
            worst = worst_case(method, m, tries=TRIES)
            correct &= not breaks_bound(worst)
            rows.append([method, m, worst.ratio, worst.bound, list(worst.jobs)])
    table(f"The worst of {TRIES:,} tries", ["method", "m", "ratio", "bound", "jobs"], rows)
    return correct


class MeasuredProof(NamedTuple):
    """A row of the table of tight ratios, and whether the real heuristic has that ratio."""

    row: list[object]
    agrees: bool


def ratios(arguments: list[str]) -> bool:
    """Prove tight ratios, and hold each against the real heuristic on its instance."""
    options = ratio_options(arguments)
    agreements = []

    def rows() -> Iterator[list[object]]:
        """One at a time, so that each is printed as soon as its proof ends."""
        for text in options.proofs:
            method, m = text.split(":")
            measured = measure_proof(method, int(m), options.threads, options.checkpoints)
            agreements.append(measured.agrees)
            yield measured.row

    headings = ["method", "m", "ratio", "LPs", "certificates", "MB", "CPU s", "seconds", "jobs"]
    table("Tight ratios, verified", headings, rows())
    return all(agreements)


def ratio_options(arguments: list[str]) -> argparse.Namespace:
    """The options of `ratios`. By default it makes every proof that fits in memory."""
    every_proof = []
    for method, most_machines in MOST_MACHINES_PROVEN.items():
        every_proof += [f"{method}:{m}" for m in range(2, most_machines + 1)]
    parser = argparse.ArgumentParser(prog="run.py theory ratios")
    parser.add_argument("proofs", nargs="*", default=every_proof, metavar="METHOD:M")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--checkpoints", type=Path, help="a folder; a resumed run costs less")
    return parser.parse_args(arguments)


def measure_proof(method: str, m: int, threads: int, checkpoints: Path | None) -> MeasuredProof:
    """Find and verify one proof."""
    checkpoint = None
    if checkpoints is not None:
        checkpoint = checkpoints / f"{method}-{m}.jsonl"
    reports: list[ProofProgress] = []
    call = partial(prove, method, m, None, threads, reports.append, checkpoint)

    started = time.process_time()
    seconds, (proof, theorem) = timed(call)
    cpu_seconds = time.process_time() - started
    size = sum(len(piece) for piece in to_json(proof))
    row = [
        method,
        m,
        theorem.claim.ratio,
        f"{reports[-1].programs:,}",
        f"{theorem.certificates:,}",
        f"{size / 1e6:.2f}",
        f"{cpu_seconds:.1f}",
        f"{seconds:.1f}",
        theorem.growth or theorem.jobs,
    ]
    return MeasuredProof(row, real_heuristic_agrees(theorem))


def real_heuristic_agrees(theorem: Theorem) -> bool:
    """Whether `solve` has the ratio on the instance, or nearly so far out in the family."""
    claim = theorem.claim
    jobs = theorem.jobs
    tolerance = 0.0
    if theorem.growth is not None:
        jobs = family_member(jobs, theorem.growth, 10**9)
        tolerance = 1e-6
    real = makespan.solve(jobs, claim.machines, method=claim.method).makespan
    optimum = makespan.solve(jobs, claim.machines, method="exact").makespan
    return 0 <= claim.ratio - Fraction(real, optimum) <= tolerance
