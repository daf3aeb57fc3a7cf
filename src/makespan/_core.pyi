"""The compiled inner loops. The headers in `cpp/` explain each method, and why it is right.

Callers check the arguments: a kernel trusts them. Arrays are contiguous, have one dimension, and
are of exactly the type named. "Sorted" means longest first. A function that makes a plan writes
each job's machine to `machine_of`, where -1 stands for none.

A search counts its work in steps of about a nanosecond. Its `run` spends about `work` more of
them, and can be called again to go on.
"""

from collections.abc import Hashable, Sequence
from enum import Enum
from typing import TypeAlias, type_check_only

from typing_extensions import disjoint_base

from makespan.model.arrays import Floats, Indices, Times

@type_check_only
class _Native(type):
    """Stands for nanobind's metaclass."""

# Lists and tuples

def copy_integers(items: object, out: Times, /) -> bool:
    """Copy a list or tuple of plain integers that fit 64 bits. False for anything else."""

def copy_floats(items: object, out: Floats, /) -> bool:
    """Copy a list or tuple of floats, and of integers up to 2**53. False for anything else."""

def concatenate_lists(lists: Sequence[object], /) -> tuple[list[object], bytes] | None:
    """The items of a list of lists, and as 32-bit integers the list that each is from.

    `lists` must be a list. The result is None unless all that it holds are plain lists or tuples.
    """

def group_jobs(
    machine_of: Indices, machines: int, names: tuple[Hashable, ...] | None, /
) -> tuple[tuple[Hashable, ...], ...]:
    """Each machine's jobs in input order: their names, or else their indices."""

# Arrays

def is_within(values: Times, count: int, /) -> bool:
    """Whether every value is from 0 to `count` - 1."""

def checked_total(values: Times, /) -> int | None:
    """The sum, or None if a value is negative or the sum does not fit 64 bits."""

def scale_decimals(values: Floats, out: Times, /) -> int | None:
    """Write the values times 10**k for the least k that makes them whole, and return k or None."""

def sort_descending(values: Times, sorted: Times, order: Indices, /) -> None:
    """Write the values, largest first, and where each came from. Equal ones keep their order."""

def scatter(values: Indices, order: Indices, out: Indices, /) -> None:
    """Undo a sort: `out[order] = values`."""

# Finished plans

def add_loads(durations: Times, machine_of: Indices, loads: Times, /) -> None:
    """Add each duration to its machine's load."""

def add_float_loads(durations: Floats, machine_of: Indices, loads: Floats, /) -> None:
    """Add each duration to its machine's load, making up for the errors of rounding."""

def count_range(machine_of: Indices, machines: int, /) -> tuple[int, int]:
    """The fewest and the most jobs on a machine."""

def keeps_apart(jobs: Indices, groups: Indices, machine_of: Indices, machines: int, /) -> bool:
    """Whether no two jobs of a group share a machine. `jobs[k]` is in `groups[k]`, which rise."""

# The problem

@disjoint_base
class KernelData(metaclass=_Native):
    """The problem as the kernels see it. It keeps `durations`, and copies the other arrays."""

    def __init__(self, durations: Times, machines: int, /) -> None: ...
    def set_initial(self, loads: Times, /) -> None:
        """Give each machine a load to start from."""

    def set_cardinality(self, counts: Indices, min_jobs: Indices, max_jobs: Indices, /) -> None:
        """Limit each machine's number of jobs, where job j counts as `counts[j]`."""

    def set_resources(self, uses: Times, limits: Times, /) -> None:
        """`uses` has a row for each job and `limits` one for each machine, both flattened."""

    def set_eligible(self, jobs: Indices, machines: Indices, /) -> None:
        """`jobs[k]` may run on `machines[k]`. A job that is not listed may run anywhere."""

    def set_conflicts(self, jobs: Indices, groups: Indices, /) -> None:
        """`jobs[k]` is in `groups[k]`, and no two jobs of a group may share a machine."""

    def set_setups(self, jobs: Indices, setups: Indices, costs: Times, /) -> None:
        """`jobs[k]` needs `setups[k]`. A machine pays `costs[s]` once if a job there needs s."""

    def set_moves(self, jobs: Indices, homes: Indices, costs: Times, budget: int, /) -> None:
        """`jobs[k]` costs `costs[k]` anywhere but on `homes[k]`, and all may cost `budget`."""

    def with_move_budget(self, budget: int, /) -> KernelData:
        """A copy with another budget."""

    def feasible_makespan(self, machine_of: Indices, /) -> int | None:
        """The makespan, or None unless every job is placed and every primitive is kept."""

    def write_loads(self, machine_of: Indices, loads: Times, /) -> None:
        """Write each machine's load, with its initial load and its setups."""

