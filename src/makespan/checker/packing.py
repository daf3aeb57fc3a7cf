"""The question behind every bound: do the jobs fit, with no machine's work above its capacity?

A "no" must be right, as it confirms a bound. It stays right if a rule that only forbids plans is
left out, since that admits more solutions. An assignment that is found is only a candidate, which
the caller verifies under every rule.
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from makespan.checker.arrays import NONE, sums_by
from makespan.checker.fixed_point import Array
from makespan.checker.instance import Instance
from makespan.checker.rules.equal_counts import EqualCountsCheck
from makespan.checker.rules.initial_loads import InitialLoadsCheck
from makespan.checker.rules.max_jobs import MaxJobsCheck
from makespan.checker.rules.pinned import PinnedCheck
from makespan.checker.rules.setups import SetupsCheck
from makespan.checker.rules.together import TogetherCheck

# The rules with a share in a load under which `arithmetic`, `search` and `certificate` are sound.
# Any other might shorten a load, so that jobs fit which they say do not.
UNDERSTOOD_LOAD_RULES = (InitialLoadsCheck, SetupsCheck)


class Answer(Enum):
    """The outcomes other than an assignment."""

    INFEASIBLE = auto()
    UNKNOWN = auto()


class ItemLayout(NamedTuple):
    """The jobs in *items*, the units that are placed whole.

    Item k, for each machine k, is all that is pinned there. Each other item is a group or a single
    job, and they follow from the longest down.
    """

    item_of: Array  # for each job
    sizes: Array  # for each item

    def sums(self, per_job: Array) -> Array:
        """For each item, the sum over its jobs."""
        return sums_by(self.item_of, per_job, len(self.sizes))


class CountRange(NamedTuple):
    """How many jobs a machine may have."""

    fewest: int
    most: int


def has_understood_loads(instance: Instance) -> bool:
    """Whether a "no" can be trusted for this instance."""
    return all(type(rule) in UNDERSTOOD_LOAD_RULES for rule in instance.load_rules)


def rooms_within(instance: Instance, capacities: Array) -> Array:
    """Each machine's *room*: its capacity less its initial load."""
    initial = instance.find(InitialLoadsCheck)
    if initial is None:
        return capacities
    return np.asarray(capacities - initial.loads)


def representatives(instance: Instance) -> Array:
    """For each job, the first job that it must be together with. That may be itself."""
    together = instance.find(TogetherCheck)
    if together is None:
        return np.arange(instance.jobs)
    return together.groups.representatives()


def item_layout(instance: Instance) -> ItemLayout:
    """A group with pins to several machines gets just one of them, which only admits more."""
    first = representatives(instance)
    # These two have a value for each group, at the index of its first job.
    group_sizes = sums_by(first, instance.durations, instance.jobs)
    item_of_group = np.full(instance.jobs, NONE)
    pinned = instance.find(PinnedCheck)
    if pinned is not None:
        np.maximum.at(item_of_group, first, pinned.pins)

    is_first = first == np.arange(instance.jobs)
    free = np.flatnonzero(is_first & (item_of_group == NONE))
    longest_first = free[np.argsort(-group_sizes[free])]
    count = instance.machines + len(free)
    item_of_group[longest_first] = np.arange(instance.machines, count)
    item_of = item_of_group[first]
    return ItemLayout(item_of, sums_by(item_of, instance.durations, count))


def count_range(instance: Instance) -> CountRange:
    """What `max_jobs` and `equal_counts` allow."""
    fewest = 0
    most = instance.jobs
    max_jobs = instance.find(MaxJobsCheck)
    if max_jobs is not None:
        most = min(most, max_jobs.limit)
    if instance.find(EqualCountsCheck) is not None:
        fewest = instance.jobs // instance.machines
        most = min(most, divide_up(instance.jobs, instance.machines))
    return CountRange(fewest, most)


def divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)
