"""`pytest --makespan-dispatch` beside each of pytest-xdist's modes.

It replays hypha's timings as sleeps, so that six workers need no six cores. `--package NAME` runs
the tests that an installed package ships instead, as NetworkX does.
"""

import argparse
import json
import os
import random
import statistics
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import shared_data
from measure import table, timed, verdict
from sharding_trial import run_pytest

MODES = ["load", "worksteal", "loadscope", "loadfile", "loadgroup"]
OURS = "makespan"
REPLAY_SECONDS = 48
REPLAY_WORKERS = 6
REPLAY_TARGET = 0.85
PACKAGE_TARGET = 1.0

# Notes, on the controller, what ran and how long that took from the end of collection.
_STOPWATCH = """
import json, time

seen = {"tests": []}

def pytest_xdist_node_collection_finished():
    seen["start"] = time.perf_counter()

def pytest_runtest_logreport(report):
    if report.when == "teardown":
        seen["tests"].append(report.nodeid)
        seen["end"] = time.perf_counter()

def pytest_sessionfinish(session):
    if not hasattr(session.config, "workerinput"):
        with open("seen.json", "w") as file:
            json.dump(seen, file)
"""
_MODULE = """
import time, pytest

@pytest.fixture(scope="module", autouse=True)
def resource():
    time.sleep({fixture})
"""


class Replay(NamedTuple):
    """A variant of the replayed suite."""

    fixture: float = 0.0  # the seconds of each module's fixture
    noise: float = 0.0  # the standard deviation of log(actual / stored)
    is_timed: bool = True
    shuffle: int | None = None  # a seed for another order of the files


REPLAYS = {
    "plain": Replay(),
    "fixtures": Replay(fixture=0.2),
    "noisy": Replay(fixture=0.2, noise=0.3),
    "shuffled-1": Replay(shuffle=1),
    "shuffled-2": Replay(shuffle=2),
    "untimed": Replay(is_timed=False),
    "untimed-fixtures": Replay(fixture=0.2, is_timed=False),
}


class Measurement(NamedTuple):
    """One run of pytest. `running` leaves out the start of the workers, and includes planning."""

    running: float
    wall: float
    tests: list[str]


def main(arguments: list[str]) -> bool:
    parser = argparse.ArgumentParser(prog="workers")
    parser.add_argument("--package", nargs="+", help="an installed package, or modules of one")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="for a package")
    parser.add_argument("--replays", nargs="+", choices=REPLAYS, default=list(REPLAYS))
    parser.add_argument("--modes", nargs="+", choices=MODES, default=MODES)
    parser.add_argument("--rounds", type=int, default=1)
    options = parser.parse_args(arguments)
    if options.package:
        return _package(options.package, options.workers, options.modes, options.rounds)
    if not shared_data.available():
        print(f"\nThe replay of a suite {shared_data.MISSING}")
        return True
    are_right = [_replay(name, options.modes, options.rounds) for name in options.replays]
    return all(are_right)


def _replay(name: str, modes: list[str], rounds: int) -> bool:
    replay = REPLAYS[name]
    with TemporaryDirectory() as folder:
        total = _write_replay(Path(folder), replay)
        runs = _compare(folder, [f"-n{REPLAY_WORKERS}"], modes, rounds)
    bound = total / REPLAY_WORKERS
    title = f"hypha as sleeps, {name}, on {REPLAY_WORKERS} workers, with a bound of {bound:.1f} s"
    return _report(title, runs, REPLAY_TARGET if replay.is_timed else None)


def _package(modules: list[str], workers: int, modes: list[str], rounds: int) -> bool:
    options = [f"-n{workers}", "--pyargs", *modules]
    with TemporaryDirectory() as folder:
        run_pytest(folder, *options, "--dist=loadfile", "--makespan-store")
        runs = _compare(folder, options, modes, rounds)
    return _report(f"{' '.join(modules)} on {workers} workers", runs, PACKAGE_TARGET)


