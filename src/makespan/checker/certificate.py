"""Checks the certificate in a plan of `makespan`: the proof that no plan beats its lower bound.

    python certificate.py plan.json

This file needs only Python 3.11, so it can be copied to a machine without `makespan`. It starts
from the jobs and rules as the user gave them, computes with integers and fractions alone, and
trusts nothing in the plan. docs/reference/certificates.md gives the format.

Jobs and machines are both *items*, and a plan is a split of the items into *sets* with one machine
each. A proof shows that no such split keeps every machine within its *room*, the work that it can
do before the bound. It divides all plans into cases, and shows that each case is empty.

A step may ignore any rule that only forbids plans, since it then rules out more than it has to.
"""

# The sections, each of which builds on those before it:
#
#   1. Limits               7. Closing a case by weights
#   2. Numbers              8. Closing a case by a clique or by values
#   3. The problem          9. Proofs and certificates
#   4. Items               10. Reading a JSON plan
#   5. Cases               11. The program
#   6. Closing a case by arithmetic
#
# For the outline of the argument, read `check_proof` in section 9 first.

import io
import json
import math
import re
import sys
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, chain
from operator import add, sub
from typing import Any, NamedTuple, TypeGuard

# ==================================================================================================
# 1. Limits
#
# They keep a hostile file from using up time or memory. Soundness depends on none of them.
# ==================================================================================================

MOST_CHARACTERS = 2**28  # in a file
MOST_DIGITS = 1000  # in a number
MOST_STEPS = 200_000  # in a proof
MOST_CUTS = 1000  # in one step
LARGEST_WEIGHT = 2**64
_LARGEST_NUMBER = 10**MOST_DIGITS
_LARGEST_COUNT = 2**63  # for max_jobs, and for the number of a machine that is gone
_MOST_HELD = 2 * 10**6  # a case's depth times its kinds and tags; the open cases take about 200 MB

# Work is counted, and not timed, so that every computer accepts the same proofs. The unit is the
# time that it takes to fill in one cell of a table.
MOST_WORK = 10**9  # about a minute
_ITEM_WORK = 50  # to handle one item
_TRIAL_WORK = 10  # to judge one choice in a search
_CUT_WORK = 5  # to apply one cut to one item


class Refusal(ValueError):
    """The plan or its certificate is malformed, too large, or wrong."""


def require(condition: object, message: str) -> None:
    """Refuses with the message unless the condition holds. Unlike `assert`, it is never skipped."""
    if not condition:
        raise Refusal(message)


class WorkMeter:
    """Counts the work of checking one proof, and refuses the proof once that is too much."""

    def __init__(self) -> None:
        self.spent = 0
        self.pause: Callable[[], object] = lambda: None  # a prover's, which may raise to stop

    def spend(self, work: int) -> None:
        self.spent += work
        if self.spent > MOST_WORK:
            raise Refusal("the proof takes too long to check")
        self.pause()


# ==================================================================================================
# 2. Numbers
#
# What comes from a plan has the type `object` until one of these functions has looked at it.
# ==================================================================================================

# `makespan` adds up long decimals as floats, so a plan that it calls valid may pass a limit by a
# hair. A proof must rule out those plans too, so it gets limits that are higher still.
_LONG_SUM = 10**15  # floats are exact below this
_LIMIT_LEEWAY = Fraction(2, 10**9)  # of a capacity or a budget, where `makespan` allows 1 / 10^9
_DEADLINE_LEEWAY = Fraction(3, 10**16)  # for each rounding, where `makespan` allows 2 / 10^16
_OTHER_ROUNDINGS = 100  # besides one for each job


def exact(number: object) -> Fraction:
    """A number of at least 0 as it is written, so that 0.1 is a tenth."""
    if type(number) is float:
        number = Decimal(str(number))
    if type(number) is Decimal:
        require(number.is_finite(), "a number is not finite")
        digits = len(str(number)) + abs(number.adjusted())
        require(digits < MOST_DIGITS, "a number is too long")
    if type(number) is int or type(number) is Decimal or type(number) is Fraction:
        require(number >= 0, "a number is expected")
        return Fraction(number)
    raise Refusal("a number is expected")


def _are_integers(values: Sequence[object]) -> TypeGuard[Sequence[int]]:
    """Whether they are integers by type. 2.0 and True are not."""
    return set(map(type, values)) <= {int}


def _integers(values: object, least: int, most: int, what: str) -> list[int]:
    """The values, which must be a list of integers from `least` to `most`."""
    if type(values) is not list or not _are_integers(values):
        raise Refusal(f"{what} has the wrong form")
    if values and (min(values) < least or max(values) > most):
        raise Refusal(f"{what} is out of range")
    return list(values)


def _integer(value: object, least: int, most: int, what: str) -> int:
    return _integers([value], least, most, what)[0]


def _listed(values: object, what: str) -> list[object]:
    if not isinstance(values, Iterable):
        raise Refusal(f"{what} must be a list")
    return list(values)


