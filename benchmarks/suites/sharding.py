"""The pytest plugin beside pytest-split: balance on two real suites, and the cost of planning.

Given an installed package and any pytest options, it shards the tests of that for real instead.
"""

import json
import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pytest_split.algorithms import Algorithms

import shared_data
from measure import table, verdict
from sharding_trial import run_pytest, trial
from timed_suites import bound, extra_pieces, planned, slowest

KEEPS = ("file", "class", "order", "none")
BEST_CONSECUTIVE = {"hypha": (1.026, 1.063, 1.076), "sbi": (1.010, 1.082, 1.105)}

# Times the two stretches of a run in which either plugin works: start-up, where it imports and
# reads, and from the last of pytest's own changes to the collected tests until they are final.
PROBE = """
import os, time, pytest
spent = -time.perf_counter()

@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart():
    global spent
    spent += time.perf_counter()

@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems():
    global spent
    spent -= time.perf_counter()

@pytest.hookimpl(tryfirst=True)
def pytest_collection_finish():
    print("\\nspent", spent + time.perf_counter(), flush=True)
    os._exit(0)
"""


class Item(NamedTuple):
    nodeid: str


def main(arguments: list[str]) -> bool:
    if arguments:
        return trial(arguments)
    wrong: list[str] = []
    if shared_data.available():
        table(
            "Sharding: slowest shard over the bound (extra file pieces)",
            ["suite", "shards", *KEEPS, *Algorithms.names(), "target"],
            _balance(wrong),
        )
    else:
        print(f"\nThe balance of shards {shared_data.MISSING}")
    table("Sharding: seconds added to a run of 100,000 tests", ["split", "s", "target"], _cost())
    return not wrong


def _balance(wrong: list[str]) -> Iterator[list[object]]:
    for name, optima in BEST_CONSECUTIVE.items():
        seconds = json.loads((shared_data.SHARED / "durations" / f"{name}.json").read_text())
        for shards, optimum in zip((4, 8, 16), optima, strict=True):
            plans = {keep: planned(seconds, shards, keep) for keep in KEEPS}
            plans |= {theirs.name: _peer(theirs, seconds, shards) for theirs in Algorithms}
            ratios = {k: slowest(seconds, p) / bound(seconds, shards) for k, p in plans.items()}
            lost = any(plan.keys() != seconds.keys() for plan in plans.values())
            if lost or round(ratios["order"], 3) != optimum:
                wrong.append(name)
            met = ratios["file"] <= 1.01 and extra_pieces(plans["file"]) < shards
            cells = [f"{ratios[key]:.3f} ({extra_pieces(plan)})" for key, plan in plans.items()]
            yield [name, shards, *cells, "WRONG" if name in wrong else verdict(met)]


def _peer(algorithm: Algorithms, seconds: dict[str, float], shards: int) -> dict[str, int]:
    groups = algorithm.value(shards, [Item(test) for test in sorted(seconds)], seconds)
    return {item.nodeid: shard for shard, group in enumerate(groups) for item in group.selected}


def _cost() -> Iterator[list[object]]:
    splits = {keep: f"--makespan-shard=1/16 --makespan-keep={keep}" for keep in KEEPS}
    for name in Algorithms.names():
        splits[name] = f"--splits=16 --group=1 --splitting-algorithm={name}"
    with TemporaryDirectory() as folder:
        _write_suite(Path(folder))
        rounds = [[_spent(folder, flags) for flags in ("", *splits.values())] for _ in range(3)]
    plain, *least = map(min, zip(*rounds, strict=True))
    for name, spent in zip(splits, least, strict=True):
        yield [name, f"{spent - plain:.2f}", verdict(spent - plain <= 0.5) if name in KEEPS else ""]


def _write_suite(folder: Path) -> None:
    """500 files of 200 tests. Three files are too heavy for a shard; 1% of the tests are new."""
    source = "import pytest\n@pytest.mark.parametrize('n', range(80))\ndef test_n(n): pass\n"
    names = [f"test_n[{n}]" for n in range(80)]
    for c in range(4):
        source += f"def test_{c}(): pass\nclass Test{c}:\n"
        source += "".join(f"    def test_{t}(self): pass\n" for t in range(29))
        names += [f"test_{c}", *(f"Test{c}::test_{t}" for t in range(29))]
    rng, seconds = random.Random(0), {}
    for index in range(500):
        file, scale = f"test_{index:03}.py", 100 if index % 200 == 0 else 1
        (folder / file).write_text(source)
        timed = (name for name in names if rng.random() > 0.01)
        seconds |= {f"{file}::{name}": scale * rng.lognormvariate(-5, 1.5) for name in timed}
    (folder / ".test_durations").write_text(json.dumps(seconds, sort_keys=True, indent=4))
    (folder / "conftest.py").write_text(PROBE)


def _spent(folder: str, flags: str) -> float:
    return float(run_pytest(folder, "-s", *flags.split()).rpartition("spent")[2])
