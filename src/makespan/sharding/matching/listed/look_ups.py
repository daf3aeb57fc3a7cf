"""Matches rows to listed names by plain look-ups, which is many times as quick as the `matcher`.

Throughout, `numbers` gives the number of each listed name.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np

from makespan.readers.table import Table
from makespan.sharding.matching.listed.addresses import common_folder, folders
from makespan.sharding.matching.listed.matcher import RowMatch
from makespan.sharding.matching.listed.name_index import Evidence
from makespan.sharding.matching.listed.row_totals import NO_NAME
from makespan.sharding.timings.reports import TimingReport, normalised
from makespan.sharding.weights import Integers, where_true

# A shorter report is left to the matcher, which weighs more evidence.
_MANY_ROWS = 1000
_SAMPLE_ROWS = 100  # only about so many rows are looked at to choose the root folder
# Each of these shows that a listed name may be a test, and not a whole file.
_WITHIN_A_FILE = re.compile(r"::|#|[\])0-9]$", re.MULTILINE)


def without_root(report: TimingReport, numbers: dict[str, int]) -> TimingReport:
    """The report without a leading folder that the listed names do not have.

    That is the folder whose removal makes listed names of most rows, or of their files.
    """
    if len(report.names) < _MANY_ROWS:
        return report
    root = _root(report.names, numbers)
    if not root and "file" in report.details:
        root = _root(report.details["file"], numbers)
    if not root:
        return report
    names = [name.removeprefix(root) for name in report.names]
    details = {}
    for heading, cells in report.details.items():
        details[heading] = [cell.removeprefix(root) for cell in cells]
    return replace(report, names=names, details=details, tests=_without_root_of_tests(report, root))


def _without_root_of_tests(report: TimingReport, root: str) -> Table | None:
    if report.tests is None:
        return None
    names, *others = report.tests.columns
    shortened = [name.removeprefix(root) for name in normalised(names)]
    return replace(report.tests, columns=[shortened, *others])


def _root(cells: list[str], numbers: dict[str, int]) -> str:
    sample = cells[:: len(cells) // _SAMPLE_ROWS]

    def listed_without(root: str) -> int:
        return sum(cell.removeprefix(root) in numbers for cell in sample)

    return max(folders(common_folder(cells)), key=listed_without)


def exact_names(report: TimingReport, numbers: dict[str, int]) -> Integers:
    """For each row, the listed name that is that very row, or `NO_NAME`."""
    found = _look_up(report.names, numbers)
    if "class" not in report.details:
        return found

    classes = report.details["class"]
    rows = where_true(found == NO_NAME)
    prefixes = _listed_prefixes(report, rows, numbers)
    if prefixes:
        respelled = []
        for row in rows:
            test = report.names[row].removeprefix(classes[row] + "::")
            prefix = prefixes.get(classes[row])
            respelled.append(report.names[row] if prefix is None else prefix + test)
        found[rows] = _look_up(respelled, numbers)
    return found


def _listed_prefixes(
    report: TimingReport, rows: list[int], numbers: dict[str, int]
) -> dict[str, str]:
    """The prefix that the list puts before the test names of each class.

    Only a class's first and last row are tried. If neither is listed, the class is left out.
    """
    classes = report.details["class"]
    first_rows = {classes[row]: row for row in reversed(rows)}
    last_rows = {classes[row]: row for row in rows}
    is_long = len(classes) >= _MANY_ROWS
    prefixes = {}
    for row in sorted({*first_rows.values(), *last_rows.values()}):
        test = report.names[row].removeprefix(classes[row] + "::")
        for prefix in _prefixes(classes[row], is_long):
            if prefix + test in numbers:
                prefixes[classes[row]] = prefix
                break
    return prefixes


def _prefixes(class_name: str, is_long: bool) -> Iterator[str]:
    """How a listed test of this class may start: as nextest, Maven and pytest have it."""
    if not class_name:
        return
    yield class_name + " "
    if not is_long:  # the matcher knows the others
        return
    yield class_name + "#"
    yield class_name + "."
    parts = class_name.split(".")
    for file_parts in range(len(parts), 0, -1):
        file = "/".join(parts[:file_parts]) + ".py"
        yield "::".join([file, *parts[file_parts:], ""])


def matches_by_file(
    reports: list[TimingReport], numbers: dict[str, int]
) -> list[dict[int, RowMatch]] | None:
    """For each report, the rows whose file is listed, or None if the matcher has to decide.

    A look-up is enough where only files are listed, and every report spells the files of its rows
    as the list does. Short reports are left to the matcher.
    """
    if sum(len(report.names) for report in reports) < _MANY_ROWS:
        return None
    if not all(map(_names_every_file, reports)) or _WITHIN_A_FILE.search("\n".join(numbers)):
        return None
    matches = [_rows_of_listed_files(report, numbers) for report in reports]
    return matches if all(matches) else None


def _names_every_file(report: TimingReport) -> bool:
    has_rows_within_files = report.tests is None
    return has_rows_within_files and "file" in report.details and all(report.details["file"])


def _rows_of_listed_files(report: TimingReport, numbers: dict[str, int]) -> dict[int, RowMatch]:
    matches = {}
    for row, file in enumerate(report.details["file"]):
        number = numbers.get(file)
        if number is not None:
            # Whether a row's name starts with its file may differ from report to report.
            test = report.names[row].removeprefix(file + "::")
            matches[row] = RowMatch((number,), Evidence.PLACE, test)
    return matches


def _look_up(cells: list[str], numbers: dict[str, int]) -> Integers:
    found = map(numbers.get, cells, repeat(NO_NAME))  # quicker than a comprehension
    return np.fromiter(found, np.int64)
