"""Adds a saved plan up afresh, in exact decimals, and lists what is wrong with it."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from makespan.formats.notation import Amount
from makespan.formats.readers.load import JobFile
from makespan.formats.saved import amount, replayed_constraints, saved_machines, saved_times
from makespan.formats.text import counted
from makespan.model.errors import InputError, shown

OPTIMAL_WITHIN = Decimal("1e-9")  # what "optimal" promises where durations are not whole


def exact(value: Amount) -> Decimal:
    return Decimal(str(value))


class Audit:
    """Use it in a decimal context that is precise enough not to round."""

    def __init__(self, plan: JobFile) -> None:
        self.plan, self.claims = plan, plan.table.saved or {}
        self.machine_of = saved_machines(plan)
        self.machines = plan.machines or max(self.machine_of, default=0)
        self.constraints = replayed_constraints(plan, self.machine_of, self.machines)
        self.durations = list(map(exact, plan.durations.tolist()))
        self.initial = list(map(exact, self.constraints.initial_loads or [0] * self.machines))
        self.loads = self.initial.copy()
        for machine, duration in zip(self.machine_of, self.durations, strict=True):
            self.loads[machine - 1] += duration
        self.makespan = max(self.loads, default=Decimal(0))
        given = self.constraints.initial_loads or []
        self.is_whole = plan.durations.dtype.kind == "i" and all(type(x) is int for x in given)
        # A plan holds its sums as floats, and each addition may have rounded.
        self._noise = 0 if self.is_whole else (len(self.durations) + 100) * Decimal("2e-16")

    def differ(self, one: Decimal, other: Decimal) -> bool:
        return one != other and abs(one - other) > self._noise * max(one, other)

    def claimed(self, key: str) -> Decimal:
        return exact(amount(self.claims.get(key), f'"{key}"'))

    def faults(self, jobs: JobFile | None) -> Iterator[str]:
        if jobs is not None:
            yield from self._against(jobs)
        try:
            if self.claims:
                yield from self._totals()
                yield from self._verdict()
            if not self.claims or "start" in (self.plan.table.headings or []):
                yield from self._times()
        except InputError as error:
            yield str(error)
        yield from self.broken_constraints()

    def _against(self, jobs: JobFile) -> Iterator[str]:
        wanted = list(zip(jobs.labels(), map(exact, jobs.durations.tolist()), strict=True))
        planned = list(zip(self.plan.labels(), self.durations, strict=True))
        if wanted == planned:
            return
        missing, extra = Counter(wanted) - Counter(planned), Counter(planned) - Counter(wanted)
        in_plan, known = dict(extra.keys()), set(jobs.labels())
        for name, duration in missing.elements():
            if extra[name, other := in_plan.get(name, duration)]:
                extra[name, other] -= 1
                yield f"job {shown(name)} takes {duration} in {jobs.source}, but {other} here"
            else:
                yield f"job {shown(name)} is missing from the plan"
        for name, _ in extra.elements():
            where = "planned more often than it is in" if name in known else "not in"
            yield f"job {shown(name)} is {where} {jobs.source}"
        if self.constraints.contiguous and not missing and not extra:
            yield f"the plan is contiguous, but its jobs are not in the order of {jobs.source}"

    def _totals(self) -> Iterator[str]:
        stated = self.claims.get("loads")
        if not isinstance(stated, list) or len(stated) != self.machines:
            yield f'"loads" must list a load for each of {counted(self.machines, "machine")}'
        else:
            for machine, (claim, load) in enumerate(zip(stated, self.loads, strict=True), 1):
                if self.differ(exact(amount(claim, "a load")), load):
                    yield f"the load of machine {machine} is {load}, not {claim}"
        if self.differ(self.claimed("makespan"), self.makespan):
            yield f"the makespan is {self.makespan}, not {self.claimed('makespan')}"

    def _verdict(self) -> Iterator[str]:
        bound, makespan = self.claimed("lower_bound"), self.claimed("makespan")
        allowed = 0 if self.is_whole else 2 * OPTIMAL_WITHIN * bound
        if bound > self.makespan and self.differ(bound, self.makespan):
            yield f"the lower bound {bound} is above the plan's own makespan, {self.makespan}"
        elif self.claims.get("optimal") and makespan - bound > allowed:
            yield f"it is called optimal, but its lower bound {bound} is below its makespan"
        elif bound and "gap" in self.claims:
            gap = makespan / bound - 1
            if abs(self.claimed("gap") - gap) > Decimal("1e-6") * (1 + gap):
                yield f"the gap is {float(gap):.6g}, not {self.claims['gap']}"
        if amount(self.claims.get("machines_lower_bound", 0), "a bound") > self.machines:
            yield "the lower bound on machines is above the number that the plan uses"

    def _times(self) -> Iterator[str]:
        starts, ends = saved_times(self.plan, "start"), saved_times(self.plan, "end")
        free_at = self.initial.copy()
        for start, end, job in sorted(zip(starts, ends, range(len(starts)), strict=True)):
            machine, duration = self.machine_of[job], self.durations[job]
            if self.differ(start, free_at[machine - 1]):
                yield (
                    f"{self._job(job)} starts at {start}, "
                    f"but machine {machine} is free at {free_at[machine - 1]}"
                )
            elif self.differ(end, start + duration):
                yield f"{self._job(job)} ends at {start + duration}, not {end}"
            free_at[machine - 1] = start + duration

    def broken_constraints(self) -> Iterator[str]:
        rules, machine_of = self.constraints, self.machine_of
        tally = Counter(machine_of)
        most = max(tally.values(), default=0)
        fewest = min(tally.values(), default=0) if len(tally) == self.machines else 0
        for machine, count in sorted(tally.items()):
            if rules.max_jobs is not None and count > rules.max_jobs:
                yield f"machine {machine} has {count} jobs, but max_jobs is {rules.max_jobs}"
        if rules.equal_counts and most - fewest > 1:
            yield f"machines have from {fewest} to {most} jobs, but equal_counts is set"
        for job, (before, machine) in enumerate(pairwise(machine_of), 1):
            if rules.contiguous and machine < before:
                yield f"the plan is not contiguous: {self._job(job)} goes back to machine {machine}"
        for job, pin in enumerate(rules.pins or ()):
            if pin and pin != machine_of[job]:
                yield f"{self._job(job)} is pinned to machine {pin}, but is on {machine_of[job]}"
        for group, members in rules.together().items():
            if len(used := sorted({machine_of[job] for job in members})) > 1:
                yield f"group {shown(group)} is split over machines {used[0]} and {used[1]}"
        if rules.deadline is not None:
            deadline = exact(rules.deadline)
            if self.makespan > deadline and self.differ(self.makespan, deadline):
                yield f"the makespan {self.makespan} is past the deadline, {deadline}"

    def _job(self, job: int) -> str:
        return self.plan.describe(job)
