"""The driver is the only part of the solver that reads the clock."""

import re
from pathlib import Path

import makespan.solver

SOLVER = Path(makespan.solver.__file__).parent
CLOCKS = re.compile(r"perf_counter|monotonic|process_time|time\.time|from time |datetime")


def test_nothing_else_in_the_solver_reads_the_clock():
    readers = [path.name for path in SOLVER.rglob("*.py") if CLOCKS.search(path.read_text("utf-8"))]
    assert readers == ["driver.py"]
