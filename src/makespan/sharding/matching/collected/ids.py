"""The parts of pytest's test ids, and how other tools spell those ids."""

import re
from itertools import islice

_MOST_DOTS = 8  # in a --junit-prefix; each costs a pass over the tests, and real ones have few
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


def file_of(test: str) -> str:
    """The part of an id that names the file."""
    file, _, _ = test.partition("::")
    return file


def function_of(test: str) -> str:
    """An id without its parameters. Those may hold any text, and a file's name may hold a "["."""
    file, separator, rest = test.partition("::")
    function, _, _ = rest.partition("[")
    return file + separator + function


def group_suffix(names: list[str]) -> str:
    """What pytest-xdist before 3.9 adds to the id of a test in these groups."""
    return "@" + "_".join(names)


def junit_module(file: str) -> str:
    """What pytest's JUnit report calls a file."""
    return file.removesuffix(".py").replace("/", ".")


def junit_name(test: str) -> str:
    """What pytest's JUnit report calls a test. The way back would be ambiguous.

    >>> junit_name("a/b.py::C::d[e]")
    'a.b.C::d[e]'
    """
    file, _, rest = test.partition("::")
    names, bracket, parameters = rest.partition("[")
    parts = [junit_module(file), *filter(None, names.split("::"))]
    name = parts.pop() + bracket + parameters
    if not name.isprintable():
        name = _NOT_IN_XML.sub(_escaped, name)
    classname = ".".join(parts)
    if not classname:
        return name
    return f"{classname}::{name}"


def _escaped(character: re.Match[str]) -> str:
    return f"#x{ord(character.group()):02X}"


def without_junit_prefix(seconds: dict[str, float], names: list[str]) -> dict[str, float]:
    """A report's timings without its --junit-prefix, if they match none of `names` with it.

    The prefix may hold dots itself, so each dot of one entry is tried as its end.
    """
    if not seconds.keys().isdisjoint(names):
        return seconds
    entry = min(seconds, default="")
    dots = re.finditer(r"\.", entry)
    for dot in islice(dots, _MOST_DOTS):
        prefix = entry[: dot.end()]
        if any(prefix + name in seconds for name in names):
            return {name.removeprefix(prefix): time for name, time in seconds.items()}
    return seconds
