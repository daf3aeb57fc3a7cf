"""A plan for a person: a bar for each machine, and the verdict."""

import textwrap
from collections.abc import Iterator

import numpy as np

from makespan.formats.plan import Plan
from makespan.formats.writers.screen import Screen, aligned
from makespan.formats.writers.summary import headline, machines_verdict, verdict

_MOST_MACHINES = 24
_AT_EACH_END = 8
_BAR = 24
_LEAST_ROOM = 8


def plan_table(plan: Plan, screen: Screen) -> Iterator[str]:
    schedule, show = plan.schedule, plan.jobs.notation.show
    results = [
        f"makespan     {show(schedule.makespan)} ({verdict(schedule)})",
        f"lower bound  {show(schedule.lower_bound)}",
    ]
    if fewest := machines_verdict(plan):
        results.insert(0, f"machines     {plan.machines:,} ({fewest})")
    if plan.interrupted:
        results.append("cut short by Ctrl-C")
    elif plan.timed_out:
        results.append("stopped at the time limit")

    def wrapped(*lines: str) -> str:
        return "".join(textwrap.fill(line, screen.width) + "\n" for line in lines)

    yield wrapped(headline(plan), "")
    yield from (line.rstrip() + "\n" for line in _machine_lines(plan, screen))
    yield wrapped("", *results)


def _machine_lines(plan: Plan, screen: Screen) -> Iterator[str]:
    loads, show = plan.schedule.loads, plan.jobs.notation.show
    listed = list(range(plan.machines))
    if plan.machines > _MOST_MACHINES:
        fullest_first = np.argsort(-loads, kind="stable").tolist()
        listed = fullest_first[:_AT_EACH_END] + fullest_first[-_AT_EACH_END:]
    counts = np.bincount(plan.schedule.assignment, minlength=plan.machines)
    rows = [["machine", "jobs", "load"]]
    rows += [[str(k + 1), f"{counts[k]:,}", show(loads.item(k))] for k in listed]
    initial = plan.constraints.initial_loads
    if initial:
        for row, cell in zip(rows, ["initial", *(show(initial[k]) for k in listed)], strict=True):
            row.insert(2, cell)
    heading, *lines = aligned(rows, ">" * len(rows[0]))
    room = screen.width - len(heading) - 2
    bar_width = min(_BAR, room if room < 3 * _LEAST_ROOM else room // 2)
    name_width = room - bar_width - 2
    yield heading
    for position, (machine, line) in enumerate(zip(listed, lines, strict=True)):
        if position == _AT_EACH_END and len(listed) < plan.machines:
            yield screen.fit(f"    ... {plan.machines - len(listed):,} more, by load", screen.width)
        if bar_width > 2:
            line += "  " + _bar(plan, machine, bar_width, screen)
        if name_width >= _LEAST_ROOM:
            line += "  " + screen.fit(_names(plan, machine, name_width), name_width)
        yield line


def _bar(plan: Plan, machine: int, width: int, screen: Screen) -> str:
    makespan, load = plan.schedule.makespan, plan.schedule.loads.item(machine)
    initial = plan.constraints.initial_loads
    busy, full = (
        round(width * float(amount) / (makespan or 1))
        for amount in (initial[machine] if initial else 0, load)
    )
    before, work = "░█" if screen.can_show("░█") else ".#"
    bar = screen.style(work * (full - busy), "cyan" if load == makespan else "blue")
    return before * busy + bar + " " * (width - full)


def _names(plan: Plan, machine: int, width: int) -> str:
    """Enough of a machine's jobs to fill `width`: their names, or else their durations."""
    jobs = plan.jobs
    own = np.flatnonzero(plan.schedule.assignment == machine)[:width].tolist()
    if jobs.names:
        return ", ".join(jobs.names[job][:width] for job in own)
    return " + ".join(jobs.notation.show(jobs.durations.item(job)) for job in own)
