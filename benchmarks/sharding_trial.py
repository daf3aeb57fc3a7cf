"""Shards the tests that an installed package ships, as NetworkX does.

An unsharded run stores the timings. Then four shards run one after the other, for this plugin's
default and for both of pytest-split's algorithms.
"""

import os
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from makespan.formats.junit import read_cases
from measure import table, timed

SHARDS = 4
CACHING = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
SPLITS = {
    "file": "--makespan-shard={k}/{n}",
    "duration_based_chunks": "--splits={n} --group={k}",
    "least_duration": "--splits={n} --group={k} --splitting-algorithm=least_duration",
}


def trial(arguments: list[str]) -> bool:
    """Whether this plugin's shards together ran exactly the tests of the unsharded run."""
    tests = ["--pyargs", *arguments]
    rows, exact = [], {}
    with TemporaryDirectory() as folder:
        run_pytest(folder, *tests, "--collect-only")  # fills the bytecode caches
        whole, expected = _run(folder, *tests, "--makespan-store")
        for name, options in SPLITS.items():
            flags = [options.format(k=k, n=SHARDS).split() for k in range(1, SHARDS + 1)]
            times, ran = zip(*(_run(folder, *tests, *shard) for shard in flags), strict=True)
            exact[name] = sum(ran, Counter()) == expected
            rows.append([name, *(f"{t:.1f}" for t in (*times, max(times))), exact[name]])
    table(
        f"Sharding: wall seconds for {expected.total():,} tests, which take {whole:.1f} unsharded",
        ["split", *map(str, range(1, SHARDS + 1)), "slowest", "each test once"],
        rows,
    )
    return exact["file"]


def run_pytest(folder: str, *options: str) -> str:
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:randomly", *options]
    done = subprocess.run(command, cwd=folder, env=CACHING, capture_output=True, text=True)
    if done.returncode > 1:  # 1 is a failed test, which has run all the same
        raise SystemExit(done.stdout + done.stderr)
    return done.stdout


def _run(folder: str, *options: str) -> tuple[float, Counter[str]]:
    """The wall time, and how often each test ran."""
    report = Path(folder, "report.xml")
    seconds, _ = timed(lambda: run_pytest(folder, f"--junitxml={report}", *options))
    names = (case.name for case in read_cases(report.read_bytes()))
    # Every shard lists the modules that were skipped as a whole, without a class name.
    return seconds, Counter(name for name in names if "::" in name)
