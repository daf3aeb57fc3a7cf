"""The flag of each rule, and how its text becomes the library's argument.

This table is all that the commands know of the rules. Click stores each flag under the library's
keyword, so --pin-column is `flags["pinned"]`.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import click

from makespan.cli import rule_values as read
from makespan.cli.previous import read_previous
from makespan.cli.reading import Command, Flags, options
from makespan.cli.rule_values import Reading
from makespan.model.errors import InputError
from makespan.plans.plan import Rules


class RuleFlag(NamedTuple):
    """One flag.

    Attributes:
        argument: The library's keyword.
        usage: The flag, and what follows it unless it is a switch.
        help: For --help.
        read: Gives the argument from what was typed.
        columns: Gives the columns that were named, which then hold neither names nor durations.
        noun: What `check` calls the rule. It takes the flags that have one.
        settings: Further arguments of `click.option`.
    """

    argument: str
    usage: str
    help: str
    read: Callable[[Any, Reading], Any] = lambda value, _: value
    columns: Callable[[Any], Iterable[str]] = lambda _: ()
    noun: str | None = None
    settings: dict[str, Any] | None = None

    def option(self) -> Callable[[Command], Command]:
        name, _, metavar = self.usage.partition(" ")
        form: dict[str, Any] = {"metavar": metavar} if metavar else {"is_flag": True}
        form |= self.settings or {}
        return click.option(name, self.argument, default=None, help=self.help, **form)


def _itself(column: str) -> list[str]:
    return [column]


def _once(_context: Any, option: click.Parameter, values: tuple[str, ...]) -> str | None:
    if len(values) > 1:
        raise InputError(f"{option.opts[0]} can be given only once")
    return values[0] if values else None


_WHOLE = {"type": int}
_REPEATABLE = {"multiple": True, "callback": lambda _context, _option, values: values or None}
# Where a user may expect a second flag to add to the first, which Click would silently drop.
_ONCE = {"multiple": True, "callback": _once}

_FLAGS = (
    RuleFlag(
        "deadline", "--deadline DURATION", "In place of -m: use the fewest machines.", read.deadline
    ),
    RuleFlag("speeds", "--speeds A,B,...", "How fast each machine is.", read.speeds),
    RuleFlag(
        "initial_loads",
        "--initial-loads A,B,...",
        "The work that each machine has now, at speed 1.",
        read.initial_loads,
    ),
    RuleFlag("max_jobs", "--max-jobs N", "At most N jobs on a machine.", settings=_WHOLE),
    RuleFlag("equal_counts", "--equal-counts", "Job counts differ by 0 or 1."),
    RuleFlag("contiguous", "--contiguous", "Cut the jobs into runs, in order."),
    RuleFlag(
        "resources",
        "--resource COLUMN=CAPACITY",
        "A machine's jobs use at most this much, as in memory=80G. Give one capacity, or one for "
        "each machine. Repeatable.",
        read.resources,
        lambda texts: [read.sides(text, "--resource")[0] for text in texts],
        "resources",
        _REPEATABLE,
    ),
    RuleFlag(
        "pinned",
        "--pin-column COLUMN",
        "Holds the machine of some jobs, from 1.",
        lambda column, reading: reading.column(column).machines(),
        _itself,
        "pins",
    ),
    RuleFlag(
        "eligible",
        "--eligible-column COLUMN",
        "Holds the machines that a job may go to, as in 1,3,5-8.",
        lambda column, reading: reading.column(column).machine_sets(),
        _itself,
        "eligible machines",
        _ONCE,
    ),
    RuleFlag(
        "together",
        "--group-column COLUMN",
        "Jobs with one value share a machine.",
        lambda column, reading: reading.column(column).groups(),
        _itself,
        "groups",
    ),
    RuleFlag(
        "apart",
        "--apart-column COLUMN",
        "Jobs with one value go to different machines.",
        lambda column, reading: reading.column(column).groups(),
        _itself,
        "groups to keep apart",
        _ONCE,
    ),
    RuleFlag(
        "setups",
        "--setup COLUMN=COST_COLUMN",
        "A machine pays the cost once for all its jobs with one value in COLUMN.",
        read.setups,
        lambda text: read.sides(text, "--setup"),
        "setups",
        _ONCE,
    ),
    RuleFlag(
        "previous",
        "--previous PLAN",
        "The plan in force, from which few jobs should move; see also --gap.",
        read_previous,
        noun="previous machines",
    ),
    RuleFlag(
        "move_costs",
        "--move-cost-column COLUMN",
        "Holds what moving each job costs; otherwise 1.",
        read.move_costs,
        _itself,
        "move costs",
    ),
    RuleFlag(
        "max_moves",
        "--max-moves COST",
        "The most that all moves may cost.",
        read.max_moves,
        noun="limit on moves",
    ),
    RuleFlag("level", "--level", "Also even out the machines that do not finish last."),
)
RULE_FLAGS = {rule.argument: rule for rule in _FLAGS}


def rule_options(wanted: Callable[[RuleFlag], object]) -> Callable[[Command], Command]:
    return options(*(rule.option() for rule in _FLAGS if wanted(rule)))


def flag(argument: str) -> str:
    """The flag for one of the library's keywords."""
    if argument in RULE_FLAGS:
        return RULE_FLAGS[argument].usage.split()[0]
    return "-m" if argument == "machines" else "--" + argument.replace("_", "-")


def given(flags: Flags, *keys: str) -> Flags:
    return {key: flags[key] for key in keys if flags.get(key) is not None}


def rule_columns(flags: Flags) -> tuple[str, ...]:
    typed = given(flags, *RULE_FLAGS).items()
    return tuple(column for key, text in typed for column in RULE_FLAGS[key].columns(text))


def read_rules(reading: Reading) -> Rules:
    """The reading's rules, with those that its flags give on top."""
    for argument, text in given(reading.flags, *RULE_FLAGS).items():
        reading.rules[argument] = RULE_FLAGS[argument].read(text, reading)
    return reading.rules
