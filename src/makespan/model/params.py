"""How long a call may search, and by what means."""

import math
from typing import NamedTuple

from makespan.model.arguments import non_negative, whole_number
from makespan.model.errors import term

MAX_THREADS = 64
DEFAULT_EFFORT = 1.0
# A search may end this early, as a share of its time limit, to leave time for building the result.
_EARLIEST_END = 0.8
# With `certify`, the search's share of a time limit. Where it ends sooner, the proof gets the rest.
SEARCH_SHARE = 2 / 3


class SearchParams(NamedTuple):
    """The caller's choices. The constants that tune the search are in `search.tuning`.

    Attributes:
        time_limit: In seconds. It may be infinite.
        deterministic: Whether the search does a small, fixed amount of work, which it counts
            without the clock or floating-point LPs, so that it gives the same plan everywhere.
        effort: What that amount of work is multiplied by. It is 1 unless the call is deterministic.
    """

    time_limit: float = math.inf
    deterministic: bool = True
    seed: int = 0
    threads: int = 1
    effort: float = DEFAULT_EFFORT


_DEFAULTS = SearchParams()


def may_be_cut_short(seconds: float, time_limit: float) -> bool:
    """Whether the time limit can have ended a call that took this long."""
    return seconds >= _EARLIEST_END * time_limit


def checked_params(
    time_limit: object, seed: object, threads: object, effort: object, exact: bool
) -> SearchParams:
    """The parameters for these arguments of `solve`."""
    deterministic = time_limit is None and not exact
    # Most calls have the defaults, and checking those would take a twentieth of a small call.
    # `is` tells the integers 0 and 1 from False and True, which must be refused.
    if deterministic and seed is _DEFAULTS.seed and threads is _DEFAULTS.threads:
        if effort is DEFAULT_EFFORT:
            return _DEFAULTS
        return SearchParams(effort=non_negative(effort, term("effort")))
    seconds = _checked_seconds(time_limit)
    signed_seed = whole_number(seed, term("seed"), -(2**63), 2**64 - 1)
    thread_count = whole_number(threads, term("threads"), 1, MAX_THREADS)
    factor = non_negative(effort, term("effort"))
    if not deterministic:  # the clock or a proof ends such a search
        factor = DEFAULT_EFFORT
    return SearchParams(seconds, deterministic, signed_seed % 2**64, thread_count, factor)


def _checked_seconds(time_limit: object) -> float:
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, float) and time_limit == math.inf:
        return math.inf
    return non_negative(time_limit, term("time_limit"))
