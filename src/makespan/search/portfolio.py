"""What `auto` and `exact` do: the cheapest means first, until plan and bound meet."""

from contextlib import closing
from functools import partial

from makespan.bounds.constrained import first_bound, load_step
from makespan.bounds.residues import residue_bound
from makespan.model.board import Board
from makespan.model.effort import Effort
from makespan.model.instance import Instance
from makespan.search.anchored import anchored
from makespan.search.context import Context, Search
from makespan.search.local import descent, descents, walk
from makespan.search.openings import first_plan, rivals
from makespan.search.trees import completion, full_cover, lean_covers
from makespan.search.turns import Entrant, Turns

# The most that a call without a time limit spends, in steps of about a nanosecond.
FIXED_WORK = 70_000_000


def portfolio(
    instance: Instance, board: Board, effort: Effort, most_work: int = FIXED_WORK
) -> Search:
    """Improve the board until it is settled or a fixed effort is spent. Yields after each slice."""
    board.step = load_step(instance)
    board.prove(first_bound(instance))
    yield from first_plan(instance, board, effort)
    if board.optimal:
        return
    context, spent = Context(instance, board), 0

    def going() -> bool:
        if board.settled:
            return False
        return not (effort.fixed and spent and spent > _allowance(instance, board, most_work))

    def until_done(search: Search) -> Search:
        nonlocal spent
        with closing(search):
            while going() and (work := next(search, None)) is not None:
                spent += work
                yield work

    yield from until_done(descent(context, effort.seed))
    if going():
        board.prove(residue_bound(instance, board.bound))
    before = board.plan
    for rival in rivals(instance, board):
        if board.optimal or (board.settled and board.deadline is not None):
            return
        board.offer(rival(instance))
        yield 10 * context.copying
    if board.plan is not before:
        yield from until_done(descent(context, effort.seed))
    if going():
        turns = Turns(_entrants(context, effort), by_clock=not effort.fixed)
        yield from until_done(turns.run(effort.threads))


def _allowance(instance: Instance, board: Board, most_work: int) -> int:
    """The work that a call without a time limit may have spent, given the gap that is left.

    All of it where a proof is within reach: few jobs, or few on each machine and few digits.
    Elsewhere all of it for a gap of 0.1%, and less in proportion for one that nobody would notice.
    """
    jobs, makespan = instance.jobs, board.plan.makespan
    coarse = board.bound // board.step < 2**20 and jobs <= 12 * instance.machines
    if jobs <= 40 or coarse or board.deadline is not None:
        return most_work
    share = most_work * 1000 * (makespan - board.bound) // makespan
    return min(most_work, share + 60 * min(jobs, 200_000) + 100_000)


def _entrants(context: Context, effort: Effort) -> list[Entrant]:
    """The searches with their shares. Those that are dear to start wait for the others a little."""
    board, seed = context.board, effort.seed

    def low() -> int:
        return board.targets()[0]

    def high() -> int:
        return board.targets()[1]

    entrants = [
        Entrant(completion(context, high)),
        Entrant(walk(context, seed, lambda: board.enough), share=2),
        Entrant(completion(context, low)),
        Entrant(descents(context, seed)),
        Entrant(lean_covers(context), share=4, used=100_000),
        Entrant(full_cover(context), share=3, used=100_000),
    ]
    # A walk never ends, so with one for each thread, no thread is ever without a search.
    entrants += [
        Entrant(walk(context, seed ^ k, high), share=2) for k in range(1, effort.threads + 1)
    ]
    if view := anchored(context):
        entrants.append(Entrant(completion(view, lambda: view.board.targets()[1]), share=2))
        entrants.append(Entrant(completion(view, lambda: view.board.targets()[0]), share=2))
    if not effort.fixed:
        entrants.append(Entrant(_fractional(view or context, effort), share=6, used=3_000_000))
    return entrants


def _fractional(context: Context, effort: Effort) -> Search:
    from makespan.search.fractional import fractional

    brief = partial(
        portfolio, effort=effort._replace(fixed=True, threads=1), most_work=FIXED_WORK // 3
    )
    yield from fractional(context, effort.seed, brief)
