"""The whole command, from a file to a plan, beside the least that such a command could do.

`make bench ARGS="files --growth"` instead measures time and memory from 10^5 to 10^7 rows, and
`ARGS="files --limits"` how soon a file that is past a limit is refused.
"""

import compileall
import csv
import io
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeAlias
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

import makespan
from measure import Row, side_by_side, table, timed, verdict

Command: TypeAlias = list[str | Path]

MAKESPAN = Path(sys.executable).with_name("makespan")
RENDERS = Path(__file__).parents[2] / "examples/renders.csv"
CHUNK_ROWS = 10**5  # files are written in pieces, since a command inherits our peak memory
BARE_PASS = """
import csv, sys
with open(sys.argv[1], newline="") as source, open(sys.argv[2], "w", newline="") as target:
    rows, writer = csv.reader(source), csv.writer(target)
    writer.writerow(next(rows))
    for row in rows:
        float(row[1])
        writer.writerow(row)
"""
KINDS = {
    "integers": lambda value: f"job-{value},{value}",
    "decimals, 2 places": lambda value: f"job-{value},{value / 100}",
    "floats, 17 digits": lambda value: f"job-{value},{value / 7001}",
    "quoted names, 4 columns": lambda value: f'"job, {value}",{value},team {value % 9},note',
}
# How each line starts, and what it then repeats for 200 MB.
LONG_LINES = {
    "one cell": ("", "a"),
    "one row": ("name,duration\n", "a,"),
    "one list": ("", "1 "),
    "one list in JSON": ("[", "1,"),
}


def main(arguments: list[str]) -> bool:
    compileall.compile_dir(Path(makespan.__file__).parent, quiet=1)  # as an install does
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        jobs = folder / "jobs.csv"
        plan = folder / "plan.csv"
        solve = [MAKESPAN, "solve", jobs, "-m", "1024", "--method", "slack", "-o", plan]
        if "--growth" in arguments:
            table("Growth", ["rows", "time", "peak memory"], growth(solve, jobs))
            return keeps_every_row(jobs, plan)
        if "--limits" in arguments:
            table("Refusals", ["file", "size", "time", "peak memory"], refusals(folder))
            return True
        correct = large_files(solve, jobs, plan)
        small_file()
    return correct


def large_files(solve: Command, jobs: Path, plan: Path) -> bool:
    """Returns whether every plan kept every row."""
    bare = [sys.executable, "-c", BARE_PASS, jobs, jobs.with_name("copy.csv")]
    rows = []
    correct = True
    for kind, line in KINDS.items():
        write_jobs(jobs, 10**6, line)
        rows.append(beside(kind, solve, bare, target=3, rounds=3))
        correct &= keeps_every_row(jobs, plan)
    table("10^6 rows to a CSV plan", ["rows", "makespan", "csv pass", "ratio", "target"], rows)
    return correct


def small_file() -> None:
    solve = [MAKESPAN, "solve", RENDERS, "-m", "4"]
    import_numpy = [sys.executable, "-c", "import numpy"]
    row = beside(RENDERS.name, solve, import_numpy, target=2.5, rounds=15)
    table("A small file", ["file", "makespan", "import numpy", "ratio", "target"], [row])


def growth(command: Command, jobs: Path) -> Iterator[Row]:
    for count in (10**5, 10**6, 10**7):
        write_jobs(jobs, count, KINDS["integers"])
        seconds, peak = timed(partial(run, command))
        yield f"{count:,}", f"{seconds:.2f} s", f"{peak / 1e6:,.0f} MB"


def refusals(folder: Path) -> Iterator[Row]:
    path = folder / "refused"
    for label, (start, repeated) in LONG_LINES.items():
        write_line(path, start, repeated)
        yield refusal(label, path)
    write_wide_sheet(path)
    yield refusal("a row of 3,000,000 cells", path)


def refusal(label: str, path: Path) -> Row:
    command = [MAKESPAN, "solve", path, "-m", "2"]
    seconds, peak = timed(partial(run, command, status=2))
    size = path.stat().st_size
    return label, f"{size:,} bytes", f"{seconds:.2f} s", f"{peak / 1e6:,.0f} MB"


def write_line(path: Path, start: str, repeated: str) -> None:
    megabyte = repeated * (10**6 // len(repeated))
    with path.open("w") as file:
        file.write(start)
        file.writelines([megabyte] * 200)


def write_wide_sheet(path: Path) -> None:
    """A workbook whose only row ends in millions of empty cells."""
    import openpyxl

    book = openpyxl.Workbook()
    plain = io.BytesIO()
    book.active.append(["a", 1])
    book.save(plain)
    empty_cells = b"<c/>" * 3_000_000
    with ZipFile(plain) as parts, ZipFile(path, "w", ZIP_DEFLATED) as copy:
        for name in parts.namelist():
            widened = parts.read(name).replace(b"</row>", empty_cells + b"</row>")
            copy.writestr(name, widened)


def write_jobs(path: Path, count: int, line: Callable[[int], str]) -> None:
    """A CSV file of `count` rows, each of which `line` makes from a random number."""
    generator = np.random.default_rng(0)
    has_four_columns = "team" in line(1)
    with path.open("w") as file:
        file.write("name,duration,team,comment\n" if has_four_columns else "name,duration\n")
        for _ in range(count // CHUNK_ROWS):
            values = generator.integers(1, 10**6, CHUNK_ROWS).tolist()
            file.writelines(line(value) + "\n" for value in values)


def run(command: Command, status: int = 0) -> int:
    """Returns the peak memory in bytes."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, outcome, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(outcome)
    if process.returncode != status:
        raise subprocess.CalledProcessError(process.returncode, command)
    unit = 1 if sys.platform == "darwin" else 1024  # Linux counts in KiB
    return usage.ru_maxrss * unit


def beside(label: str, command: Command, peer: Command, target: float, rounds: int) -> Row:
    ours, theirs = side_by_side(partial(run, command), partial(run, peer), rounds=rounds)
    met = f"{target}: {verdict(ours <= target * theirs)}"
    return [label, f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}", met]


def keeps_every_row(jobs: Path, plan: Path) -> bool:
    """Whether the plan is the file of jobs, with three more columns."""
    with jobs.open(newline="") as given, plan.open(newline="") as planned:
        pairs = zip(csv.reader(given), csv.reader(planned), strict=True)
        return all(row == longer[:-3] for row, longer in pairs)
