"""Writes a plan as a table for a person: a row for each machine, then how good the plan is."""

import textwrap
from collections.abc import Iterator

import numpy as np

from makespan.cells.notation import Notation
from makespan.display.names import cells, shortened
from makespan.display.screen import Screen, aligned
from makespan.display.summary import headline, machines_verdict, moves, verdict
from makespan.model.loads import NumberArray, Stage
from makespan.plans.plan import Plan, as_amount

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
# What a bar is made of: the initial load, the setups and the jobs.
_BLOCKS = ("░", "▒", "█")
_ASCII_BLOCKS = (".", "+", "#")


def plan_table(plan: Plan, screen: Screen) -> Iterator[str]:
    """The text, in pieces that end with a line break."""
    opening = [headline(plan)]
    if plan.file is not None and plan.file.choice:
        opening.append(screen.escape(plan.file.choice))
    yield _wrapped([*opening, ""], screen)
    for line in _machine_lines(plan, screen):
        yield line.rstrip() + "\n"
    yield _wrapped(["", *_results(plan)], screen)


def _wrapped(lines: list[str], screen: Screen) -> str:
    return "".join(textwrap.fill(line, screen.width) + "\n" for line in lines)


def _results(plan: Plan) -> Iterator[str]:
    schedule = plan.schedule
    fewest = machines_verdict(plan)
    if fewest:
        yield f"machines     {plan.machines:,} ({fewest})"
    yield f"makespan     {plan.show(schedule.makespan)} ({verdict(schedule)})"
    yield f"lower bound  {plan.show(schedule.lower_bound)}"
    moved = moves(plan)
    if moved and plan.moved.any():
        yield f"moved ({_MOVED})    {moved}"
    elif moved:
        yield f"moved        {moved}"
    if plan.interrupted:
        yield "cut short by Ctrl-C"
    elif plan.timed_out:
        yield "stopped at the time limit"


def _machine_lines(plan: Plan, screen: Screen) -> Iterator[str]:
    """The heading, and for each machine its figures, its bar and its jobs."""
    listed = _listed_machines(plan)
    columns = [[title, *texts] for title, texts in _columns(plan, listed, screen)]
    rows = list(zip(*columns, strict=True))
    heading, *figures = aligned(rows, ">" * len(columns))

    room = screen.width - cells(heading) - len(_COLUMN_GAP)
    bar_width = min(_MAX_BAR_WIDTH, room // 3)
    names_width = room - bar_width - len(_COLUMN_GAP)
    if names_width >= _MIN_NAMES_WIDTH:
        job_lists = _job_lists(plan, listed, names_width, screen)
    else:
        job_lists = [""] * len(listed)
        bar_width = min(_MAX_BAR_WIDTH, room)

    yield heading
    left_out = plan.machines - len(listed)
    for row, machine in enumerate(listed):
        if left_out and row == _ROWS_AT_EACH_END:
            yield f"    ... {left_out:,} more, by load"[: screen.width]
        bar = _bar(plan, machine, bar_width, screen) if bar_width >= _MIN_BAR_WIDTH else ""
        yield _COLUMN_GAP.join((figures[row], bar, job_lists[row]))


def _listed_machines(plan: Plan) -> list[int]:
    if plan.machines <= _MAX_ROWS:
        return list(range(plan.machines))
    fullest_first: list[int] = np.argsort(-plan.schedule.loads, kind="stable").tolist()
    return fullest_first[:_ROWS_AT_EACH_END] + fullest_first[-_ROWS_AT_EACH_END:]


def _columns(plan: Plan, machines: list[int], screen: Screen) -> Iterator[tuple[str, list[str]]]:
    """Each column's heading, and its cells for these machines."""

    def counts(machine_of: NumberArray) -> list[str]:
        totals = np.bincount(machine_of, minlength=plan.machines)
        return [f"{totals[machine]:,}" for machine in machines]

    def times(per_machine: NumberArray) -> list[str]:
        return [plan.show(per_machine.item(machine)) for machine in machines]

    assignment = plan.schedule.assignment
    yield "machine", [str(machine + 1) for machine in machines]
    if plan.speeds is not None:
        speeds = [as_amount(plan.speeds[machine]) for machine in machines]
        yield "speed", [Notation.PLAIN.show(speed) for speed in speeds]
    yield "jobs", counts(assignment)
    if plan.has_previous:
        yield "moved in", counts(assignment[plan.moved])
    if Stage.INITIAL_LOAD in plan.stages:
        yield "initial", times(plan.timeline.initial)
    if Stage.SETUPS in plan.stages:
        yield "setups", times(plan.timeline.set_up - plan.timeline.initial)
    yield "load", times(plan.schedule.loads)
    for usage in plan.usages():
        [heading] = shortened([screen.escape(usage.name)], [_MAX_HEADING_WIDTH])
        yield heading, [usage.text(machine) for machine in machines]


def _bar(plan: Plan, machine: int, width: int, screen: Screen) -> str:
    makespan = plan.schedule.makespan
    load = plan.schedule.loads.item(machine)

    def position(time: float) -> int:
        return round(width * (time / makespan)) if makespan else 0

    initial_end = setups_end = 0
    if plan.stages:  # otherwise, spare the timeline's cost
        initial_end = position(plan.timeline.initial.item(machine))
        setups_end = position(plan.timeline.set_up.item(machine))
    end = position(load)
    blocks = _BLOCKS if screen.can_show("".join(_BLOCKS)) else _ASCII_BLOCKS
    initial_block, setup_block, job_block = blocks
    initial = initial_block * initial_end
    setups = setup_block * (setups_end - initial_end)
    colour = "cyan" if load == makespan else "blue"
    jobs = screen.style(job_block * (end - setups_end), colour)
    return initial + setups + jobs + " " * (width - end)


def _job_lists(plan: Plan, machines: list[int], width: int, screen: Screen) -> list[str]:
    """For each machine, the jobs that fit in `width`: their names, or else their durations."""
    separator = ", " if plan.names else " + "
    more = separator + "..."
    jobs_of = [_moved_first(plan, machine) for machine in machines]

    # Only a row's first name is ever shortened, and it leaves room to say that more follow.
    firsts = []
    rooms = []
    for jobs in jobs_of:
        firsts.append(_job_label(plan, jobs.item(0), screen) if len(jobs) else "")
        rooms.append(width - len(more) if len(jobs) > 1 else width)
    lists = []
    for text, jobs in zip(shortened(firsts, rooms), jobs_of, strict=True):
        for position in range(1, len(jobs)):
            longer = text + separator + _job_label(plan, jobs.item(position), screen)
            is_last = position == len(jobs) - 1
            room = width if is_last else width - len(more)
            if cells(longer) > room:
                text += more
                break
            text = longer
        lists.append(text)
    return lists


def _moved_first(plan: Plan, machine: int) -> NumberArray:
    jobs = np.flatnonzero(plan.schedule.assignment == machine)
    has_moved = plan.moved[jobs]
    return np.concatenate((jobs[has_moved], jobs[~has_moved]))


def _job_label(plan: Plan, job: int, screen: Screen) -> str:
    if plan.names:
        name = str(plan.names[job])
    else:
        duration = plan.durations.item(job)
        name = plan.show(duration)
    mark = _MOVED if plan.moved[job] else ""
    return screen.escape(name) + mark
