"""The solver lives in somebody else's process, and must not take it down."""

import subprocess
import sys

import pytest

SOLVING_AT_EXIT = """
import random, threading, time
import makespan

jobs = [random.Random(job).randrange(2**{bits}, 2**({bits} + 1)) for job in range({jobs})]
started = threading.Event()

def report(_):
    started.set()

def solve():
    while True:
        makespan.solve(jobs, {machines}, method="exact", threads=2, progress=report)

for _ in range(2):
    threading.Thread(target=solve, daemon=True).start()
started.wait()
time.sleep(0.4)
"""

WITHOUT_HIGHS = """
import random, sys
import makespan

sys.modules["highspy"] = None
jobs = [random.Random(job).randrange(2**50) for job in range(150)]
print(makespan.solve(jobs, 15, time_limit=0.5).makespan >= sum(jobs) / 15)
"""


def run(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(("jobs", "machines", "bits"), [(150, 15, 50), (900, 350, 30)])
def test_exit_while_daemon_threads_are_solving(jobs, machines, bits):
    done = run(SOLVING_AT_EXIT.format(jobs=jobs, machines=machines, bits=bits))
    assert (done.returncode, done.stderr) == (0, "")


def test_search_goes_on_with_a_warning_where_highs_cannot_load():
    done = run(WITHOUT_HIGHS)
    assert (done.returncode, done.stdout) == (0, "True\n")
    assert done.stderr.count("RuntimeWarning: HiGHS cannot be loaded") == 1
