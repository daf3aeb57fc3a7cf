"""Split jobs over identical machines, with a proof of how good the split is.

Only the names in ``__all__`` are public.
"""

from makespan.api import lower_bound, solve
from makespan.model.errors import InfeasibleError, InputError, Interrupted, NoPlanError
from makespan.model.schedule import Progress, Schedule

__all__ = [
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "NoPlanError",
    "Progress",
    "Schedule",
    "lower_bound",
    "solve",
]
