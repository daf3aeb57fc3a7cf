"""The output of `makespan prove`: a row for each certificate, and what they establish."""

from collections.abc import Iterator, Sequence

from makespan.cells.text import counted
from makespan.display.screen import aligned
from makespan.theory.paper_programs.archive import ProgramVerdict
from makespan.theory.paper_programs.claims import claims

_SCOPE = """\
This establishes the optimum of each linear program above, for the m shown, in exact fractions.
It does not establish the prose that leads from the algorithms to the programs. One step of that
prose fails as written, in the proof of Proposition 9, whose constant (14/13 at m = 2) is therefore
unproven; at m = 6 an instance exceeds it. The program later-jobs is not in the paper: it takes
that proposition's place."""


def report(verdicts: Sequence[ProgramVerdict]) -> Iterator[str]:
    rows = [["program", "ratio", "", "claimed", "certificate", "paper's closed form"]]
    rows += map(_row, verdicts)
    yield from (line.rstrip() for line in aligned(rows, "<><><<"))
    yield ""
    if failed := [verdict for verdict in verdicts if verdict.faults]:
        yield from (f"{verdict.title}: {fault}" for verdict in failed for fault in verdict.faults)
        yield f"FAILED: {len(failed):,} of {counted(len(verdicts), 'certificate')}."
        return
    by_title = {verdict.title: verdict.claim for verdict in verdicts if verdict.claim}
    proven = by_title.values()  # a program that is repeated counts once
    closed_forms = counted(sum(claim.closed_form is not None for claim in proven), "closed form")
    machines = sorted({claim.parameters["m"] for claim in proven})
    yield f"Verified {counted(len(proven), 'certificate')}, and {closed_forms} of the paper's."
    yield f"They are for m = {', '.join(map(str, machines))}."
    yield from gaps(verdicts)
    yield _SCOPE


def gaps(verdicts: Sequence[ProgramVerdict]) -> list[str]:
    """A sentence for each m that lacks certificates, from the least m there to the greatest."""
    titles = {verdict.title for verdict in verdicts}
    machines = {verdict.claim.parameters["m"] for verdict in verdicts if verdict.claim}
    span = range(min(machines), max(machines) + 1) if machines else ()
    return [
        f"No certificate for {counted(len(absent), 'program')}, such as {absent[0]}."
        for m in span
        if (absent := [claim for claim in claims(m) if str(claim) not in titles])
    ]


def _row(verdict: ProgramVerdict) -> list[str]:
    title, claim, ratio, faults = verdict
    if faults or claim is None or ratio is None:
        return [title, "", "", str(claim.ratio) if claim else "", "FAILED", ""]
    closed_form = "optimal" if claim.closed_form_is_optimal else "feasible"
    figures = str(ratio), f"{float(ratio):.4f}", str(claim.ratio)
    return [title, *figures, "verified", closed_form if claim.closed_form else ""]
