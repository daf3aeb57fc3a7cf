"""`makespan shard` on 100,000 names, beside `makespan solve --only` on a CSV of those names."""

import json
import random
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import side_by_side, table, verdict
from sharding_trial import CACHING

COMMAND = [sys.executable, "-c", "from _makespan_launcher import main; main()"]
NAMES = [f"src/part{n // 200}/case{n}.test.ts" for n in range(100_000)]
TARGET = 1.5  # over solve
JUNIT_TARGET = 3  # over JSON


def command_cost() -> bool:
    """Whether 99% of the names matched a timing each time, since the rest are new."""
    with TemporaryDirectory() as folder:
        files = _write_timings(Path(folder))
        listed = "\n".join(NAMES).encode()
        notes = {}

        def run(line: str) -> None:
            done = subprocess.run(
                COMMAND + line.split(), input=listed, cwd=folder, env=CACHING, capture_output=True
            )
            done.check_returncode()
            notes[line] = done.stderr

        lines = [f"shard 2/16 --timings {file}" for file in files.values()]
        calls = [partial(run, line) for line in ["solve all.csv -m 16 --only 2", *lines]]
        solve, *seconds = side_by_side(*calls, rounds=3)

    rows = []
    json_seconds = seconds[list(files).index("JSON")]
    for name, time in zip(files, seconds, strict=True):
        over_solve = time / solve
        over_json = time / json_seconds
        is_met = over_solve <= TARGET
        if name == "JUnit XML":
            is_met = over_json <= JUNIT_TARGET
        rows.append([name, f"{time:.2f}", f"{over_solve:.2f}", f"{over_json:.2f}", verdict(is_met)])
    table(
        f"Sharding: `makespan shard` on 100,000 names, where `solve` takes {solve:.2f} s",
        ["timings", "seconds", "over solve", "over JSON", "target"],
        rows,
    )
    return all(b"99,000 of 100,000 names matched" in notes[line] for line in lines)


def _write_timings(folder: Path) -> dict[str, str]:
    rng = random.Random(0)
    times = {name: round(rng.lognormvariate(-1, 1.5), 3) for name in NAMES}
    known = dict(rng.sample(list(times.items()), 99_000))

    def csv(rows: dict[str, float], root: str = "") -> str:
        return "name,seconds\n" + "".join(f"{root}{name},{time}\n" for name, time in rows.items())

    cases = (f'<testcase name="a" file="{name}" time="{time}"/>\n' for name, time in known.items())
    (folder / "all.csv").write_text(csv(times))
    files = {
        "CSV": ("same.csv", csv(known)),
        "CSV from another checkout": ("other.csv", csv(known, "/home/ci/shop/")),
        "JSON": ("times.json", json.dumps(known)),
        "JUnit XML": ("report.xml", f"<testsuite>{''.join(cases)}</testsuite>"),
    }
    for file, text in files.values():
        (folder / file).write_text(text)
    return {name: file for name, (file, _) in files.items()}
