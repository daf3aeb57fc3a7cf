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


class Run(NamedTuple):
    wall: float
    error: float  # of the predicted time, over the time that the tests took
    ran: Counter[str]


def trial(arguments: list[str]) -> bool:
    """Whether this plugin's shards together ran exactly the tests of the unsharded run."""
    tests = ["--pyargs", *arguments]
    rows, exact = [], {}
    with TemporaryDirectory() as folder:
        run_pytest(folder, *tests, "--collect-only")  # fills the bytecode caches
        whole = _run(folder, *tests, "--makespan-store")
        stored = read_entries(Path(folder, ".test_durations"))
        Path(folder, "tests-only.json").write_text(json.dumps(stored.seconds))
        for name, options in SPLITS.items():
            flags = [options.format(k=k, n=SHARDS).split() for k in range(1, SHARDS + 1)]
            times, errors, ran = zip(*(_run(folder, *tests, *f) for f in flags), strict=True)
            exact[name] = sum(ran, Counter()) == whole.ran
            seconds = (f"{time:.1f}" for time in (*times, max(times)))
            rows.append([name, *seconds, " ".join(f"{e:+.0%}" for e in errors), exact[name]])
    share = sum(payment.seconds for payment in stored.payments) / sum(stored.seconds.values())
    table(
        f"Sharding: wall seconds for {whole.ran.total():,} tests, which take {whole.wall:.1f} "
        f"unsharded and spend {share:.0%} of their time in wider-scoped fixtures",
        ["split", *map(str, range(1, SHARDS + 1)), "slowest", "predictions", "each test once"],
        rows,
    )
    return exact["file"]


def run_pytest(folder: str, *options: str) -> str:
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:randomly", *options]
    done = subprocess.run(command, cwd=folder, env=CACHING, capture_output=True, text=True)
    if done.returncode > 1:  # 1 is a failed test, which has run all the same
        raise SystemExit(done.stdout + done.stderr)
    return done.stdout


def _run(folder: str, *options: str) -> Run:
    report = Path(folder, "report.xml")
    wall, output = timed(lambda: run_pytest(folder, f"--junitxml={report}", *options))
    cases = [case for case in read_cases(report.read_bytes()) if not _MODULE.fullmatch(case.name)]
    predicted = re.search(r"(?:tests, predicted|estimated duration:) ([\d.]+)s", output)
    actual = sum(float(case.time) for case in cases)
    error = float(predicted[1]) / actual - 1 if predicted and actual else 0
    return Run(wall, error, Counter(case.name for case in cases))
