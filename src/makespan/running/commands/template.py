"""Turns the user's command and a job's name into the arguments of a process.

A name is data. Without a shell it goes into the arguments as it is. With one it is passed in a
variable, which the command line only refers to, so no name can ever be read as shell syntax.
"""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

JOB_VARIABLE = "MAKESPAN_JOB"
MACHINE_VARIABLE = "MAKESPAN_MACHINE"
_SHELL = "/bin/sh"
_NAME = "{}"
_MACHINE = "{machine}"
_PLACEHOLDER = re.compile(r"\{\}|(?<!\$)\{machine\}")
_FOREIGN_PLACEHOLDER = re.compile(r"(?<!\$)\{(?:[./#%]|//|/\.)\}")
# A placeholder, or whatever changes how the shell quotes the text after it.
_SHELL_TOKEN = re.compile(rf"""{_PLACEHOLDER.pattern}|\\[^{{]?|\$\(|["'`()]""")
_CLOSERS = {"'": "'", '"': '"', "`": "`", "(": ")", "$(": ")"}


class Invocation(NamedTuple):
    """A process to start: its arguments, and the variables to add to the environment."""

    arguments: list[str]
    variables: dict[str, str]


@dataclass(frozen=True)
class Template:
    """A command with placeholders. With `shell` and no words, each name is a command line."""

    words: Sequence[str]
    shell: bool = False

    @property
    def fixed_program(self) -> str | None:
        """The program that every job starts, if the command names it outright."""
        if self.shell or _PLACEHOLDER.search(self.words[0]):
            return None
        return self.words[0]

    @property
    def foreign_placeholder(self) -> str | None:
        """One of GNU parallel's that the command has. It would be the same text for every job."""
        found = _FOREIGN_PLACEHOLDER.search(" ".join(self.words))
        return found[0] if found else None

    def invocation(self, name: str, machine: int) -> Invocation:
        """What runs the job of this name on this machine.

        >>> Template(["gzip", "-k"]).invocation("a b", 0).arguments
        ['gzip', '-k', 'a b']
        """
        variables = {JOB_VARIABLE: name, MACHINE_VARIABLE: str(machine)}
        if not self.shell:
            return Invocation(self._arguments(name, machine), variables)
        line = self._shell_line(name, f'"${JOB_VARIABLE}"', machine)
        return Invocation([_SHELL, "-c", line], variables)

    def shown(self, name: str, machine: int) -> str:
        """The job's command as a line for a person to read.

        >>> Template(["wc {} >{machine}.txt"], shell=True).shown("a b", 3)
        "wc 'a b' >3.txt"
        """
        if not self.shell:
            return shlex.join(self._arguments(name, machine))
        return self._shell_line(name, shlex.quote(name), machine)

    def _with_name(self) -> list[str]:
        """The words with a place for the name. As with xargs, it comes last if they have none."""
        if any(_NAME in word for word in self.words):
            return list(self.words)
        return [*self.words, _NAME]

    def _arguments(self, name: str, machine: int) -> list[str]:
        values = {_NAME: name, _MACHINE: str(machine)}
        return [_PLACEHOLDER.sub(lambda found: values[found[0]], w) for w in self._with_name()]

    def _shell_line(self, name: str, quoted_name: str, machine: int) -> str:
        if not self.words:
            return name
        quoting = _Quoting()

        def replace(found: re.Match[str]) -> str:
            token = found[0]
            if token == _MACHINE:
                return str(machine)
            if token == _NAME:  # any quotes around it are closed, and opened again after it
                return quoting.open_quote + quoted_name + quoting.open_quote
            quoting.follow(token)
            return token

        return _SHELL_TOKEN.sub(replace, " ".join(self._with_name()))


class _Quoting:
    """Follows the quotes and the command substitutions of a shell's line."""

    def __init__(self) -> None:
        self._open = [""]  # what would close each of them, the innermost last

    @property
    def open_quote(self) -> str:
        """The quote that the text is within now, or nothing."""
        innermost = self._open[-1]
        return innermost if innermost in ("'", '"') else ""

    def follow(self, token: str) -> None:
        innermost = self._open[-1]
        if innermost == "'":
            if token.endswith("'"):  # a backslash means nothing here
                self._open.pop()
        elif token == innermost:
            self._open.pop()
        elif token in ("$(", "`") or (innermost != '"' and token in _CLOSERS):
            self._open.append(_CLOSERS[token])


def objection_to(name: str) -> str | None:
    """Why no command should be given this name, or None if it may."""
    if not name:
        return "is empty"
    try:
        return "has a NUL character" if b"\0" in os.fsencode(name) else None
    except UnicodeEncodeError:
        return "cannot be written in the encoding of this locale"