# Bounds

def counting_bound(durations: Times, machines: int, /) -> int:
    """A bound on the makespan, from how many of the longest sorted jobs must share machines."""

def common_divisor(values: Times, /) -> int:
    """The greatest common divisor, which is 0 if all values are."""

def cardinality_bound(data: KernelData, /) -> int:
    """A bound on the makespan, from the limits on the machines' numbers of jobs."""

@disjoint_base
class DualFeasibleBound(metaclass=_Native):
    """Bounds on the number of machines for sorted jobs, from dual feasible functions."""

    def __init__(self, durations: Times, /) -> None: ...
    def machines(self, capacity: int, /) -> int:
        """The jobs need at least so many. The capacity is positive, and holds the longest."""

@disjoint_base
class MoveBound(metaclass=_Native):
    """Bounds on the cost of the moves that a capacity forces."""

    def __init__(self, data: KernelData, /) -> None: ...
    def at_root(self, capacity: int, /) -> int:
        """No plan within the capacity has moves that cost less."""

_KindAndNumber: TypeAlias = tuple[int, int]

@disjoint_base
class CliqueBound(metaclass=_Native):
    """A number of machines that the jobs need, with the jobs that show it."""

    @property
    def machines(self) -> int: ...
    @property
    def clique(self) -> list[int]: ...
    @property
    def guests(self) -> list[int]: ...
    @property
    def spent(self) -> int: ...

def clique_bound(data: KernelData, capacity: int, /) -> CliqueBound:
    """For machines like the first, on which each job fits alone."""

@disjoint_base
class ConstrainedKnapsack(metaclass=_Native):
    """Bounds the worth of the sets of jobs that fit on a machine like the first."""

    def __init__(self, data: KernelData, capacity: int, /) -> None: ...
    def most_worth(
        self, values: Indices, prizes: Indices, enough: int, columns: int, work: int, /
    ) -> int:
        """No set is worth more than the result, which is at least `enough`."""

    def sets(self) -> list[list[int]]:
        """Those worth more than `enough` that the last call found."""

    def is_finished(self) -> bool:
        """Whether the last call had the work to find the best set."""

    def spent(self) -> int: ...

