"""Split jobs over machines, with a proof of how good the split is.

Only ``__version__`` and the names in ``__all__`` are public.

PYTEST_DONT_REWRITE: pytest would warn where this package is imported before it starts.
"""

from makespan.api import fewest_machines, lower_bound, solve
from makespan.model.errors import InfeasibleError, InputError, NoPlanError
from makespan.model.interrupted import Interrupted
from makespan.model.schedule import Packing, Progress, Schedule
from makespan.readers.problem import Problem, read

__version__ = "0.3.0"  # as in pyproject.toml; asking importlib.metadata would slow the import

__all__ = [
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "NoPlanError",
    "Packing",
    "Problem",
    "Progress",
    "Schedule",
    "fewest_machines",
    "lower_bound",
    "read",
    "solve",
]
