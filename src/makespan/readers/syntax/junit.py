"""Reads the test cases of a JUnit XML report.

The report is streamed through Expat, which fetches nothing. Entities and default attributes, with
which a small file can grow without limit, are declared in the document type, so that is refused.
"""

import math
import re
from typing import NamedTuple
from xml.parsers import expat

from makespan.model.errors import InputError, shown

_ROOTS = ("testsuites", "testsuite")
_MOCHA_ROOT = "Root Suite"  # under Cypress, it alone names the file of the suites that follow it
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+\.\d+")  # as Maven Surefire writes 1,234.567


class JUnitCase(NamedTuple):
    """A ``<testcase>``. `time` is in seconds as written, and empty where the report has none."""

    name: str
    time: str
    line: int


class JUnitSuite(NamedTuple):
    """A ``<testsuite>``. Its `time` includes hooks that the times of its cases may leave out."""

    name: str
    time: str
    line: int


class CaseOrigin(NamedTuple):
    """Where a case belongs. Each part is empty where the report does not say."""

    classname: str
    file: str  # the case's own, or else that of the nearest suite around it
    suite: JUnitSuite  # the innermost


class Extent(NamedTuple):
    """A suite with its file, and the positions of all its cases, those of inner suites too."""

    suite: JUnitSuite
    file: str
    cases: range
    depth: int  # how many suites are around it


class JUnitReport(NamedTuple):
    """Cases in the report's order, and each ``<testsuite>`` after those that it holds."""

    cases: list[tuple[JUnitCase, CaseOrigin]]
    suites: list[Extent]


def seconds_in(time: str) -> float | None:
    """The value of a `time` attribute, or None if it is no number of seconds.

    >>> seconds_in("1,234.567"), seconds_in("-1")
    (1234.567, None)
    """
    try:
        value = float(time.replace(",", "") if _GROUPED.fullmatch(time) else time)
    except ValueError:
        return None
    return value if 0 <= value < math.inf else None


def read_cases(report: bytes | str) -> list[JUnitCase]:
    """Every test case, in the report's order, named ``classname::name``. Names may repeat.

    >>> read_cases('<testsuite><testcase classname="a.B" name="c" time="0.5"/></testsuite>')
    [JUnitCase(name='a.B::c', time='0.5', line=1)]
    """
    return [case for case, _ in read_report(report).cases]


def read_report(report: bytes | str) -> JUnitReport:
    """Every test case as `read_cases` gives it, where it belongs, and the suites."""
    cases: list[tuple[JUnitCase, CaseOrigin]] = []
    suites: list[Extent] = []
    around = [
        (JUnitSuite("", "", 0), "", 0)
    ]  # the open suites, each with its file and its first case
    parser = expat.ParserCreate()

    def doctype(_name: str, _system: str | None, _public: str | None, declares: int) -> None:
        if declares:
            raise InputError("its DOCTYPE has declarations, which are unsafe to expand; remove it")

    def root(tag: str, attributes: dict[str, str]) -> None:
        if tag.rpartition(":")[2] not in _ROOTS:
            raise InputError(f"not JUnit XML: the root is {shown(tag)}, not 'testsuites'")
        parser.StartElementHandler = start
        start(tag, attributes)

    def start(tag: str, attributes: dict[str, str]) -> None:
        kind = tag.rpartition(":")[2]
        if kind != "testcase" and kind not in _ROOTS:
            return
        name, time = attributes.get("name", ""), attributes.get("time", "").strip()
        file = attributes.get("file") or attributes.get("filepath") or around[-1][1]
        if kind == "testcase":
            classname = attributes.get("classname", "")
            case = JUnitCase(
                "::".join(filter(None, (classname, name))), time, parser.CurrentLineNumber
            )
            cases.append((case, CaseOrigin(classname, file, around[-1][0])))
        else:
            around.append((JUnitSuite(name, time, parser.CurrentLineNumber), file, len(cases)))

    def end(tag: str) -> None:
        if (kind := tag.rpartition(":")[2]) not in _ROOTS:
            return
        suite, file, first = around.pop()
        if kind == "testsuite":
            suites.append(Extent(suite, file, range(first, len(cases)), len(around)))
            if suite.name == _MOCHA_ROOT and file:
                around[-1] = around[-1][0], file, around[-1][2]

    parser.StartDoctypeDeclHandler = doctype
    parser.StartElementHandler = root
    parser.EndElementHandler = end
    try:
        parser.Parse(report, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two: its encoding
        raise InputError(f"not valid XML: {error}") from None
    return JUnitReport(cases, suites)
