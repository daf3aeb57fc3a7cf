"""Shards the tests that an installed package ships, as NetworkX and statsmodels do.

An unsharded run stores the timings. Then four shards run one after the other: for this plugin's
default, for the same without the costs of fixtures, and for both of pytest-split's algorithms.
"""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from makespan.readers.syntax.junit import read_cases
from makespan.sharding.timings.stored import read_entries
from measure import table, timed

SHARDS = 4
CACHING = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
# Every shard lists the modules that were skipped as a whole, by their dotted names.
_MODULE = re.compile(r"\w+(\.\w+)+")
SPLITS = {
    "file": "--makespan-shard={k}/{n}",
    "file, without fixtures": "--makespan-shard={k}/{n} --makespan-durations=tests-only.json",
    "duration_based_chunks": "--splits={n} --group={k}",
    "least_duration": "--splits={n} --group={k} --splitting-algorithm=least_duration",
}


class PytestRun(NamedTuple):
    """One run of pytest, sharded or not."""

    wall: float
    error: float  # of the predicted time, over the time that the tests took
    ran: Counter[str]


def trial(arguments: list[str]) -> bool:
    """Whether this plugin's shards together ran exactly the tests of the unsharded run."""
    tests = ["--pyargs", *arguments]
    rows = []
    is_exact = {}
    with TemporaryDirectory() as folder:
        run_pytest(folder, *tests, "--collect-only")  # fills the bytecode caches
        whole = _run(folder, *tests, "--makespan-store")
        stored = read_entries(Path(folder, ".test_durations"))
        Path(folder, "tests-only.json").write_text(json.dumps(stored.seconds))
        for name, options in SPLITS.items():
            runs = []
            ran: Counter[str] = Counter()
            for number in range(1, SHARDS + 1):
                flags = options.format(k=number, n=SHARDS).split()
                runs.append(_run(folder, *tests, *flags))
                ran += runs[-1].ran
            is_exact[name] = ran == whole.ran
            rows.append([name, *_cells(runs), is_exact[name]])

    fixture_seconds = sum(payment.seconds for payment in stored.payments)
    share = fixture_seconds / sum(stored.seconds.values())
    numbers = [str(number) for number in range(1, SHARDS + 1)]
    table(
        f"Sharding: wall seconds for {whole.ran.total():,} tests, which take {whole.wall:.1f} "
        f"unsharded and spend {share:.0%} of their time in wider-scoped fixtures",
        ["split", *numbers, "slowest", "predictions", "each test once"],
        rows,
    )
    return is_exact["file"]


def _cells(runs: list[PytestRun]) -> list[str]:
    """Each shard's time, the slowest of those, and the errors of the predictions."""
    times = [run.wall for run in runs]
    cells = [f"{time:.1f}" for time in [*times, max(times)]]
    cells.append(" ".join(f"{run.error:+.0%}" for run in runs))
    return cells


def run_pytest(folder: str, *options: str) -> str:
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:randomly", *options]
    done = subprocess.run(command, cwd=folder, env=CACHING, capture_output=True, text=True)
    if done.returncode > 1:  # 1 is a failed test, which has run all the same
        raise SystemExit(done.stdout + done.stderr)
    return done.stdout


def _run(folder: str, *options: str) -> PytestRun:
    report = Path(folder, "report.xml")
    wall, output = timed(lambda: run_pytest(folder, f"--junitxml={report}", *options))
    cases = read_cases(report.read_bytes())
    tests = [case for case in cases if not _MODULE.fullmatch(case.name)]
    actual = sum(float(test.time) for test in tests)
    predicted = re.search(r"(?:tests, predicted|estimated duration:) ([\d.]+)s", output)
    error = 0.0
    if predicted and actual:
        error = float(predicted.group(1)) / actual - 1
    return PytestRun(wall, error, Counter(test.name for test in tests))
