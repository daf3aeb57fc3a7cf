"""The published constructive methods. Their plans are fixed: a release never changes them.

Each takes sorted data with no primitives. There are n jobs and m machines.
"""

from collections.abc import Callable

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.heuristics.combine import combine
from makespan.solver.heuristics.ldm import ldm
from makespan.solver.heuristics.list_scheduling import in_input_order
from makespan.solver.heuristics.listfit import listfit
from makespan.solver.heuristics.lpt import lpt
from makespan.solver.heuristics.lpt_rev import lpt_rev
from makespan.solver.heuristics.multifit import multifit
from makespan.solver.heuristics.slack import slack

HEURISTICS: dict[str, Callable[[ProblemData], Solution]] = {
    "list": in_input_order,
    "lpt": lpt,
    "lpt-rev": lpt_rev,
    "slack": slack,
    "multifit": multifit,
    "combine": combine,
    "listfit": listfit,
    "ldm": ldm,
}
