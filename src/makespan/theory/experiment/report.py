"""The experiment's results as text, with the paper's figures beside them."""

from collections.abc import Iterator, Sequence

from makespan.cells.text import counted, printable
from makespan.display.screen import aligned
from makespan.theory.experiment.published import PUBLISHED, Score, total_score
from makespan.theory.experiment.results import (
    BASELINES,
    CONVERGED,
    METHODS,
    SampleResult,
    mean_excess,
    optima,
    score,
    scores_by_row,
    unproven,
)
from makespan.theory.experiment.samples import SampleSet

_SCORE_HEADINGS = ["family", "durations", "m", "instances", "wins", "draws", "losses", "paper", ""]
_METHOD_HEADINGS = ["method", "optimal on", "mean excess over the optimum"]


def title_of(sample_set: SampleSet) -> str:
    """Which instances the experiment ran on."""
    count = len(sample_set.samples)
    if sample_set.folder is None:
        return f"{count} generated instances of the paper's classes (seed {sample_set.seed})"
    return f"{counted(count, 'instance')} from {printable(str(sample_set.folder))}"


def report(sample_set: SampleSet, results: Sequence[SampleResult]) -> Iterator[str]:
    """The lines of the paper's two tables, and of what we add to them."""
    yield title_of(sample_set)
    if sample_set.folder is None:
        yield "They are not the originals, so the figures differ; --instances DIR takes those."

    for number, baseline in enumerate(PUBLISHED, 1):
        contest = f"SLACK against {BASELINES[baseline]}"
        paper = total_score(PUBLISHED[baseline].values())
        yield ""
        yield f"Table {number}: {contest} (* differs from the paper)"
        yield from _score_table(results, baseline)
        yield _total_line(contest, score(results, baseline))
        yield _total_line(f"The paper, on {paper.instances} instances", paper)

    yield ""
    yield "Not in the paper: COMBINE stops bisecting within 0.5% of the mean load. If it runs on,"
    yield _total_line(f"SLACK against {BASELINES[CONVERGED]}", score(results, CONVERGED))
    yield ""
    yield from _method_table(results)
    yield from _remarks_on_optima(results)


def _score_table(results: Sequence[SampleResult], baseline: str) -> list[str]:
    table = [_SCORE_HEADINGS]
    for row, ours in scores_by_row(results, baseline).items():
        paper = PUBLISHED[baseline][row]
        cells = [
            row.family,
            f"1-{row.high}",
            row.machines,
            ours.instances,
            ours.wins,
            ours.draws,
            ours.losses,
            paper,
            _difference(ours, paper),
        ]
        table.append([str(cell) for cell in cells])
    return [line.rstrip() for line in aligned(table, "<<>>>>>><")]


def _difference(ours: Score, paper: Score) -> str:
    """How a row differs from the paper's, as in "* wins +1, losses -1"."""
    if ours.instances != paper.instances:
        return f"(the paper has {paper.instances} instances)"
    if ours == paper:
        return ""
    changes = {
        "wins": ours.wins - paper.wins,
        "draws": ours.draws - paper.draws,
        "losses": ours.losses - paper.losses,
    }
    texts = []
    for name, change in changes.items():
        if change != 0:
            texts.append(f"{name} {change:+}")
    return "* " + ", ".join(texts)


def _total_line(title: str, total: Score) -> str:
    counts = f"{total.wins} wins, {total.draws} draws, {total.losses} losses"
    shares = ", ".join(f"{count / total.instances:.1%}" for count in total)
    return f"{title}: {counts} ({shares})"


def _method_table(results: Sequence[SampleResult]) -> Iterator[str]:
    table = [_METHOD_HEADINGS]
    for method in METHODS:
        optimal_on = f"{optima(results, method)} of {len(results)}"
        excess = f"{mean_excess(results, method):.3%}"
        table.append([method, optimal_on, excess])
    yield from aligned(table, "<>>")


def _remarks_on_optima(results: Sequence[SampleResult]) -> Iterator[str]:
    still_open = unproven(results)
    if not still_open:
        yield "Every optimum is proven."
        return
    instances = counted(len(still_open), "instance")
    error = sum(result.max_error() for result in still_open) / len(results)
    yield f"The optimum of {instances} is not proven within --time-limit."
    yield f"Lower bounds stand in there, which overstates a mean excess by at most {error:.5%}."
