"""The question that the configuration LP and its tree answer, and the evidence for a no."""

from operator import mul
from typing import NamedTuple, TypeAlias

import numpy as np

from makespan.model.arrays import Times

# Some jobs, such as those of one machine: pairs of a kind and a number of jobs, by rising kind.
Pattern: TypeAlias = tuple[tuple[int, int], ...]
# Patterns, each with the number of machines that have it.
PatternPacking: TypeAlias = list[tuple[int, Pattern]]


class BinPacking(NamedTuple):
    """Do the jobs fit on identical machines of this capacity?

    There are `demand[k]` jobs of kind k. Each has the length `sizes[k]`, and counts as `counts[k]`
    jobs, of which each machine must have from `least_count` to `most_count`. Where there is no such
    limit, all of those are 0. For each pair of kinds in `conflicts`, no machine has a job of the
    one and another job of the other.
    """

    sizes: Times
    counts: Times
    demand: Times
    machines: int
    capacity: int
    least_count: int = 0
    most_count: int = 0
    conflicts: tuple[tuple[int, int], ...] = ()

    def total(self, values: Times) -> int:
        """The sum over all jobs of a value for each kind."""
        return sum(map(mul, values.tolist(), self.demand.tolist()))

    def least_load(self) -> int:
        """A machine must take what the others have no room for."""
        return max(0, self.total(self.sizes) - (self.machines - 1) * self.capacity)

    def together(self, first: int, second: int) -> "BinPacking":
        """The case that a job of each kind share a machine. They become one job of a new kind."""
        pair = [first, second]
        new = len(self.sizes)
        demand = np.append(self.demand, 1)
        np.subtract.at(demand, pair, 1)
        assert demand.min() >= 0
        # The new kind is in conflict with whatever either of the two is.
        inherited = set()
        for one, other in self.conflicts:
            if one in pair:
                inherited.add((other, new))
            if other in pair:
                inherited.add((one, new))
        return self._replace(
            sizes=np.append(self.sizes, self.sizes[pair].sum()),
            counts=np.append(self.counts, self.counts[pair].sum()),
            demand=demand,
            conflicts=(*self.conflicts, *sorted(inherited)),
        )

    def apart(self, first: int, second: int) -> "BinPacking":
        """The other case: no job of the one kind shares a machine with a job of the other."""
        return self._replace(conflicts=(*self.conflicts, (first, second)))


class Cut(NamedTuple):
    """A subset-row cut: a set of marked jobs, its *members*.

    The machines together hold at most half as many disjoint pairs of members as there are members.
    `members` lists kinds, each with the number of members that one of its jobs counts as.
    """

    members: Pattern
    weight: int


class Leaf(NamedTuple):
    """Integer weights under which the jobs are worth more than the machines can hold.

    A set of jobs is worth its jobs' `weights`, less the weight of each cut for every two of its
    members in the set. Cuts have positive weights, so however all jobs are split into sets, those
    are worth at least as much together as all jobs in one set, T. The leaf claims that each set
    that one machine could hold is worth less than T / machines. Such a set keeps the conflicts and
    the limits on the count, and has a load from `least_load()` to the capacity. It may be empty
    where those allow it.
    """

    weights: Times
    cuts: tuple[Cut, ...] = ()

    def worth_of_all(self, problem: BinPacking) -> int:
        """T, the worth of all jobs in one set."""
        worth = problem.total(self.weights)
        for cut in self.cuts:
            members = sum(problem.demand.item(kind) * number for kind, number in cut.members)
            worth -= cut.weight * (members // 2)
        return worth


class Split(NamedTuple):
    """A refutation of both `together(first, second)` and `apart(first, second)`."""

    first: int
    second: int
    together: "Refutation"
    apart: "Refutation"


Refutation: TypeAlias = Leaf | Split
