"""A job's name reaches its command whole, and is never read as shell syntax."""

import os
import subprocess

import pytest

from makespan.running.commands.template import Template

NAMES = [
    "a  b",
    "it's",
    '"',
    "$(touch hacked)",
    "`touch hacked`",
    "{} {machine}",
    "\\",
    "*",
    "a\nb",
]


@pytest.mark.parametrize(
    "line",
    [
        "printf %s {}",
        "printf %s",
        'printf %s "{}"',
        "printf %s '{}'",
        'printf %s "$(printf %s {})"',
        'printf %s "$( (printf %s "{}") )"',
        ": \\' \"'\" '\\'; printf %s {}",
    ],
)
def test_in_a_shell_whatever_the_quotes_around_it(line):
    template = Template([line], shell=True)
    for name in NAMES:
        arguments, variables = template.invocation(name, 0)
        assert subprocess.check_output(arguments, env=os.environ | variables).decode() == name
        assert subprocess.check_output(template.shown(name, 0), shell=True).decode() == name
    assert not os.path.exists("hacked")


@pytest.mark.parametrize("name", NAMES)
def test_without_a_shell_it_is_one_argument(name):
    arguments, _ = Template(["x", "--in={}.wav", "{machine}", "{}"]).invocation(name, 3)
    assert arguments == ["x", f"--in={name}.wav", "3", name]


def test_a_variable_of_the_shell_is_no_placeholder():
    assert Template(["echo ${machine} {}"], shell=True).shown("a", 1) == "echo ${machine} a"


def test_with_no_command_the_name_is_the_line():
    assert Template([], shell=True).invocation("echo {}", 0).arguments[1:] == ["-c", "echo {}"]
