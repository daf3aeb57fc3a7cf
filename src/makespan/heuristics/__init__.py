"""The published constructive methods. Their plans are fixed: a release never changes them."""

from collections.abc import Callable

from makespan.heuristics.combine import combine
from makespan.heuristics.ldm import ldm
from makespan.heuristics.list_scheduling import in_input_order
from makespan.heuristics.listfit import listfit
from makespan.heuristics.lpt import lpt
from makespan.heuristics.lpt_rev import lpt_rev
from makespan.heuristics.multifit import multifit
from makespan.heuristics.slack import slack
from makespan.model.instance import Instance, Plan

HEURISTICS: dict[str, Callable[[Instance], Plan]] = {
    "list": in_input_order,
    "lpt": lpt,
    "lpt-rev": lpt_rev,
    "slack": slack,
    "multifit": multifit,
    "combine": combine,
    "listfit": listfit,
    "ldm": ldm,
}
