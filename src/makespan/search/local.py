"""The searches that improve a plan step by step. They prove nothing."""

from collections.abc import Callable
from itertools import count

from makespan import _core
from makespan._core import Outcome
from makespan.search.context import CALL, FIRST_SLICE, LONGEST_SLICE, Context, Search, slices


def descent(context: Context, seed: int, exactly: int = 12) -> Search:
    """Improve the best plan until its fullest machine has no partner left."""
    board = context.board
    kernel = _core.Descent(context.shop, board.plan.machine_of, seed)
    yield context.copying
    for work in slices(min(max(FIRST_SLICE, context.copying), 4 * LONGEST_SLICE)):
        before = kernel.spent()
        outcome = kernel.run(board.bound, board.enough, exactly, work)
        if kernel.makespan() < board.plan.makespan:
            context.offer(kernel)
        yield kernel.spent() - before + CALL + context.copying // 4
        if outcome is not Outcome.RUNNING:
            return


def descents(context: Context, seed: int) -> Search:
    """Descend from the best plan ever more thoroughly, and after that from each new best plan."""
    for turn in count():
        yield from descent(context, seed ^ turn, min(16 + 2 * turn, 36))
        seen = context.board.plan
        while turn > 14 and context.board.plan is seen:
            yield 4 * LONGEST_SLICE


def walk(context: Context, seed: int, capacity: Callable[[], int]) -> Search:
    """Pass overload around until a plan fits the capacity, and then go on to the next."""
    kernel = _core.Walk(context.shop, context.board.plan.machine_of, seed)
    yield context.copying
    for work in slices():
        before = kernel.spent()
        if kernel.run(capacity(), work) is Outcome.FOUND:
            context.offer(kernel)
            before -= context.copying
        yield kernel.spent() - before + CALL