def _on_one_scale(*lists: Sequence[object]) -> tuple[list[list[int]], int]:
    """The lists, all multiplied by one scale that makes them integers, and that scale."""
    integer_lists = [list(numbers) for numbers in lists if _are_integers(numbers)]
    if len(integer_lists) == len(lists):
        for integers in integer_lists:
            require(min(integers, default=0) >= 0, "a number is out of range")
            require(max(integers, default=0) <= _LARGEST_NUMBER, "a number is out of range")
        return integer_lists, 1

    # Each distinct number is converted once. The key includes its type, because a float is equal
    # to its binary value but stands for its decimal one.
    keys = {(type(number), number) for number in chain(*lists)}
    fractions = {(kind, number): exact(number) for kind, number in keys}
    scale = math.lcm(*{fraction.denominator for fraction in fractions.values()})
    scaled = {}
    for key, fraction in fractions.items():
        scaled[key] = fraction.numerator * (scale // fraction.denominator)
    scaled_lists = []
    for numbers in lists:
        scaled_lists.append([scaled[type(number), number] for number in numbers])
    return scaled_lists, scale


class UsesAndLimits(NamedTuple):
    """What each job uses of something, and the limits on that, on one scale."""

    uses: list[int]
    limits: list[int]


def _with_leeway(uses: Sequence[object], limits: Sequence[object]) -> UsesAndLimits:
    """Both as integers, with higher limits where the numbers are long decimals."""
    (scaled_uses, scaled_limits), scale = _on_one_scale(uses, limits)
    is_whole = _are_integers(uses) and _are_integers(limits)
    is_short = max(sum(scaled_uses), scale) < _LONG_SUM
    if is_whole or is_short:
        return UsesAndLimits(scaled_uses, scaled_limits)
    raised = [limit + math.floor(limit * _LIMIT_LEEWAY) for limit in scaled_limits]
    return UsesAndLimits(scaled_uses, raised)


def _divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def _running_totals(values: Iterable[int]) -> list[int]:
    """At each index k, the sum of the first k values. It begins with 0."""
    return list(accumulate(values, initial=0))


# ==================================================================================================
# 3. The problem
# ==================================================================================================

_ABSENT = object()  # a rule that is not given. JSON's null is a value, and a malformed one.


class StatedResource(NamedTuple):
    """Something that jobs use up on their machine, such as memory."""

    uses: Sequence[object]  # one for each job
    capacity: object  # one for all machines, or a list with one for each

    @property
    def differs_by_machine(self) -> bool:
        return isinstance(self.capacity, list | tuple)

    def capacities(self, machines: int) -> list[object]:
        if self.differs_by_machine:
            return _listed(self.capacity, "the capacities")
        return [self.capacity] * machines


class StatedProblem(NamedTuple):
    """The jobs and rules in the user's own numbers, named as for `makespan.solve`.

    Jobs and machines count from 0. Groups may overlap, be empty, or list a job twice.
    """

    durations: Sequence[object]
    machines: int
    max_jobs: int
    equal_counts: bool
    contiguous: bool
    initial_loads: object  # a list with one for each machine, or an empty one
    speeds: object  # a list with one for each machine, or _ABSENT
    deadline: object  # a number, or _ABSENT
    pinned: Mapping[int, int]
    eligible: Mapping[int, Sequence[int]]
    together: Sequence[Sequence[int]]
    apart: Sequence[Sequence[int]]
    setup_costs: Sequence[object]
    setup_jobs: Sequence[Sequence[int]]  # for each setup, the jobs that need it
    resources: Sequence[StatedResource]
    previous: Mapping[int, int]
    move_costs: Sequence[object] | None  # None if each move costs 1
    max_moves: object  # a number, or _ABSENT

    @property
    def has_move_budget(self) -> bool:
        return self.max_moves is not _ABSENT

    def has_rounded_times(self) -> bool:
        """Whether a plan states its times as floats. Those of integers are exact, however large."""
        if self.speeds is not _ABSENT:
            return True
        initial_loads = _listed(self.initial_loads, "initial_loads")
        lists = (self.durations, initial_loads, self.setup_costs)
        return not all(map(_are_integers, lists))


def stated_problem(
    durations: Sequence[object], machines: int, rules: Mapping[str, Any]
) -> StatedProblem:
    """The problem that the keyword arguments of `makespan.solve` state, with jobs by index."""
    setups = rules.get("setups", ())
    resources = rules.get("resources", {}).values()
    return StatedProblem(
        durations=durations,
        machines=machines,
        max_jobs=rules.get("max_jobs", len(durations)),
        equal_counts=rules.get("equal_counts", False),
        contiguous=rules.get("contiguous", False),
        initial_loads=rules.get("initial_loads", ()),
        speeds=rules.get("speeds", _ABSENT),
        deadline=rules.get("deadline", _ABSENT),
        pinned=rules.get("pinned", {}),
        eligible=rules.get("eligible", {}),
        together=rules.get("together", ()),
        apart=rules.get("apart", ()),
        setup_costs=[cost for cost, _ in setups],
        setup_jobs=[jobs for _, jobs in setups],
        resources=[StatedResource(uses, capacity) for uses, capacity in resources],
        previous=rules.get("previous", {}),
        move_costs=rules.get("move_costs"),
        max_moves=rules.get("max_moves", _ABSENT),
    )


class HomeSaving(NamedTuple):
    """A job's machine in the plan before, and the cost of moving that it saves by staying there."""

    home: int
    saving: int


class ScaledProblem:
    """The same problem in integers. Times are the user's own, multiplied by `scale`."""

    def __init__(self, stated: StatedProblem) -> None:
        jobs = len(stated.durations)
        machines = stated.machines
        self.stated = stated
        self.machines = machines
        self.meter = WorkMeter()
        # Each item has a time, a number of jobs, and a use of each resource.
        self.numbers_in_items = (jobs + machines) * (2 + len(stated.resources))
        self.meter.spend(_ITEM_WORK * self.numbers_in_items // 4)

        initial_loads = _listed(stated.initial_loads or [0] * machines, "initial_loads")
        times, self.scale = _on_one_scale(stated.durations, initial_loads, stated.setup_costs)
        self.durations, self.initial_loads, self.setup_costs = times

        self.speeds: list[Fraction] = []
        if stated.speeds is not _ABSENT:
            self.speeds = [exact(speed) for speed in _listed(stated.speeds, "speeds")]

        self.fewest_jobs = 0  # on a machine
        self.most_jobs = min(jobs, stated.max_jobs)
        if stated.equal_counts:
            self.fewest_jobs = jobs // machines
            self.most_jobs = min(self.most_jobs, _divide_up(jobs, machines))

        self.resources = [
            _with_leeway(resource.uses, resource.capacities(machines))
            for resource in stated.resources
        ]
        self.homes, self.must_save = _savings_at_home(stated)

        lengths = {len(resource.limits) for resource in self.resources}
        lengths.add(len(self.initial_loads))
        if self.speeds:
            lengths.add(len(self.speeds))
        require(lengths == {machines}, "a rule needs one number for each machine")
        require(0 not in self.speeds, "a speed is 0")

    def rooms(self, time: Fraction, strictly: bool) -> list[int]:
        """The work that each machine can take within a finishing time, or `strictly` before it.

        Work is in integers, so rounding down loses no plan.
        """
        limits = []
        for speed in self.speeds or [Fraction(1)]:
            work = time * self.scale * speed
            limits.append(math.ceil(work) - 1 if strictly else math.floor(work))
        self.meter.spend(self.machines * max(limits).bit_length() // 2)  # long numbers take memory
        if not self.speeds:
            limits *= self.machines
        return [limit - load for limit, load in zip(limits, self.initial_loads, strict=True)]


def _savings_at_home(stated: StatedProblem) -> tuple[dict[int, HomeSaving], int]:
    """What each job saves by staying, and what the jobs must save in all to meet `max_moves`.

    The moves cost what they would if every job moved, less the savings of those that stay. A job
    whose machine is gone moves for free. Where the budget covers every move, no job has a home.
    """
    if not stated.has_move_budget:
        return {}, 0
    stated_costs = stated.move_costs
    if not stated.previous:
        stated_costs = []
    elif stated_costs is None:
        stated_costs = [1] * len(stated.durations)
    costs, (budget,) = _with_leeway(stated_costs, [stated.max_moves])

    homes = {}
    for job, home in stated.previous.items():
        if home < stated.machines:
            homes[job] = HomeSaving(home, costs[job])
    must_save = sum(own.saving for own in homes.values()) - budget
    if must_save <= 0:
        return {}, 0
    return homes, must_save


# ==================================================================================================
# 4. Items
# ==================================================================================================

_EMPTY: frozenset[int] = frozenset()
_UNNAMED = -1  # the number of a machine that no rule refers to by its number


class Item(NamedTuple):
    """A job, a machine, or several of those that must be in one set.

    A job uses up time, a place for a job, and resources. A machine has those to give, which counts
    as a negative use. So joining items adds up their uses, and no use of a set may be above 0.

    An item holds all that any rule asks about. So equal items can swap places in any plan, and are
    of one *kind*. The exception is `contiguous`, which only `fails_at_once` looks at.
    """

    time: int  # without setups
    places: int  # 1 for a job; for a machine, minus the most jobs that it may have
    resources: tuple[int, ...]
    setups: frozenset[int] = _EMPTY  # those that its jobs need
    tags: frozenset[int] = _EMPTY  # its groups of `apart`, and the marks of splits
    barred: frozenset[int] = _EMPTY  # it cannot join an item with one of these tags
    eligible: frozenset[int] | None = None  # the machines that it may go to; None for any
    homes: tuple[HomeSaving, ...] = ()  # of its jobs; sorted, so that like items are equal
    machine: int | None = None  # the number of its machine, or _UNNAMED; None if it has none

    def size(self) -> int:
        """How many numbers it holds, which is the work of copying it."""
        size = 2 + len(self.resources) + len(self.homes)
        size += len(self.setups) + len(self.tags) + len(self.barred)
        if self.eligible is not None:
            size += len(self.eligible)
        return size

    def is_overfull(self) -> bool:
        """Whether an item with a machine uses more of anything than it has, setups aside."""
        if self.time > 0 or self.places > 0:
            return True
        return bool(self.resources) and max(self.resources) > 0


def join(problem: ScaledProblem, a: Item, b: Item) -> Item | None:
    """The two as one item, or None if a rule other than a capacity keeps them out of one set."""
    problem.meter.spend(_ITEM_WORK + a.size() + b.size())
    # Tags always bar each other both ways, so one test is enough.
    if a.barred & b.tags:
        return None

    machine = a.machine
    if machine is None:
        machine = b.machine
    elif b.machine is not None:
        return None  # a set has just one machine

    eligible = a.eligible
    if eligible is None:
        eligible = b.eligible
    elif b.eligible is not None:
        eligible &= b.eligible
    if machine is not None and eligible is not None:
        if machine not in eligible:
            return None
        eligible = None  # it has been met, and need not tell kinds apart any more

    return Item(
        a.time + b.time,
        a.places + b.places,
        tuple(map(add, a.resources, b.resources)),
        a.setups | b.setups,
        a.tags | b.tags,
        a.barred | b.barred,
        eligible,
        tuple(sorted(a.homes + b.homes)),
        machine,
    )


def room_left(problem: ScaledProblem, held: Item) -> int:
    """The time that an item with a machine has left, after its jobs and their setups."""
    room = -held.time
    for setup in held.setups:
        room -= problem.setup_costs[setup]
    return room


def fitted(problem: ScaledProblem, held: Item, job: Item) -> Item | None:
    """A machine and what it holds, with one more item. None if that breaks a rule or a capacity.

    Uses and setups only grow as a set does, so no larger set could mend that.
    """
    both = join(problem, held, job)
    if both is None or both.is_overfull() or room_left(problem, both) < 0:
        return None
    return both


def _machine_items(problem: ScaledProblem, rooms: list[int]) -> list[Item]:
    named = {own.home for own in problem.homes.values()}
    for machines in problem.stated.eligible.values():
        named.update(machines)
    items = []
    for machine, room in enumerate(rooms):
        resources = tuple([-resource.limits[machine] for resource in problem.resources])
        number = machine if machine in named else _UNNAMED
        items.append(Item(-room, -problem.most_jobs, resources, machine=number))
    return items


def _job_items(problem: ScaledProblem) -> list[Item]:
    setups_of = _groups_by_job(problem.stated.setup_jobs)
    # Each group of `apart` is a tag, which its jobs both have and bar.
    tags_of = _groups_by_job(problem.stated.apart)
    eligible_of = {job: frozenset(own) for job, own in problem.stated.eligible.items()}
    homes_of = {job: (home,) for job, home in problem.homes.items()}
    uses_of: list[tuple[int, ...]] = [()] * len(problem.durations)
    if problem.resources:
        columns = [resource.uses for resource in problem.resources]
        uses_of = list(zip(*columns, strict=True))

    items = []
    for job, duration in enumerate(problem.durations):
        setups = setups_of.get(job, _EMPTY)
        tags = tags_of.get(job, _EMPTY)
        eligible = eligible_of.get(job)
        homes = homes_of.get(job, ())
        items.append(Item(duration, 1, uses_of[job], setups, tags, tags, eligible, homes))
    return items


def _groups_by_job(groups: Sequence[Sequence[int]]) -> dict[int, frozenset[int]]:
    """For each job that is in any of the groups, the indices of those."""
    found = defaultdict(list)
    for index, members in enumerate(groups):
        for job in members:
            found[job].append(index)
    return {job: frozenset(indices) for job, indices in found.items()}


# ==================================================================================================
# 5. Cases
# ==================================================================================================


class ProofCase(NamedTuple):
    """Some of the plans: those that split `demand[k]` items of each of `kinds[k]` into sets."""

    problem: ScaledProblem
    kinds: list[Item]
    demand: list[int]
    depth: int = 0  # the number of splits that led here

    def machine_kinds(self) -> list[int]:
        """The kinds with a machine that have any items."""
        kinds = enumerate(self.kinds)
        return [kind for kind, item in kinds if self.demand[kind] and item.machine is not None]

    def job_kinds(self) -> list[int]:
        """The kinds without a machine that have any items."""
        kinds = enumerate(self.kinds)
        return [kind for kind, item in kinds if self.demand[kind] and item.machine is None]

    def items_of(self, kinds: list[int]) -> list[Item]:
        """Each of these kinds, as often as the case has it."""
        items = []
        for kind in kinds:
            items += [self.kinds[kind]] * self.demand[kind]
        return items

    def total(self, values: Iterable[int]) -> int:
        """The sum over all items of a value for each kind."""
        return sum(value * count for value, count in zip(values, self.demand, strict=True))

    def spare_time(self) -> int:
        """The time that no job takes, over all machines. It is the same in any plan."""
        return -self.total(item.time for item in self.kinds)

    def most_empty_places(self) -> int:
        """The most places for jobs that any one machine can leave empty."""
        spare_places = -self.total(item.places for item in self.kinds)
        return min(spare_places, self.problem.most_jobs - self.problem.fewest_jobs)


def root_case(problem: ScaledProblem, rooms: list[int]) -> ProofCase | None:
    """The case of all plans, with pins and groups joined. None if those exclude every plan."""
    problem.meter.spend(4 * _ITEM_WORK * problem.numbers_in_items)  # keeps the items within 1 GB
    # An item becomes None if it has been tied to one that it cannot join.
    items: list[Item | None] = [*_machine_items(problem, rooms), *_job_items(problem)]

    # By union and find: an item that has been joined to an earlier one points to that.
    parent = list(range(len(items)))

    def find(index: int) -> int:
        while parent[index] != index:
            parent[index] = parent[parent[index]]
            index = parent[index]
        return index

    for one, other in _tied_pairs(problem):
        earlier, later = sorted((find(one), find(other)))
        if earlier == later:
            continue
        parent[later] = earlier
        a, b = items[earlier], items[later]
        if a is None or b is None:
            items[earlier] = None
        else:
            items[earlier] = join(problem, a, b)

    remaining = []
    for index, item in enumerate(items):
        if item is None:
            return None
        if parent[index] == index:
            remaining.append(item)
    demand = Counter(remaining)  # in the order of each kind's first item
    return ProofCase(problem, list(demand.keys()), list(demand.values()))


def _tied_pairs(problem: ScaledProblem) -> Iterable[tuple[int, int]]:
    """The items that a pin or a group puts in one set. Machines are numbered before jobs."""
    first_job = problem.machines
    for job, machine in problem.stated.pinned.items():
        yield machine, first_job + job
    for group in problem.stated.together:
        for job in group:
            yield first_job + group[0], first_job + job


class CaseSplit(NamedTuple):
    """The two halves of a case."""

    together: ProofCase | None  # None if it cannot have a plan
    apart: ProofCase

    def to_push(self) -> list[ProofCase]:
        """Its cases in the order for a stack, from which `together` then comes off first."""
        if self.together is None:
            return [self.apart]
        return [self.apart, self.together]


def split(case: ProofCase, a: int, b: int) -> CaseSplit:
    """Either some set has an item of kind a and another of kind b, or none has.

    Every plan is in one of the two halves. Items of a kind can swap places, so in the first half
    it does not matter which two are joined.
    """
    tags = len(case.kinds[a].tags) + len(case.kinds[b].tags)
    size = len(case.kinds) + tags  # of what each half has to copy
    require(size * case.depth <= _MOST_HELD, "the proof is too deep")
    case.problem.meter.spend(_ITEM_WORK * size)
    return CaseSplit(_with_pair_joined(case, a, b), _with_kinds_apart(case, a, b))


def _with_pair_joined(case: ProofCase, a: int, b: int) -> ProofCase | None:
    """One item of each of the two kinds becomes the only item of a new, last kind."""
    demand = case.demand.copy()
    demand[a] -= 1
    demand[b] -= 1
    if demand[a] < 0 or demand[b] < 0:
        return None
    both = join(case.problem, case.kinds[a], case.kinds[b])
    if both is None:
        return None
    kinds = [*case.kinds, both]
    demand.append(1)
    return ProofCase(case.problem, kinds, demand, case.depth + 1)


def _with_kinds_apart(case: ProofCase, a: int, b: int) -> ProofCase:
    """Each of the two kinds gets a new tag, and bars that of the other."""
    depth = case.depth + 1
    # No other split on the way here has this depth, and the tags of `apart` are not negative.
    tag_a = -2 * depth
    tag_b = -2 * depth + 1
    kinds = case.kinds.copy()
    for kind, own, other in ((a, tag_a, tag_b), (b, tag_b, tag_a)):
        item = kinds[kind]
        kinds[kind] = item._replace(tags=item.tags | {own}, barred=item.barred | {other})
    return ProofCase(case.problem, kinds, case.demand, depth)


# ==================================================================================================
# 6. Closing a case by arithmetic
#
# Each test returns True only if the case has no plan.
# ==================================================================================================


class _Unplaced(NamedTuple):
    """A case with its items one by one."""

    problem: ScaledProblem
    machines: list[Item]  # each with what has been joined to it
    rooms: list[int]  # the time that each of those has left
    jobs: list[Item]  # the items without a machine


def fails_by_arithmetic(case: ProofCase) -> bool:
    """Whether one of the tests of this section shows that the case has no plan."""
    problem = case.problem
    problem.meter.spend(_ITEM_WORK * problem.numbers_in_items)
    machines = case.items_of(case.machine_kinds())
    jobs = case.items_of(case.job_kinds())
    rooms = [room_left(problem, machine) for machine in machines]
    unplaced = _Unplaced(problem, machines, rooms, jobs)
    # The later tests rely on the first: no machine is overfull already.
    tests = (_fails_by_sizes, _fails_by_counts, _fails_by_setups, _fails_by_moves, _fails_by_misfit)
    return any(test(unplaced) for test in tests)


def _overflows(sizes: list[int], rooms: list[int]) -> bool:
    """Whether the sizes are too much for the rooms in all, or the largest of them are.

    Take the q * m + r largest, where m is the number of machines and 0 < r <= m. The r machines
    with the most of those hold at least r * (q + 1): otherwise the last of them would have at most
    q, and so would each of the others, which leaves some item out. Even the smallest r * (q + 1) of
    those items must therefore fit in the r largest rooms.
    """
    # What a machine takes is a multiple of the sizes' greatest common divisor.
    divisor = math.gcd(*sizes)
    if divisor > 1:
        rooms = [room - room % divisor for room in rooms]
    if min(rooms) < 0 or sum(sizes) > sum(rooms):
        return True

    machines = len(rooms)
    largest_sizes = _running_totals(sorted(sizes, reverse=True))
    largest_rooms = _running_totals(sorted(rooms, reverse=True))
    for taken in range(1, len(sizes) + 1):
        q = (taken - 1) // machines
        r = taken - q * machines
        elsewhere = q * (machines - r)  # the largest so many may be on the other machines
        if largest_sizes[taken] - largest_sizes[elsewhere] > largest_rooms[r]:
            return True
    return False


def _fails_by_sizes(unplaced: _Unplaced) -> bool:
    """The jobs overflow the machines' time, their places for jobs, or one of their resources."""
    problem, machines, rooms, jobs = unplaced
    if _overflows([job.time for job in jobs], rooms):
        return True
    places = [-machine.places for machine in machines]
    if _overflows([job.places for job in jobs], places):
        return True
    for resource in range(len(problem.resources)):
        uses = [job.resources[resource] for job in jobs]
        capacities = [-machine.resources[resource] for machine in machines]
        if _overflows(uses, capacities):
            return True
    return False


def _fails_by_counts(unplaced: _Unplaced) -> bool:
    """The machines cannot all fill as many of their places as they must.

    There may be too few jobs for that. Or take any r machines among which the r longest items are.
    They have at least the r smallest numbers of places, and only so many can stay empty. The rest
    take further jobs, at best the shortest. All of that must fit in the r largest rooms.
    """
    problem, machines, rooms, jobs = unplaced
    places = sorted(-machine.places for machine in machines)
    empty_on_one = problem.most_jobs - problem.fewest_jobs  # at most
    job_count = sum(job.places for job in jobs)
    if sum(max(0, own - empty_on_one) for own in places) > job_count:
        return True

    # Each job of a joined item counts as an equal part of it, rounded down.
    parts = []
    for job in jobs:
        parts += [job.time // job.places] * job.places
    shortest_parts = _running_totals(sorted(parts))
    longest = sorted([(job.time, job.places) for job in jobs], reverse=True)
    largest_rooms = sorted(rooms, reverse=True)
    empty_on_all = sum(places) - job_count

    time_left = 0
    places_left = 0
    for index, (time, own_places) in enumerate(longest[: len(machines)]):
        r = index + 1
        time_left += largest_rooms[index] - time
        places_left += places[index] - own_places
        further_jobs = places_left - min(empty_on_all, r * empty_on_one)
        further_jobs = min(max(0, further_jobs), job_count)
        if shortest_parts[further_jobs] > time_left:
            return True
    return False


def _fails_by_setups(unplaced: _Unplaced) -> bool:
    """The jobs and the setups that must still be paid take more time than the machines have.

    The machines that have paid a setup can at best fill their rooms with its jobs. The rest of
    those go to further machines, which each pay it, and take at most the largest room less its
    cost. That holds for each setup by itself, so it does not matter if a job needs several.
    """
    problem, machines, rooms, jobs = unplaced
    work_left: dict[int, int] = defaultdict(int)  # by setup
    for job in jobs:
        for setup in job.setups:
            work_left[setup] += job.time
    paid = set()
    for machine, room in zip(machines, rooms, strict=True):
        for setup in machine.setups:
            paid.add(setup)
            work_left[setup] -= room

    due = sum(job.time for job in jobs)
    largest_room = max(rooms)
    for setup, work in work_left.items():
        cost = problem.setup_costs[setup]
        payments = _divide_up(work, max(1, largest_room - cost))
        least_payments = 0 if setup in paid else 1
        due += cost * max(payments, least_payments)
    return due > sum(rooms)


def _fails_by_moves(unplaced: _Unplaced) -> bool:
    """The machines cannot keep enough of their own jobs to meet the budget for moves."""
    problem, machines, rooms, jobs = unplaced
    if not problem.homes:
        return False
    # By machine: the items that have a job from there, and what each would save there.
    natives: dict[int | None, list[Item]] = defaultdict(list)
    savings: dict[int | None, list[int]] = defaultdict(list)
    for job in jobs:
        for home, saving in _savings_by_home(job).items():
            natives[home].append(job)
            savings[home].append(saving)

    most_saved = 0
    for machine, room in zip(machines, rooms, strict=True):
        own_jobs = natives[machine.machine]
        own_savings = savings[machine.machine]
        # Each of the machine's capacities limits what it can keep.
        limits = [
            _most_saved(own_savings, [job.time for job in own_jobs], room),
            _most_saved(own_savings, [job.places for job in own_jobs], -machine.places),
        ]
        for resource, use in enumerate(machine.resources):
            uses = [job.resources[resource] for job in own_jobs]
            limits.append(_most_saved(own_savings, uses, -use))
        already_saved = _savings_by_home(machine).get(machine.machine, 0)
        most_saved += already_saved + min(limits)
    return most_saved < problem.must_save


def _savings_by_home(item: Item) -> dict[int | None, int]:
    savings: dict[int | None, int] = {}
    for home, saving in item.homes:
        savings[home] = savings.get(home, 0) + saving
    return savings


def _most_saved(savings: list[int], sizes: list[int], capacity: int) -> int:
    """An upper bound on what jobs can save whose sizes fit in the capacity.

    At any price p for a unit of size, they save at most p times the capacity, plus what each job
    saves beyond p times its size. That is sound for every p. The best is the price of the first job
    that does not fit when the dearest go first.
    """
    sized = [job for job, size in enumerate(sizes) if size > 0]
    # By saving over size, to 64 binary places.
    dearest_first = sorted(sized, key=lambda job: -(savings[job] << 64) // sizes[job])
    filled = list(accumulate([sizes[job] for job in dearest_first]))
    fitting = bisect_right(filled, capacity)
    if fitting == len(dearest_first):
        return sum(savings)

    # p is price / unit. All below is multiplied by the unit, to stay in integers.
    price = savings[dearest_first[fitting]]
    unit = sizes[dearest_first[fitting]]
    most = price * capacity
    for saving, size in zip(savings, sizes, strict=True):
        most += max(0, saving * unit - price * size)
    return min(sum(savings), most // unit)


def _fails_by_misfit(unplaced: _Unplaced) -> bool:
    """Some item fits on no machine."""
    problem, machines, _, jobs = unplaced
    distinct_machines = list(dict.fromkeys(machines))
    for job in dict.fromkeys(jobs):
        if not any(fitted(problem, machine, job) for machine in distinct_machines):
            return True
    return False


# ==================================================================================================
# 7. Closing a case by weights
#
# The step gives each kind a weight, and may list *cuts*. A cut has a weight of at least 0, and some
# kinds as its members. A set is *worth* the weights of its items, less each cut's weight for every
# two of its items that are members. A kind that a cut lists twice counts twice.
#
# Splitting a set never makes more such pairs, as floor(x / 2) + floor(y / 2) <= floor((x + y) / 2).
# So the sets of any plan are together worth at least what all items would be worth as one set. If
# that is above 0, then some set of every plan is worth more than 0. A search through all sets that
# a plan could have finds none that is, so there is no plan.
# ==================================================================================================

_TABLE_CELLS = (2**12, 2**16, 2**20, 2**23)  # tried in turn; the last take about 300 MB
_SEARCH_WORK_PER_CELL = 4  # a search that takes longer than this gets the next table
_NO_SET = -(2**200)  # in a table, where no set exists: far below any sum of weights


class _CutMembership(NamedTuple):
    """A cut that a kind is a member of."""

    bit: int  # stands for the cut
    weight: int  # the cut's
    times: int  # how often the cut lists the kind


class _Weighting(NamedTuple):
    """The weights and cuts of one step."""

    weights: list[int]  # by kind
    cuts_of: dict[int, list[_CutMembership]]  # by kind
    worth_of_all: int  # of all items as one set


def fails_by_weights(case: ProofCase, step: Mapping[str, object]) -> bool:
    """Whether all items together are worth more than 0, but no set that a plan could have is."""
    weighting = _read_weighting(case, step)
    if weighting.worth_of_all <= 0:
        return False
    for machine in case.machine_kinds():
        if _SetSearch(case, weighting, machine).finds_valuable_set():
            return False
    return True


def _read_weighting(case: ProofCase, step: Mapping[str, object]) -> _Weighting:
    weights = _integers(step["weights"], -LARGEST_WEIGHT, LARGEST_WEIGHT, "weights")
    require(len(weights) == len(case.kinds), "weights has the wrong form")
    cuts = step.get("cuts", [])
    if type(cuts) is not list or len(cuts) > MOST_CUTS:
        raise Refusal("cuts are no list, or too many")

    worth_of_all = case.total(weights)
    cuts_of = defaultdict(list)
    for index, cut in enumerate(cuts):
        require(type(cut) is list and cut, "a cut's weight has the wrong form")
        case.problem.meter.spend(len(cut))
        weight = _integer(cut[0], 0, LARGEST_WEIGHT, "a cut's weight")
        listed_kinds = _integers(cut[1:], 0, len(case.kinds) - 1, "a cut")
        members = sum(case.demand[kind] for kind in listed_kinds)
        worth_of_all -= weight * (members // 2)
        for kind, times in Counter(listed_kinds).items():
            cuts_of[kind].append(_CutMembership(1 << index, weight, times))
    return _Weighting(weights, cuts_of, worth_of_all)


class _WeightedKind(NamedTuple):
    """A kind of job that a search may add to its set."""

    kind: int
    time: int
    weight: int
    demand: int


class _PartialSet(NamedTuple):
    """A node of the search: a machine and some jobs, to which later kinds may be added."""

    held: Item  # all of its items, joined
    worth: int
    odd_cuts: int  # the bits of the cuts of which it has an odd number of members
    next_job: int  # the index of the first kind of job that may still be added


class _GainTable(NamedTuple):
    """`rows[j][t // unit]` is at least what kinds j and later can add to a set with time t left."""

    rows: list[list[int]]
    unit: int


class _SetSearch:
    """Looks for a set with a machine of one kind that is worth more than 0.

    A depth-first search adds kinds of jobs from the longest down, with every number of copies. It
    leaves out only these sets:

    - those that break a rule or a capacity;
    - those that leave more time or more places empty than any plan can;
    - those that are worth at most 0 by an upper bound. The bounds ignore the cuts of the jobs that
      are still to come, which could only lower the worth.
    """

    def __init__(self, case: ProofCase, weighting: _Weighting, machine: int) -> None:
        self._case = case
        self._problem = case.problem
        self._meter = case.problem.meter
        self._weighting = weighting
        self._machine_kind = machine
        self._machine = case.kinds[machine]
        self._spare_time = case.spare_time()
        self._most_empty_places = case.most_empty_places()
        self._meter.spend(_ITEM_WORK * len(case.kinds))

        self._jobs: list[_WeightedKind] = []
        for kind in case.job_kinds():
            item = case.kinds[kind]
            if fitted(self._problem, self._machine, item) is not None:
                weight = weighting.weights[kind]
                self._jobs.append(_WeightedKind(kind, item.time, weight, case.demand[kind]))
        self._jobs.sort(key=lambda job: job.time, reverse=True)

        # At each index, the most that one job from there on can add. Each takes at least one place.
        last_to_first = [job.weight for job in reversed(self._jobs)]
        self._best_weight = list(accumulate(last_to_first, max, initial=0))[::-1]

    def finds_valuable_set(self) -> bool:
        """Searches with a coarse table first, and with finer ones only where that takes long."""
        if self._machine.is_overfull() or self._no_job_pays_for_its_time():
            return False
        room = -self._machine.time
        divisor = max(1, math.gcd(*(job.time for job in self._jobs)))
        exact_cells = room // divisor * (len(self._jobs) + 1)
        for cells in _TABLE_CELLS:
            coarseness = exact_cells // cells + 1
            is_exact = coarseness == 1
            table = self._gain_table(divisor * coarseness, is_exact)
            is_last_try = is_exact or cells == _TABLE_CELLS[-1]
            most_work = math.inf if is_last_try else _SEARCH_WORK_PER_CELL * cells
            found = self._search(table, most_work)
            if found is not None:
                return found
        raise AssertionError("the last search has no limit, so it gives an answer")

    def _no_job_pays_for_its_time(self) -> bool:
        """Whether no job is worth more for its time than the machine costs for its room.

        Then jobs that fit in the room are together worth at most what the machine costs.
        """
        cost = -self._weighting.weights[self._machine_kind]
        room = -self._machine.time
        if cost < 0:
            return False
        for job in self._jobs:
            if job.weight <= 0:
                continue
            if job.time == 0 or job.weight * room > cost * job.time:
                return False
        return True

    def _gain_table(self, unit: int, is_exact: bool) -> _GainTable:
        """Solves the knapsack problem on the jobs' times alone, from the last kind to the first.

        Times are rounded down to the unit, so whatever fits still does. Only where that rounds
        nothing off can the table also tell which sets leave too much time empty.
        """
        room = -self._machine.time // unit
        most_empty = self._spare_time // unit if is_exact else room
        row = [0 if left <= most_empty else _NO_SET for left in range(room + 1)]
        rows = [row]
        for job in reversed(self._jobs):
            for copies in _bundles(job.demand):
                self._meter.spend(room + _ITEM_WORK)
                row = _table_row(row, row, job.time // unit * copies, job.weight * copies)
            rows.append(row)
        return _GainTable(rows[::-1], unit)

    def _search(self, table: _GainTable, most_work: float) -> bool | None:
        """Whether there is such a set, or None if that is still open after so much work."""
        give_up_at = self._meter.spent + most_work
        worth, odd_cuts = self._gain(self._machine_kind, odd_cuts=0)
        stack = [_PartialSet(self._machine, worth, odd_cuts, next_job=0)]
        while stack:
            if self._meter.spent >= give_up_at:
                return None
            node = stack.pop()
            if node.worth > 0 and self._is_full_enough(node.held):
                return True
            stack += self._children(node, table)
        return False

    def _is_full_enough(self, held: Item) -> bool:
        """Whether the set leaves no more empty than all may. No other set can make up for more."""
        return -held.time <= self._spare_time and -held.places <= self._most_empty_places

    def _children(self, node: _PartialSet, table: _GainTable) -> list[_PartialSet]:
        """The node with some copies of one more kind, wherever that might lead to a worth above 0.

        Two upper bounds on what later kinds can add decide that: the table's, and the best weight
        for each place that is left. This is the inner loop, so it keeps its values in locals.
        """
        rows, unit = table
        best_weight = self._best_weight
        worth = node.worth
        time_left = -node.held.time
        places_left = -node.held.places
        children = []
        trials = 0
        for index in range(node.next_job, len(self._jobs)):
            if worth + rows[index][time_left // unit] <= 0:
                break
            if worth + places_left * best_weight[index] <= 0:
                break
            _, time, weight, demand = self._jobs[index]
            most_copies = min(demand, places_left)
            if time * most_copies > time_left:
                most_copies = time_left // time
            trials += 1 + most_copies

            promising = {}  # by the number of copies, the most that later kinds can add
            for copies in range(1, most_copies + 1):
                with_copies = worth + copies * weight
                by_time = rows[index + 1][(time_left - copies * time) // unit]
                by_places = (places_left - copies) * best_weight[index + 1]
                if with_copies + by_time > 0 and with_copies + by_places > 0:
                    promising[copies] = by_time
            if promising:
                children += self._with_copies(node, index, promising)
        self._meter.spend(_ITEM_WORK + _TRIAL_WORK * trials)
        return children

    def _with_copies(
        self, node: _PartialSet, index: int, promising: dict[int, int]
    ) -> list[_PartialSet]:
        """Really adds the copies, under every rule and cut, and keeps those that still promise."""
        kind = self._jobs[index].kind
        item = self._case.kinds[kind]
        held: Item | None = node.held
        worth = node.worth
        odd_cuts = node.odd_cuts
        children = []
        for copies in range(1, max(promising) + 1):
            gain, odd_cuts = self._gain(kind, odd_cuts)
            worth += gain
            if held is not None:
                held = fitted(self._problem, held, item)
            if held is not None and copies in promising and worth + promising[copies] > 0:
                children.append(_PartialSet(held, worth, odd_cuts, index + 1))
        return children

    def _gain(self, kind: int, odd_cuts: int) -> tuple[int, int]:
        """What one more item of a kind adds to the worth of a set, and the set's new odd cuts."""
        gain = self._weighting.weights[kind]
        for bit, weight, times in self._weighting.cuts_of.get(kind, ()):
            unpaired = times + 1 if odd_cuts & bit else times
            gain -= weight * (unpaired // 2)
            if times % 2 == 1:
                odd_cuts ^= bit
            self._meter.spent += _CUT_WORK  # the next `spend` holds this against the limit
        return gain, odd_cuts


def _bundles(count: int) -> Iterable[int]:
    """1, 2, 4... and the rest. Some of these add up to any number up to the count."""
    size = 1
    while count > 0:
        yield min(size, count)
        count -= size
        size *= 2


def _table_row(without: list[int], after: list[int], time: int, gain: int) -> list[int]:
    """The better of leaving a job out, and of taking it for its time and going on with `after`."""
    too_short = without[:time]
    # Each cell is paired with the one that has the job's time less. `max` would be much slower.
    pairs = zip(without[time:], after, strict=False)
    better = [skip if skip >= rest + gain else rest + gain for skip, rest in pairs]
    return too_short + better


# ==================================================================================================
# 8. Closing a case by a clique or by values
#
# Both steps take every machine for an *ideal* one, which has the most time, places and resources
# of any, and which every job may go to. Whatever jobs fit a machine fit that one too. The steps
# came with version 2.
# ==================================================================================================


class Space(NamedTuple):
    """What an ideal machine has left, and the setups that it has paid."""

    time: int
    places: int
    resources: tuple[int, ...]
    setups: frozenset[int] = _EMPTY

    def after(self, job: Item, problem: ScaledProblem) -> "Space | None":
        """The space left after one more item, or None if that is too large. Tags are ignored."""
        problem.meter.spend(_ITEM_WORK + len(self.resources) + len(self.setups) + len(job.setups))
        time = self.time - job.time
        for setup in job.setups - self.setups:
            time -= problem.setup_costs[setup]
        places = self.places - job.places
        resources = tuple(map(sub, self.resources, job.resources))
        if min(time, places, *resources) < 0:
            return None
        return Space(time, places, resources, self.setups | job.setups)


def ideal_machine(case: ProofCase) -> Space:
    """A machine's time is counted before any setups, since all that its jobs need come off it."""
    machines = [case.kinds[kind] for kind in case.machine_kinds()]
    time = max(-machine.time for machine in machines)
    places = max(-machine.places for machine in machines)
    uses = zip(*[machine.resources for machine in machines], strict=True)
    return Space(time, places, tuple([-min(use) for use in uses]))


def _barred_bits(items: list[Item], meter: WorkMeter) -> list[int]:
    """For each item, a number whose bit k is set if it bars a tag of `items[k]`."""
    tags = sum(len(item.tags) + len(item.barred) for item in items)
    meter.spend(len(items) ** 2 + tags * (_CUT_WORK + len(items) // 8))  # the bits take memory
    holders: dict[int, int] = defaultdict(int)
    for index, item in enumerate(items):
        for tag in item.tags:
            holders[tag] |= 1 << index
    barred = []
    for item in items:
        bits = 0
        for tag in item.barred:
            bits |= holders.get(tag, 0)
        barred.append(bits)
    return barred


def fails_by_clique(case: ProofCase, step: Mapping[str, object]) -> bool:
    """Whether the items of a clique and its guests need more machines than there are.

    No two items of the clique can share a machine, so each has one of its own. It is a *host* if it
    can share that with some guest. The guests can only use the time that the hosts leave, and that
    of the machines without an item of the clique.
    """
    problem = case.problem
    clique = _integers(step["clique"], 0, len(case.kinds) - 1, "a clique")
    guests = _integers(step["guests"], 0, len(case.kinds) - 1, "a clique's guests")
    for kind, times in Counter(clique + guests).items():
        is_job = case.kinds[kind].machine is None
        require(is_job and times <= case.demand[kind], "a clique lists jobs that do not exist")
    items = [case.kinds[kind] for kind in clique + guests]
    barred = _barred_bits(items, problem.meter)
    ideal = ideal_machine(case)

    time_for_guests = (problem.machines - len(clique)) * ideal.time
    for index in range(len(clique)):
        space = ideal.after(items[index], problem)
        if space is None:
            return True  # it fits no machine
        # The clique comes first in `items`, so this finds one of its items before any guest.
        for other in range(index + 1, len(items)):
            if barred[index] >> other & 1 or space.after(items[other], problem) is None:
                continue
            if other < len(clique):
                return False  # it is no clique
            time_for_guests += space.time
            break
    if len(clique) > problem.machines:
        return True
    return sum(case.kinds[kind].time for kind in guests) > time_for_guests


def fails_by_values(case: ProofCase, step: Mapping[str, object]) -> bool:
    """Whether the machines of any plan are worth more together than they can be.

    The step gives each kind a value, and some setups a prize, all of at least 0. The *family* of a
    setup is the items that need it and no other. A set is worth the values of its jobs' items, and
    the prize of each family that it has an item of. A family is on at least as many machines as its
    time fills beside its setup. So the machines have a known total worth or more, and one has at
    least the mean of that. A search through all sets finds none that does.
    """
    problem = case.problem
    values = _integers(step["values"], 0, LARGEST_WEIGHT, "values")
    require(len(values) == len(case.kinds), "values has the wrong form")
    prizes = _read_prizes(case, step.get("prizes", []))
    ideal = ideal_machine(case)

    total = 0
    family_times: dict[int, int] = defaultdict(int)
    valued = []
    for kind in case.job_kinds():
        item = case.kinds[kind]
        family = _family_of(item)
        job = _ValuedJob(kind, item, values[kind], family, prizes.get(family, 0))
        total += job.value * case.demand[kind]
        family_times[family] += item.time * case.demand[kind]
        if job.value > 0 or job.prize > 0:  # a set fits, and is worth as much, without any other
            valued += [job] * case.demand[kind]
    for setup, prize in prizes.items():
        room = max(1, ideal.time - problem.setup_costs[setup])
        total += prize * _divide_up(family_times[setup], room)

    if ideal.time < 0:
        return True
    below_mean = (total - 1) // problem.machines
    return not _ValueSearch(problem, ideal, valued).finds_set_above(below_mean)


_NO_FAMILY = -1


def _family_of(item: Item) -> int:
    if len(item.setups) != 1:
        return _NO_FAMILY
    return min(item.setups)


def _read_prizes(case: ProofCase, listed: object) -> dict[int, int]:
    """Each setup's prize. A step names a setup by a kind of its family, as plans number none."""
    if type(listed) is not list:
        raise Refusal("prizes are no list")
    prizes = {}
    for entry in listed:
        require(type(entry) is list and len(entry) == 2, "a prize has the wrong form")
        kind = _integer(entry[1], 0, len(case.kinds) - 1, "a prize's kind")
        family = _family_of(case.kinds[kind])
        require(family != _NO_FAMILY, "a prize's kind must have just one setup")
        prizes[family] = _integer(entry[0], 0, LARGEST_WEIGHT, "a prize")
    return prizes


class _ValuedJob(NamedTuple):
    """One item that a search may add to its set."""

    kind: int
    item: Item
    value: int
    family: int
    prize: int  # of its family


class _ValuedSet(NamedTuple):
    """A node of the search: some jobs on an ideal machine, to which later jobs may be added."""

    space: Space
    worth: int
    barred: int  # the bits of the jobs that one of these bars
    next_job: int


class _ValueSearch:
    """Looks for a set of jobs that fits an ideal machine and is worth more than a limit.

    The jobs are put in a row, family by family, and those of no family last. A depth-first search
    adds them in that order, under every capacity and tag. It leaves out only these sets:

    - those that have an item of a kind without the one before it, which could take its place;
    - those that are worth too little by a table. That solves an easier problem, in which times are
      rounded down, only a family pays its setup, and of the jobs that one bars, only those that
      directly follow it are left out.
    """

    def __init__(self, problem: ScaledProblem, ideal: Space, jobs: list[_ValuedJob]) -> None:
        self._problem = problem
        self._ideal = ideal
        # Within a family, the table is closest to the truth if the jobs that bar most come first.
        barred = _barred_bits([job.item for job in jobs], problem.meter)
        keys = {}
        for job, bits in zip(jobs, barred, strict=True):
            keys[job.kind] = (-job.family, -bits.bit_count(), min(job.item.tags, default=0))
        self._jobs = sorted(jobs, key=lambda job: (keys[job.kind], job.kind))
        self._barred = _barred_bits([job.item for job in self._jobs], problem.meter)

        self._successors = []  # for each job, the first later one that it does not bar
        for index, bits in enumerate(self._barred):
            successor = index + 1
            while bits >> successor & 1:
                successor += 1
            self._successors.append(successor)

        # At each index, the most that one job from there on can add. Each takes at least one place.
        last_to_first = [job.value + job.prize for job in reversed(self._jobs)]
        self._best_gain = list(accumulate(last_to_first, max, initial=0))[::-1]

        # `_unpaid[j][t // _unit]` is at least what jobs j and later can add to a set with time t
        # left. `_paid` has the same for a set that already has an item of job j's family.
        self._unit = 1
        self._unpaid: list[list[int]] = []
        self._paid: list[list[int]] = []

    def finds_set_above(self, limit: int) -> bool:
        """Searches with a coarse table first, and with finer ones only where that takes long."""
        exact_cells = 2 * self._ideal.time * (len(self._jobs) + 1)
        for cells in _TABLE_CELLS:
            self._unit = exact_cells // cells + 1
            self._fill_table()
            is_last_try = self._unit == 1 or cells == _TABLE_CELLS[-1]
            most_work = math.inf if is_last_try else _SEARCH_WORK_PER_CELL * cells
            found = self._search(limit, most_work)
            if found is not None:
                return found
        raise AssertionError("the last search has no limit, so it gives an answer")

    def _fill_table(self) -> None:
        nothing = [0] * (self._ideal.time // self._unit + 1)
        self._unpaid = [nothing] * (len(self._jobs) + 1)
        self._paid = self._unpaid.copy()
        for index in reversed(range(len(self._jobs))):
            self._problem.meter.spend(2 * len(nothing) + _ITEM_WORK)
            job = self._jobs[index]
            time = job.item.time
            after = self._row_after(job, self._successors[index])
            if job.family != _NO_FAMILY:
                without = self._row_after(job, index + 1)
                self._paid[index] = _table_row(without, after, time // self._unit, job.value)
                time += self._problem.setup_costs[job.family]
            without = self._unpaid[index + 1]
            gain = job.value + job.prize
            self._unpaid[index] = _table_row(without, after, time // self._unit, gain)

    def _row_after(self, job: _ValuedJob, index: int) -> list[int]:
        """The row of a later job, for a set whose last item is of this job's family."""
        has_family = job.family != _NO_FAMILY and index < len(self._jobs)
        if has_family and self._jobs[index].family == job.family:
            return self._paid[index]
        return self._unpaid[index]

    def _search(self, limit: int, most_work: float) -> bool | None:
        """Whether there is such a set, or None if that is still open after so much work."""
        meter = self._problem.meter
        give_up_at = meter.spent + most_work
        stack = [_ValuedSet(self._ideal, worth=0, barred=0, next_job=0)]
        while stack:
            if meter.spent >= give_up_at:
                return None
            node = stack.pop()
            if node.worth > limit:
                return True
            stack += self._children(node, limit)
        return False

    def _children(self, node: _ValuedSet, limit: int) -> Iterable[_ValuedSet]:
        """The node with one more job, wherever that might lead to a worth above the limit."""
        for index in range(node.next_job, len(self._jobs)):
            self._problem.meter.spend(_TRIAL_WORK)
            job = self._jobs[index]
            # Jobs of no family come last, so a family's setup is paid only by one of its own.
            is_paid = job.family in node.space.setups
            row = self._paid[index] if is_paid else self._unpaid[index]
            by_time = row[node.space.time // self._unit]
            by_places = node.space.places * self._best_gain[index]
            if node.worth + min(by_time, by_places) <= limit:
                return
            repeats = index > node.next_job and self._jobs[index - 1].kind == job.kind
            if repeats or node.barred >> index & 1:
                continue
            space = node.space.after(job.item, self._problem)
            if space is None:
                continue
            worth = node.worth + job.value
            if not is_paid:
                worth += job.prize
            later = self._row_after(job, self._successors[index])
            if worth + later[space.time // self._unit] > limit:
                yield _ValuedSet(space, worth, node.barred | self._barred[index], index + 1)


# ==================================================================================================
# 9. Proofs and certificates
# ==================================================================================================

_FRACTION = re.compile(r"[0-9]{1,999}(/[1-9][0-9]{0,998})?")
_CERTIFICATE_KEYS = {"version", "lower_bound", "proof", "machines_lower_bound", "machines_proof"}


def check_proof(problem: ScaledProblem, rooms: list[int], proof: object) -> None:
    """Returns only if no plan keeps within the rooms.

    Every such plan is in one of the open cases. That is true of the root. It stays true when a step
    splits a case, or closes one that has no plan. So once no case is open, there is no plan.
    """
    if type(proof) is not list or len(proof) > MOST_STEPS:
        raise Refusal("a proof is no list, or is too long")
    if not proof and fails_at_once(problem, rooms):
        return
    root = root_case(problem, rooms)
    open_cases = [] if root is None else [root]
    for number, step in enumerate(proof, start=1):
        require(open_cases, f"step {number} comes after the end of the proof")
        case = open_cases.pop()
        open_cases += _cases_after(case, step, f"step {number}")
    require(not open_cases, "the proof leaves a case open")


def _cases_after(case: ProofCase, step: object, name: str) -> list[ProofCase]:
    """What the step leaves open of the case."""
    if type(step) is list:
        require(len(step) == 2, f"{name} has the wrong form")
        a, b = _integers(step, 0, len(case.kinds) - 1, name)
        return split(case, a, b).to_push()
    if step == "arithmetic":
        require(fails_by_arithmetic(case), f"the arithmetic of {name} leaves it open")
        return []
    if type(step) is dict and step.keys() - {"cuts"} == {"weights"}:
        require(fails_by_weights(case, step), f"the weights of {name} leave it open")
        return []
    if type(step) is dict and step.keys() == {"clique", "guests"}:
        require(fails_by_clique(case, step), f"the clique of {name} leaves it open")
        return []
    if type(step) is dict and step.keys() - {"prizes"} == {"values"}:
        require(fails_by_values(case, step), f"the values of {name} leave it open")
        return []
    raise Refusal(f"{name} is of no known kind")


def least_version(certificate: Mapping[str, object]) -> int:
    """The first version of the format that has all the steps of the certificate's proofs."""
    for key in ("proof", "machines_proof"):
        for step in _listed(certificate.get(key) or (), "a proof"):
            if type(step) is dict and ("clique" in step or "values" in step):
                return 2
    return 1


def fails_at_once(problem: ScaledProblem, rooms: list[int]) -> bool:
    """Whether no steps are needed: the durations alone, or their order, rule every plan out."""
    if _overflows(problem.durations, rooms):
        return True
    return problem.stated.contiguous and _fails_in_order(problem, rooms)


def _fails_in_order(problem: ScaledProblem, rooms: list[int]) -> bool:
    """For `contiguous`: follows where each machine's run can end, and none ends at the last job.

    The two latest ends of a run are all that matter. With equal counts, a run has only two possible
    lengths. Where a run may be empty, a later start never hurts, so the latest alone is enough.
    """
    measures = [UsesAndLimits(problem.durations, rooms), *problem.resources]
    totals = [_running_totals(measure.uses) for measure in measures]
    ends = {0}  # the numbers of jobs that the machines so far can have taken
    for machine in range(problem.machines):
        problem.meter.spend(_ITEM_WORK * len(ends) * len(measures))
        starts = sorted(ends)
        if problem.fewest_jobs == 0:
            starts = starts[-1:]
        ends = set()
        for start in starts:
            latest = start + problem.most_jobs
            for measure, total in zip(measures, totals, strict=True):
                reach = total[start] + measure.limits[machine]
                latest = min(latest, bisect_right(total, reach) - 1)
            earliest = max(start + problem.fewest_jobs, latest - 1)
            ends.update(range(earliest, latest + 1))
    return len(problem.durations) not in ends


def packing_problem(stated: StatedProblem, machines: int) -> tuple[ScaledProblem, list[int]]:
    """The jobs on so many like machines, and their rooms under the deadline.

    It keeps only the rules that an added, idle machine cannot break. So if the jobs do not fit on
    these machines, they fit on no smaller number either.
    """
    capacities_differ = any(resource.differs_by_machine for resource in stated.resources)
    are_alike = stated.speeds is _ABSENT and not capacities_differ
    require(are_alike, "a number of machines needs like machines")
    require(stated.deadline is not _ABSENT, "a number of machines needs a deadline")
    relaxed = stated._replace(
        machines=machines,
        equal_counts=False,
        initial_loads=(),
        pinned={},
        eligible={},
        max_moves=_ABSENT,
    )
    problem = ScaledProblem(relaxed)
    deadline = exact(stated.deadline)
    if stated.has_rounded_times():
        roundings = len(stated.durations) + _OTHER_ROUNDINGS
        deadline *= 1 + roundings * _DEADLINE_LEEWAY
    return problem, problem.rooms(deadline, strictly=False)


class CertifiedBounds(NamedTuple):
    """The lower bounds that a certificate proves."""

    makespan: Fraction
    machines: int  # that the deadline needs, or 0


def check(
    durations: Sequence[object], machines: int, rules: Mapping[str, object], certificate: object
) -> CertifiedBounds:
    """What a certificate proves of these arguments of `makespan.solve`. May raise `Refusal`."""
    return check_certificate(stated_problem(durations, machines, rules), certificate)


def check_certificate(stated: StatedProblem, certificate: object) -> CertifiedBounds:
    """What a certificate proves of the problem. Raises `Refusal` unless all of it holds."""
    if type(certificate) is not dict:
        raise Refusal("the certificate is no JSON object")
    try:
        version = certificate["version"]
        require(version in (1, 2), "the certificate is of an unknown version")
        require(version >= least_version(certificate), "a step is newer than its certificate")
        require(certificate.keys() <= _CERTIFICATE_KEYS, "the certificate has an unknown key")
        makespan = _proven_makespan(stated, certificate)
        machines = _proven_machines(stated, certificate)
    except (TypeError, KeyError, AttributeError, IndexError) as error:
        raise Refusal(f"the certificate is malformed: {error!r:.200}") from None
    return CertifiedBounds(makespan, machines)


def _proven_makespan(stated: StatedProblem, certificate: Mapping[str, object]) -> Fraction:
    """The bound holds if no plan has every machine finish strictly before it."""
    text = certificate["lower_bound"]
    if not isinstance(text, str) or not _FRACTION.fullmatch(text):
        raise Refusal("its bound is no fraction, or is too long")
    bound = Fraction(text)
    if bound == 0:
        require(not certificate["proof"], "a bound of 0 needs no steps")
        return bound
    require(stated.machines > 0, "a plan without machines has no bound")
    problem = ScaledProblem(stated)
    check_proof(problem, problem.rooms(bound, strictly=True), certificate["proof"])
    return bound


def _proven_machines(stated: StatedProblem, certificate: Mapping[str, object]) -> int:
    """The bound holds if one machine fewer cannot meet the deadline. Any job needs one machine."""
    claimed = certificate.get("machines_lower_bound", 0)
    bound = _integer(claimed, 0, len(stated.durations), "its number of machines")
    if bound <= 1:
        require(not certificate.get("machines_proof"), "one machine needs no steps")
        return bound
    problem, rooms = packing_problem(stated, bound - 1)
    check_proof(problem, rooms, certificate["machines_proof"])
    return bound


def reaches(bound: Fraction, claim: object, rounded: bool = True) -> bool:
    """Whether a proven bound covers a stated one, which may be `rounded` to the nearest float."""
    if rounded and type(claim) is not int and bound <= sys.float_info.max:
        bound = max(bound, exact(float(bound)))
    return bound >= exact(claim)


# ==================================================================================================
# 10. Reading a JSON plan
#
# A proof is of no use if this reads another problem from the file than `makespan` does. So what
# could be read in two ways is refused.
# ==================================================================================================

_VERSIONS = (1, 2, 3)
_DECIMAL = re.compile(r"[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,4})?")


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields = dict(pairs)
    require(len(fields) == len(pairs), "a JSON key is given twice")
    return fields


def _record(fields: object) -> dict[str, object]:
    """A plan or a job. For `makespan`, the case of its keys and spaces around them do not count."""
    if type(fields) is not dict:
        raise Refusal("a plan and its jobs must be JSON objects")
    return _unique_keys([(key.strip().lower(), value) for key, value in fields.items()])


def _json_object(value: object, what: str) -> dict[str, object]:
    if type(value) is not dict:
        raise Refusal(f"{what} must be a JSON object")
    return value


class _PlanFile:
    """The fields of a JSON plan, in which machines count from 1."""

    def __init__(self, fields: dict[str, object]) -> None:
        self._fields = fields
        self._jobs = [_record(job) for job in _listed(fields["jobs"], '"jobs"')]
        self._rules = _json_object(fields.get("constraints") or {}, '"constraints"')
        require(fields["format_version"] in _VERSIONS, "the plan is of an unknown version")
        # Version 3 may have a number as text, and a list of labels in place of one.
        self._is_version_3 = fields["format_version"] == 3
        self._machines = len(_listed(fields["loads"], '"loads"'))
        require(fields["machines"] == self._machines, "the plan needs one load for each machine")

    def claimed_makespan(self) -> object:
        return self._number(self._fields["lower_bound"])

    def claimed_machines(self) -> object:
        return self._number(self._fields.get("machines_lower_bound", 0))

    def problem(self) -> StatedProblem:
        """Its jobs and rules. The assignment plays no part in a proof, so it is never read."""
        setups = self._groups("setup")
        return StatedProblem(
            durations=self._numbers([job["duration"] for job in self._jobs]),
            machines=self._machines,
            max_jobs=self._max_jobs(),
            equal_counts=self._switch("equal_counts"),
            contiguous=self._switch("contiguous"),
            initial_loads=self._number_or_list(self._rules.get("initial_loads", ())),
            speeds=self._number_or_list(self._rules.get("speeds", _ABSENT)),
            deadline=self._number(self._rules.get("deadline", _ABSENT)),
            pinned=self._machine_of_jobs("pin", most=self._machines),
            eligible=self._eligible(),
            together=list(self._groups("group").values()),
            apart=list(self._groups("apart").values()),
            setup_costs=[self._setup_cost(label) for label in setups],
            setup_jobs=list(setups.values()),
            resources=self._resources(),
            previous=self._machine_of_jobs("previous", most=_LARGEST_COUNT),
            move_costs=self._numbers([job.get("move_cost", 1) for job in self._jobs]),
            max_moves=self._number(self._rules.get("max_moves", _ABSENT)),
        )

    def _number(self, value: object) -> object:
        """The number that a text stands for. Anything else is left for `exact` to judge."""
        if self._is_version_3 and type(value) is str:
            if _FRACTION.fullmatch(value):
                return Fraction(value)
            if _DECIMAL.fullmatch(value):
                return Decimal(value)
        return value

    def _numbers(self, values: list[object]) -> list[object]:
        if not self._is_version_3:
            return values
        return [self._number(value) for value in values]

    def _number_or_list(self, value: object) -> object:
        if type(value) is list:
            return self._numbers(value)
        return self._number(value)

    def _max_jobs(self) -> int:
        if "max_jobs" not in self._rules:
            return len(self._jobs)
        return _integer(self._rules["max_jobs"], 1, _LARGEST_COUNT, "max_jobs")

    def _switch(self, key: str) -> bool:
        value = self._rules.get(key, False)
        if type(value) is not bool:
            raise Refusal("a rule must be true or false")
        return value

    def _field_of_jobs(self, key: str) -> dict[int, object]:
        """The value of each job that has one."""
        blanks: tuple[object, ...] = (None, "", [])
        values = {}
        for index, job in enumerate(self._jobs):
            if key in job and job[key] not in blanks:
                values[index] = job[key]
        return values

    def _machine_of_jobs(self, key: str, most: int) -> dict[int, int]:
        machines = {}
        for job, value in self._field_of_jobs(key).items():
            machines[job] = _integer(value, 1, most, "a job's machine") - 1
        return machines

    def _eligible(self) -> dict[int, list[int]]:
        eligible = {}
        for job, value in self._field_of_jobs("eligible").items():
            numbers = _integers(value, 1, self._machines, "a job's machine")
            eligible[job] = [number - 1 for number in numbers]
        return eligible

    def _groups(self, key: str) -> dict[str, list[int]]:
        """The jobs that have each label."""
        members = defaultdict(list)
        for job, value in self._field_of_jobs(key).items():
            labels = value if self._is_version_3 and type(value) is list else [value]
            for label in labels:
                if type(label) is not str or label == "" or label != label.strip():
                    raise Refusal(f'"{key}" must be trimmed text')
                members[label].append(job)
        return members

    def _setup_cost(self, label: str) -> object:
        costs = _json_object(self._rules["setups"], '"setups"')
        return self._number(costs[label])

    def _resources(self) -> list[StatedResource]:
        entries = _listed(self._rules.get("resources") or (), '"resources"')
        if not entries:
            return []
        uses_of_jobs = [self._uses(job) for job in self._jobs]
        resources = []
        for index, entry in enumerate(entries):
            uses = [own[index] for own in uses_of_jobs]
            capacity = _json_object(entry, "a resource")["capacity"]
            resources.append(StatedResource(uses, self._number_or_list(capacity)))
        return resources

    def _uses(self, job: dict[str, object]) -> Sequence[object]:
        """What the job uses of each resource."""
        uses = self._number_or_list(job["uses"])
        if not isinstance(uses, Sequence):
            raise Refusal('"uses" must be a list')
        return uses


# ==================================================================================================
# 11. The program
# ==================================================================================================


def _read_json(path: str) -> object:
    with open(path, encoding="utf-8-sig") as file:
        text = file.read(MOST_CHARACTERS + 1)
    require(len(text) <= MOST_CHARACTERS, "the file is too large")
    return json.loads(text, parse_float=Decimal, object_pairs_hook=_unique_keys)


def _in_words(bound: Fraction) -> str:
    if bound.denominator == 1:
        return str(bound)
    about = Decimal(bound.numerator) / bound.denominator
    return f"{bound} (about {about:.15g})"


def _check_file(path: str) -> None:
    """Prints what the plan's certificate proves, and returns only if that covers its claims."""
    fields = _record(_read_json(path))
    require(fields.get("certificate"), "the file has no certificate")
    plan = _PlanFile(fields)
    stated = plan.problem()
    proven = check_certificate(stated, fields["certificate"])
    bound = _in_words(proven.makespan)
    print(f"Proven: no plan for these jobs and rules has a makespan below {bound}.")
    if proven.machines > 0:
        print(f"Proven: the deadline needs at least {proven.machines} machines.")

    covers_makespan = reaches(proven.makespan, plan.claimed_makespan(), stated.has_rounded_times())
    covers_machines = proven.machines >= exact(plan.claimed_machines())
    if not covers_makespan or not covers_machines:
        raise Refusal("that holds, but the plan claims a higher bound, which is not proven")


def main(path: str) -> int:
    """The exit status: 0 if the plan's bounds are proven, and 1 if not, for whatever reason."""
    try:
        _check_file(path)
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        print(f"Refused: the file cannot be read as JSON: {error!s:.300}")
    except MemoryError:
        print("Refused: there is too little memory to check this file.")
    except (OSError, ValueError) as error:
        print(f"Refused: {error!s:.300}")
    except (TypeError, LookupError, AttributeError, ArithmeticError) as error:
        print(f"Refused: the plan is malformed: {error!r:.200}")
    else:
        return 0
    return 1


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):  # a refusal may quote what it cannot encode
        sys.stdout.reconfigure(errors="backslashreplace")
    if len(sys.argv) != 2 or sys.argv[1] == "--help":
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1]))
