"""Turns the flag that each rule declares into a Click option, and has the rule read what was typed.

Click stores each flag under the library's keyword, so --pin-column is `flags["pinned"]`.
"""

from collections.abc import Callable

import click

from makespan.cli.flag_reader import CommandLine
from makespan.cli.reading import Decorator, Flags, given, options
from makespan.constraints import FLAG_ORDER, FORMS
from makespan.constraints.flags import FlagKind
from makespan.constraints.form import Form
from makespan.constraints.values import Rules, in_force
from makespan.model.errors import InputError


def rule_options(wanted: Callable[[type[Form[object]]], bool]) -> Decorator:
    """The options of the rules that a command wants."""
    return options(*[_option(form) for form in FLAG_ORDER if wanted(form)])


def _option(form: type[Form[object]]) -> Decorator:
    """An option whose value is None where it is not given."""
    declared = form.flag
    names = declared.name, form.argument
    if declared.kind is FlagKind.SWITCH:
        return click.option(*names, is_flag=True, default=None, help=declared.help)
    callbacks = {FlagKind.ONCE: _only_value, FlagKind.REPEATED: _all_values}
    return click.option(
        *names,
        type=int if declared.kind is FlagKind.WHOLE_NUMBER else str,
        multiple=declared.kind in callbacks,
        callback=callbacks.get(declared.kind),
        default=None,
        metavar=declared.metavar,
        help=declared.help,
    )


def _only_value(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> object:
    if len(values) > 1:
        raise InputError(f"{option.opts[0]} can be given only once")
    return values[0] if values else None


def _all_values(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> object:
    return values or None


def flag(argument: str) -> str:
    """The flag for one of the library's keywords."""
    if argument in FORMS:
        return FORMS[argument].flag.name
    if argument == "machines":
        return "-m"
    return "--" + argument.replace("_", "-")


def typed_rules(flags: Flags) -> dict[str, tuple[str, ...]]:
    """What was typed after each use of a rule's flag, by the rule's keyword."""
    typed = {}
    for argument, value in given(flags, *[form.argument for form in FLAG_ORDER]).items():
        typed[argument] = value if isinstance(value, tuple) else (str(value),)
    return typed


def columns_by_rule(flags: Flags) -> dict[str, list[str]]:
    """The columns that each rule's flag names, by the rule's keyword. There may be none."""
    return {
        argument: [column for text in texts for column in FORMS[argument].named_columns(text)]
        for argument, texts in typed_rules(flags).items()
    }


def rule_columns(flags: Flags) -> tuple[str, ...]:
    """All of those columns. They hold neither names nor durations."""
    return tuple(column for columns in columns_by_rule(flags).values() for column in columns)


def read_rules(line: CommandLine) -> Rules:
    """The rules that the line starts with, and those of its flags on top."""
    for argument, texts in typed_rules(line.flags).items():
        line.rules[argument] = FORMS[argument].from_flag(texts, line)
    return in_force(line.rules)
