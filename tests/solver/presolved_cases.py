"""Random mixtures of rules as the search gets them, each with every plan that keeps them."""

from functools import cache

from makespan import InfeasibleError
from makespan.model.workload import Workload
from makespan.solver.objectives.request import Request
from oracles import all_rules

RULES = tuple(set(all_rules.RULES) - {"speeds", "level"})


@cache
def cases():
    """The presolved problem, the case, and all its outcomes."""
    found = []
    for case in all_rules.mixtures(900, seed=21, rules=sorted(RULES)):
        durations, machines, options = case
        try:
            presolved = Request(Workload(durations), machines, "auto", options).presolved(machines)
        except InfeasibleError:
            assert not all_rules.all_outcomes(*case), case
        else:
            found.append((presolved, case, all_rules.all_outcomes(*case)))
    return found


def feasible_cases():
    return [(presolved, case, min(each)[0], each) for presolved, case, each in cases() if each]


def makespan_of(machine_of, presolved, case):
    return all_rules.outcome(presolved.restored(machine_of), *case)[0]
