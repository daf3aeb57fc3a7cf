"""Reads the test cases of a JUnit XML report.

The report is streamed through Expat, which fetches nothing. Entities and default attributes, with
which a small file can grow without limit, are declared in the document type, so that is refused.
"""

from typing import NamedTuple
from xml.parsers import expat

from makespan.model.errors import InputError, shown

_ROOTS = ("testsuites", "testsuite")


class Case(NamedTuple):
    """A ``<testcase>``. `time` is in seconds as written, and empty where the report has none."""

    name: str
    time: str
    line: int


def read_cases(report: bytes | str) -> list[Case]:
    """Every test case, in the report's order, named ``classname::name``. Names may repeat.

    >>> read_cases('<testsuite><testcase classname="a.B" name="c" time="0.5"/></testsuite>')
    [Case(name='a.B::c', time='0.5', line=1)]
    """
    cases = []
    parser = expat.ParserCreate()

    def doctype(_name: str, _system: str | None, _public: str | None, declares: int) -> None:
        if declares:
            raise InputError("its DOCTYPE has declarations, which are unsafe to expand; remove it")

    def root(tag: str, _attributes: dict[str, str]) -> None:
        if tag.rpartition(":")[2] not in _ROOTS:
            raise InputError(f"not JUnit XML: the root is {shown(tag)}, not 'testsuites'")
        parser.StartElementHandler = element

    def element(tag: str, attributes: dict[str, str]) -> None:
        if tag.rpartition(":")[2] == "testcase":
            name = "::".join(filter(None, (attributes.get("classname"), attributes.get("name"))))
            cases.append(Case(name, attributes.get("time", "").strip(), parser.CurrentLineNumber))

    parser.StartDoctypeDeclHandler = doctype
    parser.StartElementHandler = root
    try:
        parser.Parse(report, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two: its encoding
        raise InputError(f"not valid XML: {error}") from None
    return cases
