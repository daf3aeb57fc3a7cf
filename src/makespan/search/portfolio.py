"""What `auto` and `exact` do: the cheapest means first, until plan and bound meet."""

from collections.abc import Generator
from contextlib import closing

from makespan.bounds.constrained import first_bound, load_step
from makespan.model.board import Board
from makespan.model.effort import Effort
from makespan.model.instance import Instance
from makespan.search.openings import first_plan, rivals
from makespan.search.searches import Searches
from makespan.search.turns import Entrant, Turns

# The most that a call without a time limit spends, in steps of about a nanosecond.
FIXED_WORK = 120_000_000


def portfolio(instance: Instance, board: Board, effort: Effort) -> Generator[int, None, None]:
    """Improve the board until it is settled or a fixed effort is spent. Yields after each slice."""
    board.step = load_step(instance)
    board.prove(first_bound(instance))
    yield from first_plan(instance, board, effort)
    if board.optimal:
        return
    searches, spent = Searches(instance, board), 0

    def until_done(search: Generator[int, None, None]) -> Generator[int, None, None]:
        nonlocal spent
        with closing(search):
            while not board.settled and not (effort.fixed and spent > _allowance(instance, board)):
                work = next(search, None)
                if work is None:
                    return
                spent += work
                yield work

    yield from until_done(searches.descent(effort.seed))
    before = board.plan
    for rival in rivals(instance):
        if board.optimal:
            return
        board.offer(rival(instance))
        yield 0
    if board.plan is not before:
        yield from until_done(searches.descent(effort.seed))
    if not board.settled:
        turns = Turns(_entrants(searches, effort), by_clock=not effort.fixed)
        yield from until_done(turns.run(effort.threads))


def _allowance(instance: Instance, board: Board) -> int:
    """The work that a call without a time limit may have spent, given the gap that is left."""
    jobs = instance.jobs
    if jobs <= 40 or (board.bound // board.step < 2**20 and jobs <= 12 * instance.machines):
        return FIXED_WORK
    share = FIXED_WORK * 1000 * (board.plan.makespan - board.bound) // board.plan.makespan
    return min(FIXED_WORK, share + 60 * jobs + 100_000)


def _entrants(searches: Searches, effort: Effort) -> list[Entrant]:
    board, seed = searches.board, effort.seed
    return [
        Entrant(searches.completion(lambda: board.decisive)),
        Entrant(searches.completion(lambda: board.enough)),
        Entrant(searches.walk(seed, lambda: board.enough), 2),
        Entrant(searches.walk(seed ^ 1, lambda: board.decisive), 2),
        Entrant(searches.descents(seed)),
    ]