@disjoint_base
class ConstrainedFirstFit(metaclass=_Native):
    """First fit onto machines like the first, after the jobs that stay as `start` has them."""

    def __init__(
        self, data: KernelData, capacity: int, order: Indices, start: Indices, /
    ) -> None: ...
    def run(self, work: int, /) -> Outcome: ...
    def spent(self) -> int: ...
    def machines(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int: ...

@disjoint_base
class Refill(metaclass=_Native):
    """A local search from a packing to one on fewer machines."""

    def __init__(
        self, data: KernelData, capacity: int, machine_of: Indices, gain: float, seed: int, /
    ) -> None: ...
    def run(self, enough: int, work: int, /) -> Outcome: ...
    def spent(self) -> int: ...
    def machines(self) -> int: ...
    def write(self, machine_of: Indices, /) -> None: ...

@disjoint_base
class Knapsack(metaclass=_Native):
    """Finds the patterns, or sets of jobs for one machine, that are worth more than a threshold."""

    def __init__(self) -> None: ...
    def pose(
        self,
        sizes: Times,
        counts: Times,
        demand: Times,
        least_load: int,
        capacity: int,
        least_count: int,
        most_count: int,
        /,
    ) -> None:
        """Set the kinds of jobs and a pattern's limits, and clear the conflicts and the cuts."""

    def add_conflicts(self, pairs: Sequence[tuple[int, int]], /) -> None:
        """No pattern holds jobs of both kinds of a pair."""

    def add_cut(self, members: Sequence[_KindAndNumber], penalty: int, /) -> None:
        """A pattern loses `penalty` for every two members. A job is its kind's number of them."""

    def start(self, weights: Times, threshold: int, cells: int, /) -> None:
        """Begin a search with these values of the kinds, and a table of about `cells` entries."""

    def run(self, work: int, /) -> Outcome:
        """FOUND: there are `patterns`. EXHAUSTED: none is worth more than the threshold."""

    def patterns(self) -> list[list[_KindAndNumber]]:
        """Good patterns that differ in their longest job."""

    def bound(self) -> int:
        """After the search: no pattern is worth more than this."""

    def spent(self) -> tuple[int, int]:
        """The work since `start`, on the table and on the search."""

# Heuristics for plain jobs

def list_schedule(durations: Times, loads: Times, machine_of: Indices, /) -> tuple[int, int]:
    """Add each job to the least load. Return the latest end, and the first job that ends then."""

def first_fit(durations: Times, machines: int, capacity: int, machine_of: Indices, /) -> int | None:
    """Put each job on the lowest machine that it fits. Return the makespan, or None on failure."""

def first_fit_decreasing(
    durations: Times, machines: int, capacity: int, machine_of: Indices, /
) -> int | None:
    """The same as `first_fit`, but faster, for sorted jobs."""

def minimum_slack(
    durations: Times, machines: int, capacity: int, tolerance: int, machine_of: Indices, /
) -> int:
    """Fill one machine at a time with sorted jobs, and return the makespan. Some may be left."""

def largest_differencing(durations: Times, machines: int, machine_of: Indices, /) -> int:
    """Karmarkar and Karp's method, for sorted jobs. It returns the makespan."""

def balanced_differencing(durations: Times, machines: int, machine_of: Indices, /) -> int:
    """The same, where the machines' numbers of jobs may differ by at most one."""

# Heuristics under primitives

def constrained_list_schedule(data: KernelData, machine_of: Indices, /) -> int | None:
    """Complete a partial plan by list scheduling. Return the makespan, if it is feasible."""

def constrained_packing(data: KernelData, capacity: int, machine_of: Indices, /) -> int:
    """Pack onto few like machines, of which there is one for each job. Return the makespan."""

def place_batches(data: KernelData, capacity: int, machine_of: Indices, /) -> None:
    """Make a partial plan that keeps the jobs of each setup together."""

def cut_by_setups(data: KernelData, least: int, machine_of: Indices, /) -> None:
    """Make a partial plan for jobs with several setups, at a capacity from `least` on."""

def keep_homes(data: KernelData, capacity: int, machine_of: Indices, /) -> None:
    """Make a partial plan in which jobs stay at home, but for some on the overloaded machines."""

def fill_empty_machines(
    data: KernelData, capacity: int, held: Times, machine_of: Indices, /
) -> None:
    """Move jobs to empty machines where that costs nothing. `held` counts each machine's jobs."""

# Searches

class Outcome(Enum):
    """How a call of `run` ended."""

    RUNNING = 0  # the work is spent
    FOUND = 1
    EXHAUSTED = 2  # there is nothing left to try
    TOO_LARGE = 3  # a table would have outgrown its limit

@disjoint_base
class Rebalance(metaclass=_Native):
    """Moves and swaps that bring a feasible solution within a capacity at a low cost of moves."""

    def __init__(
        self, data: KernelData, machine_of: Indices, capacity: int, seed: int, /
    ) -> None: ...
    def run(self, goal: int, work: int, /) -> Outcome:
        """FOUND: a solution fits, at a cost within `goal`. EXHAUSTED: there is no way on."""

    def cost(self) -> int:
        """That of the best solution within the capacity, or 2**63 - 1 until there is one."""

    def spent(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int: ...

@disjoint_base
class Repartition(metaclass=_Native):
    """A descent that splits the jobs of the fullest machine and a lighter one afresh."""

    def __init__(self, data: KernelData, machine_of: Indices, seed: int, /) -> None: ...
    def run(self, level: int, goal: int, enumerated: int, work: int, /) -> Outcome:
        """FOUND: no load is above `goal`. EXHAUSTED: the fullest machine has no partner left.

        Machines are brought to the load `level` where they can be. A larger `enumerated` makes each
        split slower and finer.
        """

    def level(self, enumerated: int, work: int, /) -> Outcome:
        """Level all machines, the fullest first. FOUND: that has ended."""

    def set_speeds(self, speeds: Floats, /) -> None:
        """Make `level` compare finishing times. The caller must check that its result is better."""

    def spent(self) -> int: ...
    def makespan(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int:
        """Write the present plan, and return its makespan."""

@disjoint_base
class Rearrangement(metaclass=_Native):
    """A descent that changes every machine in each round, for plain jobs on many machines."""

    def __init__(self, data: KernelData, machine_of: Indices, seed: int, /) -> None: ...
    def run(self, goal: int, work: int, /) -> Outcome:
        """FOUND: no load is above `goal`. EXHAUSTED: the makespan has stopped falling."""

    def spent(self) -> int: ...
    def makespan(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int:
        """Write the plan of the last round, and return its makespan."""

@disjoint_base
class Breakout(metaclass=_Native):
    """A local search for machines with few jobs. It knows initial loads and job limits only."""

    def __init__(self, data: KernelData, machine_of: Indices, seed: int, /) -> None: ...
    def run(self, capacity: int, work: int, /) -> Outcome:
        """FOUND: no load is above the capacity."""

    def spent(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int:
        """Write the present plan, and return its makespan."""

@disjoint_base
class WeightedSearch(metaclass=_Native):
    """A local search under any primitives. Its start need only keep to the eligible machines."""

    def __init__(self, data: KernelData, machine_of: Indices, seed: int, /) -> None: ...
    def run(self, capacity: int, work: int, /) -> Outcome:
        """FOUND: the plan is feasible, and no load is above the capacity."""

    def spent(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int:
        """Write the present plan, and return its makespan."""

@disjoint_base
class CyclicExchange(metaclass=_Native):
    """A local search by chains and cycles. In its start, a job has an eligible machine or -1."""

    def __init__(
        self, data: KernelData, speeds: Floats, start: Indices, keeps_whole: bool, seed: int, /
    ) -> None: ...
    def run(self, bound: float, work: int, /) -> Outcome:
        """FOUND: there is a better feasible plan. The bound is a load at the mean speed."""

    def prospect(self) -> float:
        """A guess at the makespan that it will reach, as a load at the mean speed."""

    def spent(self) -> int: ...
    def write(self, machine_of: Indices, /) -> None:
        """Write the best feasible plan."""

@disjoint_base
class BranchAndBound(metaclass=_Native):
    """Decides whether the jobs fit, under any primitives.

    `capacities` has a row for each tier, the lowest first, with an entry for each machine. At most
    `most_above[t]` machines may be above tier t, and none above the last.
    """

    def __init__(self, data: KernelData, capacities: Times, most_above: Indices, /) -> None: ...
    def run(self, work: int, /) -> Outcome:
        """FOUND: there is a plan. EXHAUSTED: there is none."""

    def spent(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int:
        """Write the plan that was found, and return its makespan."""

@disjoint_base
class BinCompletion(metaclass=_Native):
    """Decides whether the jobs fit a capacity. It knows initial loads and job limits only."""

    def __init__(self, data: KernelData, capacity: int, /) -> None: ...
    def run(self, work: int, /) -> Outcome:
        """FOUND: there is a plan. EXHAUSTED: there is none."""

    def spent(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int:
        """Write the plan that was found, and return its makespan."""

@disjoint_base
class MeetInTheMiddle(metaclass=_Native):
    """Lists the subsets of two halves of the jobs, up to a sum and a number of jobs."""

    def __init__(self, data: KernelData, ceiling: int, most_jobs: int, /) -> None: ...
    def run(self, work: int, /) -> Outcome:
        """FOUND: the lists are complete. TOO_LARGE: the subsets, or the jobs, are too many."""

    def spent(self) -> int: ...
    def subsets(self) -> int:
        """About how many subsets the two halves have."""

@disjoint_base
class Patterns(metaclass=_Native):
    """Lists the sets of jobs that a machine could hold in a plan within some capacity.

    That capacity is the largest from `least` to `most` that has about `wanted` patterns. An
    `idle_factor` other than 0 admits only those that leave up to so many times the mean idle room.
    """

    def __init__(
        self, halves: MeetInTheMiddle, least: int, most: int, idle_factor: int, wanted: int, /
    ) -> None: ...
    def run(self, work: int, /) -> Outcome:
        """FOUND: the list is complete. TOO_LARGE: even `least` has too many patterns."""

    def spent(self) -> int: ...
    def capacity(self) -> int:
        """The largest capacity that the list serves."""

    def count_within(self, capacity: int, /) -> int:
        """How many patterns a capacity has."""

    def capacity_for(self, count: int, /) -> int:
        """The largest capacity served that has no more than `count` patterns."""

@disjoint_base
class ExactCover(metaclass=_Native):
    """Decides whether listed patterns make a plan. If guided, it tries the likeliest first."""

    def __init__(self, patterns: Patterns, capacity: int, is_guided: bool, /) -> None: ...
    def run(self, work: int, /) -> Outcome:
        """FOUND: there is a plan. EXHAUSTED: none is made of these. TOO_LARGE: it cannot tell."""

    def lower_capacity(self, capacity: int, /) -> None:
        """Start again at a smaller capacity, without the patterns that are ruled out already."""

    def spent(self) -> int: ...
    def write(self, machine_of: Indices, /) -> int:
        """Write the plan that was found, and return its makespan."""

def place_separators(
    data: KernelData,
    prefixes: Times,
    least_load: int,
    capacity: int,
    min_jobs: int,
    separators: Indices,
    work: int,
    /,
) -> Outcome:
    """Move `separators` right until each machine's run of consecutive jobs keeps its limits.

    FOUND: they all do. EXHAUSTED: they cannot. `prefixes` has the running totals of the durations
    from 0, and then those of each resource.
    """

# The prover

# The fields of `ListRun` and `Condition` in the prover's `methods.py`.
_RunFields: TypeAlias = tuple[tuple[int, ...], int, tuple[int, int] | None]
_ConditionFields: TypeAlias = tuple[tuple[int, ...], tuple[int, ...], bool]

@disjoint_base
class CaseSearch(metaclass=_Native):
    """Finds a counterexample to a ratio in one case of a heuristic, or refutes the case."""

    def __init__(
        self,
        machines: int,
        ratio: tuple[int, int],
        strict: bool,
        no_short_jobs: bool,
        runs: tuple[_RunFields, ...],
        conditions: tuple[_ConditionFields, ...],
        /,
    ) -> None: ...
    def run(self, max_programs: int, /) -> Outcome:
        """Search, once. FOUND: there is a `counterexample`. EXHAUSTED: `steps` refute the case."""

    def counterexample(self) -> list[int]: ...
    def steps(self) -> list[str]: ...
    def stop(self) -> None:
        """Make a `run` in another thread return RUNNING."""

    def programs(self) -> int:
        """The linear programs solved so far. Another thread may be running the search."""
