"""Packing with little room left on each machine. See `cpp/heuristics/minimum_slack.hpp`."""

import makespan._core as _core
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import PLAIN_ONLY

# Looking for a pair of jobs to gain less than this part of the capacity would use up short jobs
# that later machines need.
_NEGLIGIBLE_PART = 8192


def minimum_slack(data: ProblemData, capacity: int, part: int = _NEGLIGIBLE_PART) -> Solution:
    """Fill the machines in turn, up to a capacity that holds each job. Jobs left over get -1.

    A machine counts as full once it has no more than one `part` of the capacity left.
    """
    PLAIN_ONLY.require(data)
    machine_of = data.blank()
    tolerance = capacity // part
    makespan = _core.minimum_slack(data.durations, data.machines, capacity, tolerance, machine_of)
    return Solution(makespan, machine_of)
