"""Writes a plan as a table for a person: a row for each machine, then how good the plan is."""

import textwrap
from collections.abc import Callable, Iterator

import numpy as np

from makespan.cells.notation import Notation
from makespan.display.names import cells, shortened
from makespan.display.screen import Screen, aligned
from makespan.display.summary import headline, machines_verdict, moves, verdict
from makespan.plans.plan import Plan

# Beyond this the table would not fit one screen, so it lists only the fullest and the emptiest.
_MAX_ROWS = 24
_ROWS_AT_EACH_END = 8
# In terminal cells. A wider bar would take room from the names, and narrower columns say nothing.
_MAX_BAR_WIDTH = 24
_MIN_BAR_WIDTH = 3
_MIN_NAMES_WIDTH = 12
_MAX_HEADING_WIDTH = 20
_COLUMN_GAP = "  "
_MOVED = "*"


def plan_table(plan: Plan, screen: Screen) -> Iterator[str]:
    schedule, show = plan.schedule, plan.jobs.notation.show
    results = [
        f"makespan     {show(schedule.makespan)} ({verdict(schedule)})",
        f"lower bound  {show(schedule.lower_bound)}",
    ]
    if fewest := machines_verdict(plan):
        results.insert(0, f"machines     {plan.machines:,} ({fewest})")
    if moved := moves(plan):
        results.append(f"moved{f' ({_MOVED})' * bool(plan.moved.any()):8}{moved}")
    if plan.interrupted:
        results.append("cut short by Ctrl-C")
    elif plan.timed_out:
        results.append("stopped at the time limit")

    def wrapped(*lines: str) -> str:
        return "".join(textwrap.fill(line, screen.width) + "\n" for line in lines)

    choice = [screen.escape(plan.jobs.choice)] if plan.jobs.choice else []
    yield wrapped(headline(plan), *choice, "")
    yield from (line.rstrip() + "\n" for line in _machine_lines(plan, screen))
    yield wrapped("", *results)


def _machine_lines(plan: Plan, screen: Screen) -> Iterator[str]:
    loads = plan.schedule.loads
    listed = list(range(plan.machines))
    if plan.machines > _MAX_ROWS:
        fullest_first = np.argsort(-loads, kind="stable").tolist()
        listed = fullest_first[:_ROWS_AT_EACH_END] + fullest_first[-_ROWS_AT_EACH_END:]
    columns = [[title, *map(cell, listed)] for title, cell in _columns(plan, screen)]
    heading, *lines = aligned(list(zip(*columns, strict=True)), ">" * len(columns))
    room = screen.width - cells(heading) - len(_COLUMN_GAP)
    bar_width = min(_MAX_BAR_WIDTH, room // 3)
    names_width = room - bar_width - len(_COLUMN_GAP)
    if names_width >= _MIN_NAMES_WIDTH:
        job_lists = _job_lists(plan, listed, names_width, screen)
    else:
        bar_width, job_lists = min(_MAX_BAR_WIDTH, room), [""] * len(listed)
    yield heading
    for position, (machine, line, jobs) in enumerate(zip(listed, lines, job_lists, strict=True)):
        if position == _ROWS_AT_EACH_END and len(listed) < plan.machines:
            yield f"    ... {plan.machines - len(listed):,} more, by load"[: screen.width]
        bar = _bar(plan, machine, bar_width, screen) if bar_width >= _MIN_BAR_WIDTH else ""
        yield _COLUMN_GAP.join((line, bar, jobs))


def _columns(plan: Plan, screen: Screen) -> Iterator[tuple[str, Callable[[int], str]]]:
    """Each column's heading, and what gives its cell for a machine."""
    rules, assignment, show = plan.rules, plan.schedule.assignment, plan.jobs.notation.show
    counts = np.bincount(assignment, minlength=plan.machines)
    yield "machine", lambda k: str(k + 1)
    if "speeds" in rules:
        yield "speed", lambda k: Notation.PLAIN.show(rules["speeds"][k])
    yield "jobs", lambda k: f"{counts[k]:,}"
    if "previous" in rules:
        arrivals = np.bincount(assignment[plan.moved], minlength=plan.machines)
        yield "moved in", lambda k: f"{arrivals[k]:,}"
    if "initial_loads" in rules:
        yield "initial", lambda k: show(plan.timeline.initial.item(k))
    if "setups" in rules:
        setups = plan.timeline.set_up - plan.timeline.initial
        yield "setups", lambda k: show(setups.item(k))
    yield "load", lambda k: show(plan.schedule.loads.item(k))
    for usage in plan.usages():
        yield shortened([screen.escape(usage.name)], [_MAX_HEADING_WIDTH])[0], usage.text


def _bar(plan: Plan, machine: int, width: int, screen: Screen) -> str:
    makespan, load = plan.schedule.makespan, plan.schedule.loads.item(machine)
    stages = [0, 0]
    if plan.rules.keys() & {"initial_loads", "setups"}:  # otherwise, spare the timeline's cost
        stages = [plan.timeline.initial.item(machine), plan.timeline.set_up.item(machine)]
    busy, set_up, full = (round(width * (time / (makespan or 1))) for time in (*stages, load))
    before, setup, work = "░▒█" if screen.can_show("░▒█") else ".+#"
    bar = screen.style(work * (full - set_up), "cyan" if load == makespan else "blue")
    return before * busy + setup * (set_up - busy) + bar + " " * (width - full)


def _job_lists(plan: Plan, machines: list[int], width: int, screen: Screen) -> list[str]:
    """For each machine, the jobs that fit in `width`: their names, or else their durations.

    Those that have moved come first, and are marked.
    """
    jobs = plan.jobs
    own = [np.flatnonzero(plan.schedule.assignment == machine) for machine in machines]
    own = [indices[np.argsort(~plan.moved[indices], kind="stable")] for indices in own]
    separator = ", " if jobs.names else " + "

    def label(job: int) -> str:
        name = jobs.names[job] if jobs.names else jobs.notation.show(jobs.durations.item(job))
        return screen.escape(name) + _MOVED * bool(plan.moved[job])

    # Only a row's first name is ever shortened, and it leaves room to say that more follow.
    more = separator + "..."
    firsts = shortened(
        [label(indices.item(0)) if len(indices) else "" for indices in own],
        [width - len(more) * (len(indices) > 1) for indices in own],
    )
    lists = []
    for text, indices in zip(firsts, own, strict=True):
        for position in range(1, len(indices)):
            longer = text + separator + label(indices.item(position))
            if cells(longer) + len(more) * (position + 1 < len(indices)) > width:
                text += more
                break
            text = longer
        lists.append(text)
    return lists
