"""Large problems under any mixture of rules, built around a plan that keeps them all.

That plan is good but not perfect: its machines end up to 1% apart, and its setups come in sizes
from a sliver of a machine to several machines, so many are paid more than once. Its makespan is
therefore only a value to reach. The check of plans shares no code with makespan.
"""

from collections import Counter
from fractions import Fraction

import numpy as np

RULES = (
    "max_jobs",
    "equal_counts",
    "initial_loads",
    "pinned",
    "together",
    "speeds",
    "resources",
    "apart",
    "eligible",
    "setups",
    "moves",
)
MEAN_DURATION = 10_000
UNEVENNESS = 0.01
RESOURCE_FILL = 0.95


def mixture(rules, jobs, machines, seed):
    """The arguments of `solve` for rules such as "setups+apart", and the known plan's makespan."""
    names = set(rules.split("+"))
    assert names <= set(RULES), names
    builder = _Builder(names, jobs, machines, np.random.default_rng(seed))
    for name in RULES:
        if name in names:
            getattr(builder, f"add_{name}")()
    builder.add_durations()
    assert not broken_rules(builder.arguments, builder.plan)
    return builder.arguments, float(max(finishing_times(builder.arguments, builder.plan)))


class _Builder:
    """Draws a plan first, and then rules that it keeps."""

    def __init__(self, names, jobs, machines, rng):
        self.rng = rng
        self.jobs = jobs
        self.machines = machines
        self.arguments = {"machines": machines}
        self.speeds = np.ones(machines)
        if "speeds" in names:
            self.speeds = rng.choice([1, 1.5, 2.5], machines)
        weights = self.speeds * rng.uniform(0.8, 1.2, machines)
        if "equal_counts" in names:
            weights = np.ones(machines)
        ends = np.round(weights.cumsum() / weights.sum() * jobs).astype(int)
        self.order = rng.permutation(jobs)  # the jobs of one machine after another
        self.parts = np.split(self.order, ends[:-1])
        self.plan = np.empty(jobs, int)
        for machine, part in enumerate(self.parts):
            self.plan[part] = machine
        self.finish = MEAN_DURATION * jobs // machines
        self.room = self.finish * self.speeds * rng.uniform(1 - UNEVENNESS, 1, machines)

    def _spread(self, totals):
        """Log-normal amounts that add up to at most the totals on the plan's machines."""
        amounts = self.rng.lognormal(0, 0.8, self.jobs)
        factors = totals / np.bincount(self.plan, amounts)
        return (amounts * factors[self.plan]).astype(np.int64)

    def add_durations(self):
        self.arguments["jobs"] = self._spread(self.room)

    def add_max_jobs(self):
        self.arguments["max_jobs"] = max(len(part) for part in self.parts)

    def add_equal_counts(self):
        self.arguments["equal_counts"] = True

    def add_initial_loads(self):
        is_busy = self.rng.random(self.machines) < 0.3
        loads = self.rng.integers(0, self.finish // 2, self.machines) * is_busy
        self.arguments["initial_loads"] = loads.tolist()
        self.room -= loads

    def add_pinned(self):
        pinned = self.rng.choice(self.jobs, self.jobs // 30, replace=False)
        self.arguments["pinned"] = {int(job): int(self.plan[job]) for job in pinned}

    def add_together(self):
        self.arguments["together"] = [
            part[first : first + 3].tolist() for part in self.parts for first in (0, 8)
        ]

    def add_speeds(self):
        self.arguments["speeds"] = self.speeds.tolist()

    def add_resources(self):
        """Three of them, on machines of two sizes."""
        resources = {}
        for name in ("cpu", "memory", "disk"):
            limits = self.finish * self.rng.choice([2, 3], self.machines)
            resources[name] = (self._spread(RESOURCE_FILL * limits), limits.tolist())
        self.arguments["resources"] = resources

    def add_apart(self):
        """Each job is in one set, of two jobs, of five, or with one on every machine."""
        groups = []
        for rank in range(max(len(part) for part in self.parts)):
            row = [part[rank] for part in self.parts if rank < len(part)]
            row = self.rng.permutation(row).tolist()
            size = self.rng.choice([2, 5, len(row)])
            groups += [row[first : first + size] for first in range(0, len(row), size)]
        self.arguments["apart"] = [group for group in groups if len(group) > 1]

    def add_eligible(self):
        """Most jobs may go to a few machines near their own in a ring, and the others anywhere."""
        widths = self.rng.integers(2, 7, self.jobs)
        firsts = self.plan - self.rng.integers(0, widths)
        self.arguments["eligible"] = {
            job: sorted({int(firsts[job] + step) % self.machines for step in range(widths[job])})
            for job in np.flatnonzero(self.rng.random(self.jobs) < 0.7).tolist()
        }

    def add_setups(self):
        """Runs of the plan's jobs, which take no notice of where a machine ends."""
        each = self.jobs // self.machines
        setups = []
        first = 0
        while first < self.jobs:
            size = int(each * self.rng.choice([0.25, 0.7, 1.5, 4]) * self.rng.uniform(0.8, 1.2))
            family = self.order[first : first + size]
            cost = int(self.finish * self.rng.uniform(0.01, 0.07))
            setups.append((cost, family.tolist()))
            self.room[np.unique(self.plan[family])] -= cost
            first += size
        self.arguments["setups"] = setups

    def add_moves(self):
        """A tenth of the jobs were elsewhere, and the budget has a tenth to spare."""
        elsewhere = self.rng.integers(0, self.machines, self.jobs)
        previous = np.where(self.rng.random(self.jobs) < 0.1, elsewhere, self.plan)
        self.arguments["previous"] = previous.tolist()
        self.arguments["max_moves"] = int(1.1 * (previous != self.plan).sum())


def finishing_times(arguments, assignment):
    """When each machine ends, exactly."""
    machines = arguments["machines"]
    plan = np.asarray(assignment).tolist()
    loads = list(arguments.get("initial_loads", [0] * machines))
    for machine, duration in zip(plan, np.asarray(arguments["jobs"]).tolist(), strict=True):
        loads[machine] += duration
    for cost, jobs in arguments.get("setups", ()):
        for machine in {plan[job] for job in jobs}:
            loads[machine] += cost
    speeds = arguments.get("speeds", [1] * machines)
    return [load / Fraction(speed) for load, speed in zip(loads, speeds, strict=True)]


def broken_rules(arguments, assignment):
    """The names of the rules that the assignment breaks."""
    plan = np.asarray(assignment).tolist()
    counts = np.bincount(plan, minlength=arguments["machines"])
    moves = sum(old != new for old, new in zip(arguments.get("previous", plan), plan, strict=True))

    def machines_of(jobs):
        return len({plan[job] for job in jobs})

    def fits(uses, limits):
        used = Counter()
        for machine, use in zip(plan, np.asarray(uses).tolist(), strict=True):
            used[machine] += use
        limits = np.broadcast_to(limits, arguments["machines"])
        return all(used[machine] <= limits[machine] for machine in used)

    kept = {
        "max_jobs": counts.max() <= arguments.get("max_jobs", len(plan)),
        "equal_counts": not arguments.get("equal_counts") or np.ptp(counts) <= 1,
        "pinned": all(plan[job] == to for job, to in arguments.get("pinned", {}).items()),
        "together": all(machines_of(jobs) <= 1 for jobs in arguments.get("together", ())),
        "resources": all(fits(*resource) for resource in arguments.get("resources", {}).values()),
        "apart": all(machines_of(jobs) == len(jobs) for jobs in arguments.get("apart", ())),
        "eligible": all(plan[job] in to for job, to in arguments.get("eligible", {}).items()),
        "moves": moves <= arguments.get("max_moves", moves),
    }
    return [name for name, holds in kept.items() if not holds]
