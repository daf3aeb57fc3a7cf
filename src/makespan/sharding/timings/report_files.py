"""Finds and reads the reports that paths name, hold or match."""

import glob
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from makespan.model.errors import InputError
from makespan.readers.load import source_name
from makespan.readers.options import Options
from makespan.sharding.timings.reports import TimingReport, read_report


class _FoundFile(NamedTuple):
    is_named: bool  # whether the user gave this very path, and not a folder or pattern
    path: str


def read_reports(paths: Iterable[str], options: Options) -> list[TimingReport]:
    """Read each file once, and leave out those without rows. Remarks go to `options.notes`.

    Folders of reports hold logs and screenshots too, so only a file that is named must be readable.
    """
    reports = []
    errors = []
    files_by_remark: dict[str, list[str]] = defaultdict(list)
    for file in _distinct_files(paths, options.notes):
        own_options = replace(options, counts_hooks=True)  # a copy starts with no notes
        try:
            report = read_report(file.path, own_options)
        except InputError as error:
            if file.is_named:
                raise
            errors.append(str(error))
            continue
        if report.names:
            reports.append(report)
        for remark in own_options.notes:
            files_by_remark[remark].append(source_name(file.path))

    for remark, files in files_by_remark.items():
        subject = files[0]
        if len(files) > 1:
            subject += f" and {len(files) - 1} more"
        options.notes.append(f"{subject}: {remark}")
    if errors:
        note = "left out a file that cannot be read as timings"
        if len(errors) > 1:
            note += f" and {len(errors) - 1} more, the first being"
        options.notes.append(f"{note}: {errors[0]}")
    return reports


def _distinct_files(paths: Iterable[str], notes: list[str]) -> list[_FoundFile]:
    """A file that several paths lead to counts as named if one of them names it."""
    by_real_path: dict[str, _FoundFile] = {}
    for path in sorted(paths):
        files = sorted(_files_at(path))
        if not files:
            notes.append(f"there are no timings at {source_name(path)}")
        for file in files:
            found = _FoundFile(is_named=file == path, path=file)
            real_path = os.path.realpath(file)
            by_real_path[real_path] = max(found, by_real_path.get(real_path, found))
    return list(by_real_path.values())


def _files_at(path: str) -> Iterator[str]:
    """The file itself, those in the folder, or those in all that the pattern matches."""
    matches = [path]
    if not os.path.exists(path):
        matches = glob.glob(path, recursive=True, include_hidden=True)
    for match in matches:
        if os.path.isdir(match):
            yield from _files_below(match)
        elif match == path or os.path.isfile(match):  # what is named may also be a pipe
            yield match


def _files_below(top: str) -> Iterator[str]:
    for folder, _, names in os.walk(top):
        for name in names:
            path = os.path.join(folder, name)
            if os.path.isfile(path):
                yield path
