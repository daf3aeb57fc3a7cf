"""Decides what a free machine does next.

A *task* is a job, or a group of jobs that must share a machine. Tasks are numbered from the
shortest up. Each machine starts with its share of the plan as a backlog, and works it off longest
first. Each time that a machine is free, its backlog may change in two ways.

1. *Evening out.* It takes tasks from a machine that is forecast to finish late, or passes some to
   the earliest, if the two then finish sooner. An idle machine that does so is stealing.
2. *Starting long tasks early.* An overrun at the very end cannot be evened out, so the last tasks
   should be short. The machine takes the longest task that waits anywhere, if that upsets the
   balance little beside what the noise will do anyway.

Without noise neither step acts, and the plan runs as it is. With much noise and no setups the
second always acts, and the policy is a longest-first queue. Setups count in every forecast, so a
family of tasks with one setup is split only where that pays.
"""

import math
from collections import deque

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.running.dispatch.backlog import Backlog
from makespan.running.dispatch.exchanges import Exchange, MachinePair
from makespan.running.dispatch.limits import Limits
from makespan.running.dispatch.machine import Machine
from makespan.running.dispatch.pace import Pace
from makespan.running.dispatch.tasks import Tasks

# To start a task that is longer by d, two machines may finish later by d times this times the
# noise squared. In simulation a plan then gives way to a queue just where the queue starts to win.
_URGENCY = 12.0
# The most that this factor may be. Between equal machines a swap delays the finish by at most d, so
# just above 1 it is always allowed. A higher factor would hand long tasks to slow machines.
_MOST_URGENCY = 1.05
# A machine with this many times the longest task in its backlog has no reason to hurry that task.
_AMPLE_BACKLOG = 8
# A gap below this share of a machine's own time left may well close by itself, and is left alone.
_TOLERATED_GAP = 0.1
# After a search for an exchange has failed, a machine searches again only when its backlog is down
# to this share. A long backlog then costs few searches, and a short one misses none.
_REVIEW_SHARE = 0.75
# How many of the late machines are asked for work, by a busy machine and by an idle one.
_GIVERS_WHILE_BUSY = 2
_GIVERS_WHEN_IDLE = 16
# Machines are ranked by their forecasts once a round, which costs O(log m) a decision. A decision
# of a machine with a short backlog depends more on the ranking, and counts as several.
_SHORT_BACKLOG = 3
_SHORT_BACKLOG_WEIGHT = 8
# A forecast must be this much later, relatively, to be more than the error of adding floats.
_ROUNDING = 1e-9


