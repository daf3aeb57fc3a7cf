"""Reads the test cases of a JUnit XML report.

The report is streamed through Expat, which fetches nothing. Entities and default attributes, with
which a small file can grow without limit, are declared in the document type, so that is refused.
"""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from makespan.model.errors import InputError, shown

_SUITE_TAGS = ("testsuites", "testsuite")
_STATUS_BY_TAG = {"failure": "failed", "error": "failed", "skipped": "skipped"}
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


@dataclass
class JUnitCases:
    """The cases in the report's order, in columns, as there may be very many.

    A cell is empty where the report does not say. The first three columns are as in `JUnitCase`.
    """

    names: list[str] = field(default_factory=list)
    times: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    classnames: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)  # its own, or that of the nearest suite
    suites: list[JUnitSuite] = field(default_factory=list)  # the innermost
    statuses: list[str] = field(default_factory=list)  # such as "passed", "failed" or "skipped"


class Extent(NamedTuple):
    """A suite with its file, and the positions of all its cases, those of inner suites too."""

    suite: JUnitSuite
    file: str
    cases: range
    depth: int  # how many suites are around it


class JUnitReport(NamedTuple):
    """Cases in the report's order, and each ``<testsuite>`` after those that it holds."""

    cases: JUnitCases
    suites: list[Extent]


def seconds_in(time: str) -> float | None:
    """The value of a `time` attribute, or None if it is no number of seconds.

    >>> seconds_in("1,234.567"), seconds_in("-1")
    (1234.567, None)
    """
    if _GROUPED.fullmatch(time):
        time = time.replace(",", "")
    try:
        value = float(time)
    except ValueError:
        return None
    return value if 0 <= value < math.inf else None


def read_cases(report: bytes | str) -> list[JUnitCase]:
    """Every test case, in the report's order, named ``classname::name``. Names may repeat.

    >>> read_cases('<testsuite><testcase classname="a.B" name="c" time="0.5"/></testsuite>')
    [JUnitCase(name='a.B::c', time='0.5', line=1)]
    """
    cases = read_report(report).cases
    return list(map(JUnitCase, cases.names, cases.times, cases.lines))


def read_report(report: bytes | str) -> JUnitReport:
    """Every test case as `read_cases` gives it, where it belongs, and the suites."""
    parser = expat.ParserCreate()
    builder = _JUnitBuilder(parser)
    try:
        parser.Parse(report, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two: its encoding
        raise InputError(f"not valid XML: {error}") from None
    return JUnitReport(builder.cases, builder.suites)


class _OpenSuite(NamedTuple):
    """A suite whose end tag is still to come."""

    suite: JUnitSuite
    file: str
    first_case: int


class _JUnitBuilder:
    """Collects the cases and suites from the events of a parser."""

    def __init__(self, parser: expat.XMLParserType) -> None:
        self.cases = JUnitCases()
        self._is_in_case = False
        self.suites: list[Extent] = []
        # The outermost stands for the document, so that there always is an innermost.
        self._open = [_OpenSuite(JUnitSuite("", "", 0), file="", first_case=0)]
        self._parser = parser
        parser.StartDoctypeDeclHandler = self._start_doctype
        parser.StartElementHandler = self._start_root
        parser.EndElementHandler = self._end

    def _start_doctype(
        self, _name: str, _system: str | None, _public: str | None, has_declarations: int
    ) -> None:
        if has_declarations:
            raise InputError("its DOCTYPE has declarations, which are unsafe to expand; remove it")

    def _start_root(self, tag: str, attributes: dict[str, str]) -> None:
        _namespace, _, kind = tag.rpartition(":")
        if kind not in _SUITE_TAGS:
            raise InputError(f"not JUnit XML: the root is {shown(tag)}, not 'testsuites'")
        self._parser.StartElementHandler = self._start
        self._start(tag, attributes)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            _namespace, _, tag = tag.rpartition(":")
        if tag == "testcase":
            self._start_case(attributes)
        elif tag in _SUITE_TAGS:
            self._start_suite(attributes)
        elif tag in _STATUS_BY_TAG and self._is_in_case:
            is_expected_failure = attributes.get("type") == "pytest.xfail"
            if not is_expected_failure:
                self.cases.statuses[-1] = _STATUS_BY_TAG[tag]

    def _start_case(self, attributes: dict[str, str]) -> None:
        self._is_in_case = True
        around = self._open[-1]
        classname = attributes.get("classname", "")
        name = attributes.get("name", "")
        cases = self.cases
        if classname and name:
            cases.names.append(f"{classname}::{name}")
        else:
            cases.names.append(classname or name)
        cases.times.append(attributes.get("time", "").strip())
        cases.lines.append(self._parser.CurrentLineNumber)
        cases.classnames.append(classname)
        cases.files.append(attributes.get("file") or attributes.get("filepath") or around.file)
        cases.suites.append(around.suite)
        cases.statuses.append(attributes.get("status", "passed"))

    def _start_suite(self, attributes: dict[str, str]) -> None:
        time = attributes.get("time", "").strip()
        suite = JUnitSuite(attributes.get("name", ""), time, self._parser.CurrentLineNumber)
        file = attributes.get("file") or attributes.get("filepath") or self._open[-1].file
        self._open.append(_OpenSuite(suite, file, len(self.cases.names)))

    def _end(self, tag: str) -> None:
        if ":" in tag:
            _namespace, _, tag = tag.rpartition(":")
        if tag == "testcase":
            self._is_in_case = False
        elif tag in _SUITE_TAGS:
            self._end_suite(tag)

    def _end_suite(self, tag: str) -> None:
        suite, file, first_case = self._open.pop()
        if tag == "testsuite":
            cases = range(first_case, len(self.cases.names))
            self.suites.append(Extent(suite, file, cases, depth=len(self._open)))
            if suite.name == _MOCHA_ROOT and file:
                self._open[-1] = self._open[-1]._replace(file=file)
