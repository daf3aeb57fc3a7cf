"""`makespan prove`: proves the paper's linear programs or a tight ratio, or verifies a proof."""

import os
import sys
from collections.abc import Iterable
from typing import BinaryIO

import click

from makespan.cli import output
from makespan.cli.progress_lines import ProgressLines
from makespan.model.arguments import whole_number
from makespan.model.params import MAX_THREADS
from makespan.plans.atomic import cannot_write, require_writable
from makespan.theory import proof_file
from makespan.theory.paper_programs import archive
from makespan.theory.paper_programs.claims import (
    DEFAULT_MACHINE_COUNTS,
    MAX_MACHINES,
    solve_programs,
)
from makespan.theory.paper_programs.report import report as programs_report
from makespan.theory.paper_programs.verdicts import ProgramVerdict, judge, missing_claims
from makespan.theory.ratios import methods
from makespan.theory.ratios.api import ProofProgress, prove
from makespan.theory.ratios.prover.draft import to_json
from makespan.theory.ratios.report import report as ratio_report
from makespan.theory.ratios.verifier.fault import Fault
from makespan.theory.ratios.verifier.header import MAX_NUMBER
from makespan.theory.ratios.verifier.proof import VerifierProgress, verify


@click.command()
@click.option(
    "--method",
    type=click.Choice(methods.METHODS),
    help="Find and prove this heuristic's exact worst-case ratio.",
)
@click.option(
    "-m",
    "--machines",
    type=int,
    metavar="M",
    help=f"Only this m, from 2 to {MAX_MACHINES}. By default, every m up to 10. "
    f"--method needs one, up to {methods.MAX_MACHINES}.",
)
@click.option("--max-jobs", type=int, metavar="N", help="With --method: only up to N jobs.")
@click.option("--threads", type=int, metavar="N", help="With --method: search N cases at once.")
@click.option(
    "--checkpoint",
    metavar="FILE",
    help="With --method: keep the finished cases here, and go on from them.",
)
@click.option("-o", "--output", "path", metavar="FILE", help="Save the certificates, as JSON.")
@click.option(
    "--verify",
    "saved",
    type=click.File("rb"),
    metavar="FILE",
    help="Recheck saved certificates, without a solver.",
)
@click.option("--strict", is_flag=True, help="Fail if any of the paper's certificates is missing.")
def command(
    method: str | None,
    machines: int | None,
    max_jobs: int | None,
    threads: int | None,
    checkpoint: str | None,
    path: str | None,
    saved: BinaryIO | None,
    strict: bool,
) -> None:
    """Prove the optima of the paper's linear programs, or a method's tight ratio, exactly.

    The exit status is 1 if any certificate or closed-form solution fails, or if a branch of a tight
    ratio's proof is missing.
    """
    if saved is not None and (machines, path, method) != (None, None, None):
        raise click.UsageError(
            "--verify takes neither -m nor -o nor --method: it checks the whole file"
        )
    if method is not None:
        _prove_ratio(method, machines, max_jobs, threads, checkpoint, path)
        return

    _refuse_options_of_method()
    if saved is None:
        _prove_programs(machines, path, strict)
        return

    document = proof_file.read(saved)
    if proof_file.is_tight_ratio(document):
        _verify_ratio(document)
    else:
        _report_programs(archive.verify(document), strict)


def _refuse_options_of_method() -> None:
    """Name the first option on the command line that only goes with --method."""
    for name, value in click.get_current_context().params.items():
        if name in ("max_jobs", "threads", "checkpoint") and value is not None:
            raise click.UsageError(f"--{name.replace('_', '-')} needs --method")


def _prove_programs(machines: int | None, path: str | None, strict: bool) -> None:
    machine_counts: Iterable[int] = DEFAULT_MACHINE_COUNTS
    if machines is not None:
        machine_counts = [whole_number(machines, "-m", 2, MAX_MACHINES)]
    if path is not None:
        require_writable(path)

    solved = solve_programs(machine_counts)
    if path is not None:
        output.write([archive.to_json(solved)], path)
    verdicts = [judge(claim, certificate) for claim, certificate in solved]
    _report_programs(verdicts, strict)


def _report_programs(verdicts: list[ProgramVerdict], strict: bool) -> None:
    _print(programs_report(verdicts))
    if any(verdict.faults for verdict in verdicts):
        sys.exit(1)
    if strict and missing_claims(verdicts):
        _print(["FAILED: certificates are missing, which --strict does not allow."])
        sys.exit(1)


def _prove_ratio(
    method: str,
    machines: int | None,
    max_jobs: int | None,
    threads: int | None,
    checkpoint: str | None,
    path: str | None,
) -> None:
    # The library checks these numbers too, but its messages do not name the options.
    if machines is None:
        raise click.UsageError("--method needs -m, the number of machines")
    whole_number(machines, "-m", 2, methods.MAX_MACHINES)
    if max_jobs is not None:
        whole_number(max_jobs, "--max-jobs", 1, MAX_NUMBER)
    if threads is None:
        threads = 1
    whole_number(threads, "--threads", 1, MAX_THREADS)
    if path is not None:
        require_writable(path)
        if checkpoint is not None and os.path.realpath(path) == os.path.realpath(checkpoint):
            raise cannot_write(path, "-o and --checkpoint both name it")

    progress = _ProofLines()
    try:
        proof, theorem = prove(method, machines, max_jobs, threads, progress.proving, checkpoint)
    except KeyboardInterrupt:
        if checkpoint is None:
            output.note("with --checkpoint FILE, an interrupted search can go on later")
        else:
            output.note("the same command goes on from the checkpoint")
        raise
    _print(ratio_report(theorem))  # first, so that a full disk does not lose the result
    if path is not None:
        output.write(to_json(proof), path)


def _verify_ratio(proof: dict[str, object]) -> None:
    try:
        theorem = verify(proof, _ProofLines().verifying)
    except Fault as fault:
        _print([f"FAILED: {fault}."])
        sys.exit(1)
    _print(ratio_report(theorem))


def _print(lines: Iterable[str]) -> None:
    output.write(f"{line}\n" for line in lines)


class _ProofLines:
    """Says now and then how far the search or the verifier has come."""

    def __init__(self) -> None:
        self._lines = ProgressLines()

    def proving(self, now: ProofProgress) -> None:
        if now.verified > 0:
            self._show_verified(now.verified, now.refuted)
        else:
            work = f"{now.refuted:,} cases refuted, {now.programs:,} linear programs"
            self._show(f"at least {now.ratio}; at {now.jobs} jobs, {work}")

    def verifying(self, now: VerifierProgress) -> None:
        self._show_verified(now.verified, now.total)

    def _show_verified(self, cases: int, total: int) -> None:
        self._show(f"verified {cases:,} of {total:,} cases")

    def _show(self, text: str) -> None:
        if self._lines.is_due():
            self._lines.write(f"{self._lines.seconds():6.0f} s  {text}")
