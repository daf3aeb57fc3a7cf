"""The pytest plugin beside pytest-split: balance on two real suites, their `life` over 50 runs, and
the `cost` of planning. Then `makespan shard` beside `makespan solve`, which is `command`. Each of
those three words, as an argument, runs its part alone.

Given an installed package and any pytest options, it shards the tests of that for real instead.
"""

import json

from pytest_split.algorithms import Algorithms

import shared_data
from measure import table, verdict
from sharding_command import command_cost
from sharding_cost import KEEPS, added_seconds
from sharding_life import Item, life
from sharding_trial import trial
from timed_suites import bound, extra_pieces, planned, slowest

# The optimal split into 4, 8 and 16 consecutive runs, over the bound.
BEST_CONSECUTIVE = {"hypha": (1.026, 1.063, 1.076), "sbi": (1.010, 1.082, 1.105)}


def main(arguments: list[str]) -> bool:
    if arguments == ["command"]:
        return command_cost()
    if arguments == ["cost"]:
        return _cost()
    if arguments == ["life"]:
        return life()
    if arguments:
        return trial(arguments)
    is_right = True
    if shared_data.available():
        is_right = _balance() and life()
    else:
        print(f"\nThe balance of shards {shared_data.MISSING}")
    return _cost() and command_cost() and is_right


def _balance() -> bool:
    """Whether no split lost a test, and `order` found the known optimum, on the real suites."""
    rows = []
    is_all_right = True
    for name, optima in BEST_CONSECUTIVE.items():
        path = shared_data.SHARED / "durations" / f"{name}.json"
        seconds = json.loads(path.read_text())
        for shards, optimum in zip((4, 8, 16), optima, strict=True):
            plans = _plans(seconds, shards)
            best = bound(seconds, shards)
            ratios = {split: slowest(seconds, plan) / best for split, plan in plans.items()}

            is_complete = all(plan.keys() == seconds.keys() for plan in plans.values())
            if is_complete and round(ratios["order"], 3) == optimum:
                has_few_cuts = extra_pieces(plans["file"]) < shards
                outcome = verdict(ratios["file"] <= 1.01 and has_few_cuts)
            else:
                outcome = "WRONG"
                is_all_right = False
            cells = [f"{ratios[split]:.3f} ({extra_pieces(plans[split])})" for split in plans]
            rows.append([name, shards, *cells, outcome])
    table(
        "Sharding: slowest shard over the bound (extra file pieces)",
        ["suite", "shards", *KEEPS, *Algorithms.names(), "target"],
        rows,
    )
    return is_all_right


def _plans(seconds: dict[str, float], shards: int) -> dict[str, dict[str, int]]:
    """The shard of each test, by each of our splits and then each of pytest-split's."""
    plans = {keep: planned(seconds, shards, keep) for keep in KEEPS}
    for algorithm in Algorithms:
        plans[algorithm.name] = _peer(algorithm, seconds, shards)
    return plans


def _peer(algorithm: Algorithms, seconds: dict[str, float], shards: int) -> dict[str, int]:
    groups = algorithm.value(shards, [Item(test) for test in sorted(seconds)], seconds)
    return {item.nodeid: shard for shard, group in enumerate(groups) for item in group.selected}


def _cost() -> bool:
    seconds = added_seconds()
    rows = []
    for name, added in seconds.items():
        ratio = added / seconds["duration_based_chunks"]
        outcome = verdict(ratio <= 1) if name in KEEPS else ""
        rows.append([name, f"{added:.2f}", f"{ratio:.2f}", outcome])
    table(
        "Sharding: time added to a run of 100,000 tests",
        ["split", "seconds", "over pytest-split's default", "target"],
        rows,
    )
    return True