def _write_replay(folder: Path, replay: Replay) -> float:
    """Write a module for each of hypha's, and any timings. Returns the seconds of all sleeps."""
    stored = json.loads((shared_data.SHARED / "durations" / "hypha.json").read_text())
    scale = REPLAY_SECONDS / sum(stored.values())
    by_file = defaultdict(list)
    for test, seconds in stored.items():
        file, *classes, _ = test.partition("[")[0].split("::")
        by_file[file].append(("".join(classes), seconds * scale))

    files = list(by_file.values())
    if replay.shuffle is not None:
        random.Random(replay.shuffle).shuffle(files)

    generator = random.Random(0)
    timings = {}
    total = replay.fixture * len(by_file)
    for file_number, tests in enumerate(files):
        file = f"test_{file_number:03}.py"
        lines = [_MODULE.format(fixture=replay.fixture)]
        current_class = ""
        for number, (class_name, seconds) in enumerate(tests):
            sleep = seconds * generator.lognormvariate(-(replay.noise**2) / 2, replay.noise)
            total += sleep
            if not class_name:
                scope = file
                lines.append(f"def test_{number}(): time.sleep({sleep})")
            else:
                if class_name != current_class:
                    scope = f"{file}::Test{number}"
                    lines.append(f"class Test{number}:")
                lines.append(f"    def test_{number}(self): time.sleep({sleep})")
            current_class = class_name
            test = f"{scope}::test_{number}"
            timings[test] = seconds
            if number == 0 and replay.fixture:
                timings[test] += replay.fixture
                timings[f"~fixture::{file}::resource set up by {test}"] = replay.fixture
                timings[f"~fixture::{file}::resource used by {file}"] = 0
        (folder / file).write_text("\n".join(lines) + "\n")
    if replay.is_timed:
        (folder / ".test_durations").write_text(json.dumps(timings))
    return total


def _compare(
    folder: str, options: list[str], modes: list[str], rounds: int
) -> dict[str, list[Measurement]]:
    """The schedulers take turns, so that a slow minute hits them alike."""
    Path(folder, "stopwatch.py").write_text(_STOPWATCH)
    run_pytest(folder, *options, "--collect-only")  # fills the bytecode caches
    flags = {OURS: "--makespan-dispatch"}
    for mode in modes:
        flags[mode] = f"--dist={mode}"
    runs = defaultdict(list)
    for _ in range(rounds):
        for name, flag in flags.items():
            runs[name].append(_measure(folder, [*options, flag]))
    return runs


def _measure(folder: str, options: list[str]) -> Measurement:
    wall, _ = timed(lambda: run_pytest(folder, "-p", "stopwatch", *options))
    seen = json.loads(Path(folder, "seen.json").read_text())
    return Measurement(seen["end"] - seen["start"], wall, sorted(seen["tests"]))


def _report(title: str, runs: dict[str, list[Measurement]], target: float | None) -> bool:
    """Print the medians. Returns whether all runs ran the same tests."""
    running = {name: statistics.median(run.running for run in runs[name]) for name in runs}
    best = min(seconds for name, seconds in running.items() if name != OURS)
    expected = runs[OURS][0].tests
    rows = []
    is_all_right = True
    for name, seconds in running.items():
        wall = statistics.median(run.wall for run in runs[name])
        outcome = ""
        if any(run.tests != expected for run in runs[name]):
            outcome = "OTHER TESTS"
            is_all_right = False
        elif name == OURS and target is not None:
            outcome = verdict(seconds <= target * best)
        rows.append([name, f"{seconds:.2f}", f"{seconds / best:.2f}", f"{wall:.2f}", outcome])
    table(
        f"Dispatching {len(expected):,} tests: {title}",
        ["scheduler", "seconds", "over pytest-xdist's best", "with start-up", "target"],
        rows,
    )
    return is_all_right
