"""The output of `makespan prove`: a row for each certificate, and what they establish."""

from collections.abc import Iterator, Sequence

from makespan.cells.text import counted
from makespan.display.screen import aligned
from makespan.theory.paper_programs.verdicts import ProgramVerdict, machine_counts, missing_claims

_HEADINGS = ["program", "ratio", "", "claimed", "certificate", "paper's closed form"]
_SCOPE = """\
This establishes the optimum of each linear program above, for the m shown, in exact fractions.
It does not establish the prose that leads from the algorithms to the programs. One step of that
prose fails as written, in the proof of Proposition 9, whose constant (14/13 at m = 2) is therefore
unproven; at m = 6 an instance exceeds it. The program later-jobs is not in the paper: it takes
that proposition's place."""


def report(verdicts: Sequence[ProgramVerdict]) -> Iterator[str]:
    """The lines of the table, and then either the faults or what has been established."""
    rows = [_row(verdict) for verdict in verdicts]
    for line in aligned([_HEADINGS, *rows], "<><><<"):
        yield line.rstrip()
    yield ""
    if any(verdict.faults for verdict in verdicts):
        yield from _failures(verdicts)
    else:
        yield from _summary(verdicts)


def _row(verdict: ProgramVerdict) -> list[str]:
    claim = verdict.claim
    ratio = verdict.ratio
    if claim is None or ratio is None:
        return [verdict.title, "", "", "", "FAILED", ""]
    claimed = str(claim.ratio)
    if verdict.faults:
        return [verdict.title, "", "", claimed, "FAILED", ""]

    if claim.closed_form is None:
        closed_form = ""
    elif claim.closed_form_is_optimal:
        closed_form = "optimal"
    else:
        closed_form = "feasible"
    decimal = f"{float(ratio):.4f}"
    return [verdict.title, str(ratio), decimal, claimed, "verified", closed_form]


def _failures(verdicts: Sequence[ProgramVerdict]) -> Iterator[str]:
    failed = [verdict for verdict in verdicts if verdict.faults]
    for verdict in failed:
        for fault in verdict.faults:
            yield f"{verdict.title}: {fault}"
    certificates = counted(len(verdicts), "certificate")
    yield f"FAILED: {len(failed):,} of {certificates}."


def _summary(verdicts: Sequence[ProgramVerdict]) -> Iterator[str]:
    # By title, so that a program which a file repeats counts once.
    proven = {verdict.title: verdict.claim for verdict in verdicts if verdict.claim is not None}
    with_closed_form = [claim for claim in proven.values() if claim.closed_form is not None]
    certificates = counted(len(proven), "certificate")
    closed_forms = counted(len(with_closed_form), "closed form")
    yield f"Verified {certificates}, and {closed_forms} of the paper's."

    machines = ", ".join(str(m) for m in machine_counts(verdicts))
    yield f"They are for m = {machines}."
    for absent in missing_claims(verdicts).values():
        yield f"No certificate for {counted(len(absent), 'program')}, such as {absent[0]}."
    yield _SCOPE
