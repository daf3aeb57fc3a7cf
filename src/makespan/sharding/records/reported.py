"""Checks a plan against the reports of the test runner that was to run it.

Rows are matched to names as they are for timings. A name ran if a row belongs to it and to no other
name. It ran twice if two reports in one format have the same test of it. Repeats within one report
are retries or tests of one title, and reports in different formats may describe one run.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from makespan.cells.text import counted
from makespan.sharding.matching.listed.name_index import Evidence
from makespan.sharding.matching.listed.row_totals import NO_NAME, MatchedReport
from makespan.sharding.matching.listed.weighing import match_reports
from makespan.sharding.records.checking import examples
from makespan.sharding.timings.outcomes import UNFINISHED
from makespan.sharding.timings.reports import TimingReport


class _Sighting(NamedTuple):
    """A test in a report. `test` tells it from others of the same listed name."""

    name: int
    test: str


def report_faults(plan: list[list[str]], reports: list[TimingReport]) -> Iterator[str]:
    """The reasons why the reports do not show that each name of the plan ran once."""
    names = sorted(name for part in plan for name in part)
    sightings: Counter[_Sighting] = Counter()
    for report_format in {report.format for report in reports}:
        alike = [report for report in reports if report.format == report_format]
        sightings |= _all_sightings(names, alike)  # keeps the larger count
    seen = {names[sighting.name] for sighting in sightings}
    for shard, part in enumerate(plan, 1):
        absent = [name for name in part if name not in seen]
        if absent:
            yield (
                f"no report shows that shard {shard} ran {len(absent):,} of its "
                f"{counted(len(part), 'name')}: {examples(absent, len(absent))}"
            )
    repeated = sorted({names[sighting.name] for sighting, count in sightings.items() if count > 1})
    if repeated:
        yield (
            f"{counted(len(repeated), 'name')} ran more than once, or some reports are of an "
            f"earlier run: {examples(repeated, len(repeated))}"
        )


def _all_sightings(names: list[str], reports: list[TimingReport]) -> Counter[_Sighting]:
    """How many reports have each test."""
    numbers = {name: number for number, name in enumerate(names)}
    sightings: Counter[_Sighting] = Counter()
    for matched in match_reports(numbers, len(names), reports):
        sightings.update(_sightings(matched, names))

    # Some reports have files or packages as rows, and besides the tests that a list may name.
    seen = {sighting.name for sighting in sightings}
    unseen = {name: number for name, number in numbers.items() if number not in seen}
    if unseen:
        by_test = [report.by_test() for report in reports]
        finer_reports = [report for report in by_test if report is not None]
        for matched in match_reports(unseen, len(names), finer_reports, tests_only=True):
            sightings.update(_sightings(matched, names))
    return sightings


def _sightings(matched: MatchedReport, names: list[str]) -> set[_Sighting]:
    """What one report shows to have run to its end."""
    report = matched.report
    found = set()
    for row, name in enumerate(matched.exact_names.tolist()):
        if name != NO_NAME and report.detail("status", row) != UNFINISHED:
            found.add(_Sighting(name, ""))
    for row, match in matched.matches.items():
        if len(match.names) != 1 or report.detail("status", row) == UNFINISHED:
            continue
        (name,) = match.names
        # Unlike a folder, a Go package does not include those below it, unless it ends in /...
        is_single_package = report.format == "go-test" and not names[name].endswith("...")
        if not (is_single_package and match.evidence is Evidence.FOLDER):
            found.add(_Sighting(name, match.test))
    return found
