"""The primitives that rules are lowered to, as `ProblemData` holds them."""

from typing import NamedTuple, TypeVar

import numpy as np

from makespan.model.arrays import Indices, Times


class Cardinality(NamedTuple):
    """Limits on the number of jobs on each machine. `label` is how a message refers to them."""

    counts: Indices  # how many of the caller's jobs each job stands for
    min_jobs: Indices
    max_jobs: Indices
    label: str


class Resources(NamedTuple):
    """Further dimensions in which a machine is limited. Each has a column, and a label."""

    uses: Times  # a row for each job
    limits: Times  # a row for each machine
    labels: tuple[str, ...]

    def scarcest(self, count: int) -> list[int]:
        """The columns of at most so many resources, in their order: those that are most in demand.

        A resource's demand is the larger of two shares: that of all machines which all jobs use,
        and that of the smallest machine which the largest job uses.
        """
        if len(self.labels) <= count:
            return list(range(len(self.labels)))
        by_all = self.uses.sum(axis=0) / (self.limits.sum(axis=0, dtype=float) + 1)
        by_one = self.uses.max(axis=0, initial=0) / (self.limits.min(axis=0) + 1.0)
        most_first = np.argsort(-np.maximum(by_all, by_one), kind="stable")
        return sorted(most_first[:count].tolist())


class Pairs(NamedTuple):
    """A relation between jobs and groups or machines: job `jobs[k]` is related to `others[k]`."""

    jobs: Indices
    others: Indices


class Setups(NamedTuple):
    """A machine that has job `jobs[k]` pays `costs[others[k]]`, once. No pair is repeated."""

    jobs: Indices
    others: Indices
    costs: Times


class Moves(NamedTuple):
    """Job `jobs[k]` costs `costs[k]` on any machine but `others[k]`, its home."""

    jobs: Indices
    others: Indices
    costs: Times
    budget: int | None  # for all moves together

    def total(self, machine_of: Indices) -> int:
        """What the moves of an assignment cost."""
        is_moved = machine_of.take(self.jobs) != self.others
        return int(self.costs.dot(is_moved))


Relation = TypeVar("Relation", Pairs, Setups)

_OTHER_BITS = 32


def pair_keys(jobs: Indices, others: Indices) -> Times:
    """One integer for each pair, with the job in its upper half, so that pairs sort by job."""
    return (jobs.astype(np.int64) << _OTHER_BITS) | others


def pairs_of(keys: Times) -> Pairs:
    """The inverse of `pair_keys`."""
    jobs = (keys >> _OTHER_BITS).astype(np.int32)
    others = keys.astype(np.int32)  # which keeps the lower half
    return Pairs(jobs, others)


def distinct(relation: Relation) -> Relation:
    """The relation with each pair once, sorted by job."""
    keys = pair_keys(relation.jobs, relation.others)
    keys.sort()
    is_repeat = keys[1:] == keys[:-1]
    if is_repeat.any():
        keys = keys[np.append(True, ~is_repeat)]
    jobs, others = pairs_of(keys)
    return relation._replace(jobs=jobs, others=others)
