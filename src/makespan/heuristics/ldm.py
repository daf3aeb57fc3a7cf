"""The largest differencing method (Karmarkar and Karp, 1982)."""

from makespan import _core
from makespan.model.instance import Instance, Plan


def ldm(instance: Instance) -> Plan:
    """Merge the two most uneven partial plans so that they cancel, until one plan is left.

    Within 4/3 - 1/(3m) of the optimum. Ties go to the plan or machine with the earliest job.
    """
    machine_of = instance.blank()
    makespan = _core.largest_differencing(instance.durations, instance.machines, machine_of)
    return Plan(makespan, machine_of)