class Policy:
    """Hands out the jobs of a plan by index. `Dispatcher` describes the arguments."""

    def __init__(self, data: ProblemData, assignment: Indices, noise: float) -> None:
        self._tasks = Tasks(data, assignment)
        self._limits = Limits(self._tasks)
        self._pace = Pace(data.machines, noise)
        self._machines = _machines_of(self._tasks)
        self._owner: list[Machine | None] = [self._machines[k] for k in self._tasks.planned]
        self._longest_waiting = len(self._owner) - 1  # no later task waits
        self._now = 0.0
        self._planned_finish = max(map(self._time_left, self._machines), default=0.0)
        self._latest_first: deque[Machine] = deque()
        self._earliest_first: deque[Machine] = deque()
        self._ranking_age = math.inf  # so the first decision ranks the machines

    def take(self, number: int, now: float) -> int | None:
        """The next job of a machine that is free, or None if it is done."""
        machine = self._machines[number]
        if machine.jobs_in_hand:
            return machine.jobs_in_hand.pop()
        if not machine.is_open:
            return None
        self._now = now
        self._finish_task(machine)
        self._even_out(machine)
        if not machine.backlog.waiting:
            machine.is_open = False
            return None
        self._claim_longest(machine)
        self._start_task(machine)
        return machine.jobs_in_hand.pop()

    def seconds_left(self, now: float) -> float | None:
        """A forecast of the time until all is done, by the clock, once there is one."""
        if self._pace.rate is None:
            return None
        self._now = now
        return max(map(self._time_left, self._machines)) * self._pace.rate

    def withdraw(self, number: int, unfinished: int | None) -> None:
        """A machine has gone away, perhaps in the middle of a job. Its tasks go where they may.

        The machines that were told that they are done must ask again.
        """
        machine = self._machines[number]
        if unfinished is not None:
            self._hand_back(machine, unfinished)
        machine.task = None
        machine.work_in_hand = 0
        machine.is_away = True
        for other in self._machines:
            other.is_open = not other.is_away
        self._evacuate(machine)
        machine.stranded = machine.backlog.waiting
        machine.backlog = Backlog(self._tasks, [])  # its setups are lost too
        for task in machine.stranded:
            self._owner[task] = None
        self._ranking_age = math.inf

    def rejoin(self, number: int) -> None:
        """A machine that was withdrawn is back."""
        machine = self._machines[number]
        for task in machine.stranded:
            self._put_back(task, machine)
        machine.stranded = []
        machine.is_away = False
        machine.is_open = True
        self._ranking_age = math.inf

    def stranded_jobs(self, number: int) -> list[int]:
        """The jobs that only a withdrawn machine may run."""
        machine = self._machines[number]
        jobs = machine.jobs_in_hand[::-1]
        for task in machine.stranded:
            jobs += self._tasks.jobs[task]
        return jobs

    def _hand_back(self, machine: Machine, unfinished: int) -> None:
        """A group of which a job has already run must end on that machine."""
        machine.jobs_in_hand.append(unfinished)
        task = machine.task
        if task is not None and unfinished == self._tasks.jobs[task][0]:
            machine.jobs_in_hand = []
            self._put_back(task, machine)

    def _put_back(self, task: int, machine: Machine) -> None:
        machine.backlog.add(task)
        self._owner[task] = machine
        self._longest_waiting = max(self._longest_waiting, task)

    def _evacuate(self, machine: Machine) -> None:
        """Move each task to where it ends soonest, the longest first.

        A contiguous run comes apart only at its ends, so a second pass starts at the other end.
        """
        for task in machine.backlog.waiting[::-1]:
            self._find_other_machine(task, machine)
        for task in machine.backlog.waiting[:]:
            self._find_other_machine(task, machine)

    def _find_other_machine(self, task: int, machine: Machine) -> None:
        def time_left_with_task(other: Machine) -> float:
            return self._time_left(other) + other.backlog.growth((), [task]) * other.time_per_work

        others = [other for other in self._machines if other.is_open]
        for other in sorted(others, key=time_left_with_task):
            if self._limits.allow(machine.number, other.number, [task]):
                self._make(Exchange([task]), machine, other)
                return

    def _finish_task(self, machine: Machine) -> None:
        expected = machine.work_in_hand * machine.planned_time_per_work
        actual = self._now - machine.started
        if machine.task is not None and expected > 0 and actual > 0:
            self._pace.observe(machine.number, expected, actual)
            slowness = self._pace.slowness(machine.number)
            machine.time_per_work = machine.planned_time_per_work * slowness
        machine.task = None
        machine.work_in_hand = 0
        machine.started = self._now

    def _start_task(self, machine: Machine) -> None:
        task = self._next_task(machine.backlog)
        self._owner[task] = None
        machine.task = task
        machine.work_in_hand = machine.backlog.start(task)
        machine.jobs_in_hand = self._tasks.jobs[task][::-1]

    def _next_task(self, backlog: Backlog) -> int:
        """The task to start. The pytest plugin overrides this, to spread its quickest tests."""
        return backlog.next_task()

    def _time_left(self, machine: Machine) -> float:
        return machine.time_left(self._now, self._pace.rate, self._pace.noise)

    def _even_out(self, machine: Machine) -> None:
        """Step 1: take work from a late machine, and pass some to the earliest."""
        self._update_ranking(machine)
        waiting = len(machine.backlog.waiting)
        if not waiting:
            self._take_from_late(machine, _GIVERS_WHEN_IDLE)
        elif self._pace.rate is not None and waiting <= machine.review_at:
            has_taken = self._take_from_late(machine, _GIVERS_WHILE_BUSY)
            has_passed = self._pass_to_earliest(machine)
            if has_taken or has_passed:
                machine.review_at = math.inf
            else:
                machine.review_at = math.ceil(_REVIEW_SHARE * waiting)

    def _take_from_late(self, machine: Machine, tries: int) -> bool:
        """Ask the latest machines in turn, and say whether one gave work.

        A machine with nothing to give leaves the ranking. One that has given goes to its end.
        """
        late = self._latest_first
        place = 0
        while place < min(tries, len(late)):
            giver = late[place]
            if not giver.backlog.waiting:
                del late[place]
            elif giver is not machine and self._relieve(giver, machine):
                del late[place]
                late.append(giver)
                return True
            else:
                place += 1
        return False

    def _pass_to_earliest(self, machine: Machine) -> bool:
        early = self._earliest_first
        while not early[0].is_open:
            early.popleft()
        has_passed = early[0] is not machine and self._relieve(machine, early[0])
        if has_passed:
            early.rotate(-1)
        return has_passed

    def _update_ranking(self, machine: Machine) -> None:
        is_short = len(machine.backlog.waiting) <= _SHORT_BACKLOG
        self._ranking_age += _SHORT_BACKLOG_WEIGHT if is_short else 1
        if self._ranking_age < len(self._machines):
            return
        self._ranking_age = 0
        ranking = sorted(self._machines, key=self._time_left)
        self._earliest_first = deque(ranking)
        self._latest_first = deque(reversed(ranking))

    def _relieve(self, giver: Machine, receiver: Machine) -> bool:
        """Make the exchange that best evens out the two, and say whether there was one."""
        giver_left = self._time_left(giver)
        receiver_left = self._time_left(receiver)
        if giver_left <= receiver_left * (1 + _TOLERATED_GAP) or self._is_on_plan(giver_left):
            return False
        pair = MachinePair(giver, giver_left, receiver, receiver_left)
        # An idle machine takes even a task that is thought to take no time.
        margin = _ROUNDING if receiver.backlog.waiting else -_ROUNDING
        limit = pair.time_left * (1 - margin)
        exchange = pair.best(pair.evening_exchanges(self._tasks), limit, self._limits)
        if exchange is not None:
            self._make(exchange, giver, receiver)
        return exchange is not None

    def _is_on_plan(self, time_left: float) -> bool:
        """Whether times are exact, and a machine with this much left will end as planned."""
        if not self._pace.is_exact:
            return False
        elapsed = 0.0 if self._pace.rate is None else self._now / self._pace.rate
        return elapsed + time_left <= self._planned_finish * (1 + _ROUNDING)

    def _claim_longest(self, machine: Machine) -> None:
        """Step 2: take the longest waiting task, if that is worth the imbalance."""
        while (owner := self._owner[self._longest_waiting]) is None:
            self._longest_waiting -= 1
        longest = self._longest_waiting
        sizes = self._tasks.sizes
        own = machine.backlog.waiting[-1]
        lead = sizes[longest] - sizes[own]
        has_time = machine.backlog.work > _AMPLE_BACKLOG * sizes[longest]
        if lead <= 0 or has_time or self._pace.is_exact:
            return

        pair = MachinePair(owner, self._time_left(owner), machine, self._time_left(machine))
        move = Exchange([longest])
        swap = Exchange([longest], [own])
        # Where the rules forbid either, they would also hinder evening out afterwards.
        if not (pair.allows(move, self._limits) and pair.allows(swap, self._limits)):
            return
        urgency = min(_URGENCY * self._pace.noise**2, _MOST_URGENCY)
        tolerance = urgency * lead * min(owner.time_per_work, machine.time_per_work)
        exchange = pair.best([move, swap], pair.time_left + tolerance, self._limits)
        if exchange is not None:
            self._make(exchange, owner, machine)

    def _make(self, exchange: Exchange, giver: Machine, receiver: Machine) -> None:
        self._limits.record(giver.number, receiver.number, *exchange)
        for task in exchange.given:
            self._move(task, giver, receiver)
        for task in exchange.returned:
            self._move(task, receiver, giver)

    def _move(self, task: int, source: Machine, target: Machine) -> None:
        source.backlog.remove(task)
        target.backlog.add(task)
        self._owner[task] = target


def _machines_of(tasks: Tasks) -> list[Machine]:
    data = tasks.data
    shares: list[list[int]] = [[] for _ in range(data.machines)]
    for task, number in enumerate(tasks.planned):
        shares[number].append(task)
    speeds = [1.0] * data.machines
    if data.speeds is not None:
        speeds = [float(data.speeds.distinct[kind]) for kind in data.speeds.type_of.tolist()]
    initial_loads = data.initial_loads().tolist()
    return [
        Machine(number, Backlog(tasks, share), speeds[number], initial_loads[number])
        for number, share in enumerate(shares)
    ]
