"""The experiment's results as text, with the paper's figures beside them."""

from collections.abc import Iterator, Sequence

from makespan.cells.text import counted
from makespan.display.screen import aligned
from makespan.theory.experiment.published import PUBLISHED, ROWS, Score
from makespan.theory.experiment.results import (
    BASELINES,
    CONVERGED,
    METHODS,
    SampleResult,
    mean_excess,
    optima,
    score,
    unproven,
)


def report(results: Sequence[SampleResult]) -> Iterator[str]:
    for number, baseline in enumerate(PUBLISHED, 1):
        yield ""
        yield f"Table {number}: SLACK against {BASELINES[baseline]} (* differs from the paper)"
        yield from _table(results, baseline)
        paper = Score(*map(sum, zip(*PUBLISHED[baseline].values(), strict=True)))
        yield _total(f"SLACK against {BASELINES[baseline]}", score(results, baseline))
        yield _total(f"The paper, on {sum(paper)} instances", paper)
    yield ""
    yield "Not in the paper: COMBINE stops bisecting within 0.5% of the mean load. If it runs on,"
    yield _total(f"SLACK against {BASELINES[CONVERGED]}", score(results, CONVERGED))
    yield ""
    rows = [
        [name, f"{optima(results, name)} of {len(results)}", f"{mean_excess(results, name):.3%}"]
        for name in METHODS
    ]
    yield from aligned([["method", "optimal on", "mean excess over the optimum"], *rows], "<>>")
    if left := unproven(results):
        error = sum(map(SampleResult.max_error, left)) / len(results)
        yield f"The optimum of {counted(len(left), 'instance')} is not proven within --time-limit."
        yield f"Lower bounds stand in there, which overstates a mean excess by at most {error:.5%}."
    else:
        yield "Every optimum is proven."


def _table(results: Sequence[SampleResult], baseline: str) -> Iterator[str]:
    lines = [["family", "durations", "m", "instances", *Score._fields, "paper", ""]]
    for row in ROWS:
        ours, paper = score(results, baseline, row), PUBLISHED[baseline][row]
        if not sum(ours):
            continue
        if sum(ours) != sum(paper):
            mark = f"(the paper has {sum(paper)} instances)"
        else:
            changes = zip(Score._fields, ours, paper, strict=True)
            mark = ", ".join(f"{name} {new - old:+}" for name, new, old in changes if new != old)
            mark = mark and f"* {mark}"
        figures = map(str, (row.machines, sum(ours), *ours))
        lines.append([row.family, f"1-{row.high}", *figures, "/".join(map(str, paper)), mark])
    return (line.rstrip() for line in aligned(lines, "<<>>>>>><"))


def _total(title: str, total: Score) -> str:
    shares = ", ".join(f"{count / sum(total):.1%}" for count in total)
    return f"{title}: {total.wins} wins, {total.draws} draws, {total.losses} losses ({shares})"
