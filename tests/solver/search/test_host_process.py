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


CTRL_C_IN_THE_IMPORT = """
import random, signal, sys
import makespan

class Finder:
    def find_spec(self, name, *_):
        if name == "highspy":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt as error:  # as the extension module's own start does
                raise ImportError("initialization failed") from error

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Finder())
jobs = [random.Random(job).randrange(2**50) for job in range(150)]
try:
    makespan.solve(jobs, 15, method="exact", time_limit=20)
except makespan.Interrupted as stop:
    print(stop.schedule.makespan >= sum(jobs) / 15, "highspy" in sys.modules)
"""


def test_ctrl_c_while_highs_is_imported_ends_the_search_and_leaves_highs_loaded():
    done = run(CTRL_C_IN_THE_IMPORT)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True True\n", "")
