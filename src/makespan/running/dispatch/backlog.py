"""The tasks that wait for one machine, and the setups that they still need there."""

from bisect import bisect_left, insort
from collections.abc import Sequence
from itertools import islice

from makespan.running.dispatch.tasks import Tasks

# A setup that is not yet paid can still move to another machine for free, with all its tasks. So
# a task that needs one goes first only if it is longer than the others by this many setups.
_SETUP_RELUCTANCE = 1.0


class Backlog:
    """One machine's waiting tasks.

    Attributes:
        waiting: The tasks, sorted, so that the longest is the last.
        work: Their sizes, and the cost of each setup that they need and that is not yet paid.
    """

    def __init__(self, tasks: Tasks, waiting: list[int]) -> None:
        """`waiting` must be sorted."""
        self._sizes = tasks.sizes
        self._setups = tasks.setups
        self._setup_costs = tasks.setup_costs
        self._paid: set[int] = set()
        self._unpaid: dict[int, set[int]] = {}  # the tasks that wait for each setup
        self._ready: list[int] = []  # those that wait for none, sorted; kept only if there are any
        self.waiting: list[int] = []
        self.work = 0
        for task in waiting:
            self.add(task)

    def add(self, task: int) -> None:
        """Let a task wait here."""
        insort(self.waiting, task)
        self.work += self._sizes[task]
        if not self._setup_costs:
            return
        if self._is_ready(task):
            insort(self._ready, task)
        for setup in self._setups[task]:
            if setup in self._unpaid:
                self._unpaid[setup].add(task)
            elif setup not in self._paid:
                self._unpaid[setup] = {task}
                self.work += self._setup_costs[setup]

    def remove(self, task: int) -> None:
        """Take a waiting task away, with any setup that only it needed."""
        del self.waiting[bisect_left(self.waiting, task)]
        self.work -= self._sizes[task]
        if not self._setup_costs:
            return
        if self._is_ready(task):
            del self._ready[bisect_left(self._ready, task)]
        for setup in self._setups[task]:
            if setup in self._unpaid:
                self._unpaid[setup].remove(task)
                if not self._unpaid[setup]:
                    del self._unpaid[setup]
                    self.work -= self._setup_costs[setup]

    def next_task(self) -> int:
        """The task to run next: the longest, unless that would start a setup needlessly early."""
        longest = self.waiting[-1]
        if not self._ready or self._ready[-1] == longest:
            return longest
        longest_ready = self._ready[-1]
        lead = self._sizes[longest] - self._sizes[longest_ready]
        if lead > _SETUP_RELUCTANCE * self.unpaid_cost(longest):
            return longest
        return longest_ready

    def start(self, task: int) -> int:
        """Take a task out to run it, and pay its setups. Returns the work of both."""
        work_before = self.work
        self.remove(task)
        for setup in self._setups[task]:
            self._paid.add(setup)
            if setup in self._unpaid:
                self.work -= self._setup_costs[setup]
                for other in self._unpaid.pop(setup):
                    if self._is_ready(other):
                        insort(self._ready, other)
        return work_before - self.work

    def unpaid_cost(self, task: int) -> int:
        """What the task's setups would cost if it started here now."""
        unpaid = [setup for setup in self._setups[task] if setup not in self._paid]
        return sum(self._setup_costs[setup] for setup in unpaid)

    def growth(self, leaving: Sequence[int], arriving: Sequence[int]) -> int:
        """How much `work` would grow if these tasks left and those arrived. It may shrink."""
        growth = 0
        for task in arriving:
            growth += self._sizes[task]
        for task in leaving:
            growth -= self._sizes[task]
        if self._setup_costs:
            growth += self._setup_growth(leaving, arriving)
        return growth

    def nearest(self, size: float) -> list[int]:
        """The waiting tasks just below and just above a size."""
        place = bisect_left(self.waiting, size, key=self._sizes.__getitem__)
        return self.waiting[max(place - 1, 0) : place + 1]

    def unstarted_families(self, most: int) -> list[list[int]]:
        """For up to so many setups that are not yet paid, the tasks that need it."""
        return [sorted(family) for family in islice(self._unpaid.values(), most)]

    def _is_ready(self, task: int) -> bool:
        return self._paid.issuperset(self._setups[task])

    def _setup_growth(self, leaving: Sequence[int], arriving: Sequence[int]) -> int:
        growth = 0
        wanted = {setup for task in arriving for setup in self._setups[task]}
        for setup in wanted:
            if setup not in self._paid and setup not in self._unpaid:
                growth += self._setup_costs[setup]
        released = {setup for task in leaving for setup in self._setups[task]}
        for setup in released - wanted:
            users = self._unpaid.get(setup)
            if users and len(users) <= len(leaving) and users.issubset(leaving):
                growth -= self._setup_costs[setup]
        return growth
