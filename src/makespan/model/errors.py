"""The errors that makespan raises, and the words that their messages use."""

import reprlib
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

# A value in a message should fit on a line or two.
_MOST_BITS_SHOWN = 256
_MOST_CHARACTERS_SHOWN = 200


class InputError(ValueError):
    """Bad input. The message names the job, row or argument."""


class InfeasibleError(InputError):
    """The rules provably cannot all hold. The message says why."""


class NoPlanError(RuntimeError):
    """Under rules, the search ended with neither a plan nor a proof that none exists."""


class Vocabulary(NamedTuple):
    """How messages refer to things, for a caller such as the command that has its own words."""

    argument: Callable[[str], str]  # from a keyword
    job: Callable[[int], str]  # from an index
    time: Callable[[Any], str]  # from a number in the unit of the durations


VOCABULARY: ContextVar[Vocabulary | None] = ContextVar("vocabulary", default=None)


def term(argument: str, value: object = None) -> str:
    """How a message refers to a keyword argument, with its value if one is given."""
    vocabulary = VOCABULARY.get()
    if vocabulary is None:
        name, separator = argument, "="
    else:
        name, separator = vocabulary.argument(argument), " "
    if value is None:
        return name
    return f"{name}{separator}{value}"


def over_move_budget() -> str:
    """Why there is no plan, where the moves that cannot be avoided already cost too much."""
    return f"the moves that the other rules force cost more than {term('max_moves')}"


def shown(value: object) -> str:
    """A caller's value as it goes into a message: short, and with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > _MOST_BITS_SHOWN:
        return f"a number of {value.bit_length():,} bits"
    brief = reprlib.Repr()
    brief.maxstring = brief.maxother = _MOST_CHARACTERS_SHOWN
    return brief.repr(value)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """The count with its noun, as in "1 job" or "1,200 jobs"."""
    if count == 1:
        return f"{count:,} {noun}"
    if plural is None:
        plural = noun + "s"
    return f"{count:,} {plural}"


def defect(what: str) -> RuntimeError:
    """The error for a result that failed its last check, and so must not be handed out."""
    return RuntimeError(f"a defect in makespan: {what}; please report it with the input")
