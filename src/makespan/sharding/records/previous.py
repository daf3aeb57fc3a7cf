"""Takes the plan of an earlier run from its record, and tells what became of it."""

import math
import os
from itertools import repeat
from pathlib import Path

import numpy as np

from makespan.cells.text import counted, printable
from makespan.sharding.matching.collected.ids import file_of, function_of
from makespan.sharding.plan import ShardPlan
from makespan.sharding.problem import NO_SHARD, ShardProblem
from makespan.sharding.records.files import read_record
from makespan.sharding.weights import Integers, where_true


class PreviousPlan:
    """The plan in the record at `path`, if there is one.

    A first run has no record yet, so a missing file is no error. With an infinite gap it is one,
    since that asks for the recorded plan and no other.

    Attributes:
        fingerprint: That of the plan, or "" if there is none.
    """

    def __init__(self, path: Path | None, gap: float) -> None:
        self._path = path
        self._record = None
        self.fingerprint = ""
        if path is not None and (os.path.exists(path) or gap == math.inf):
            self._record = read_record(path)
            self.fingerprint = self._record.fingerprint

    def applied_to(self, problem: ShardProblem) -> ShardProblem:
        """The problem with each test's earlier shard."""
        if self._record is None:
            return problem
        return problem._replace(previous=earlier_shards(problem.tests.names, self._record.plan))

    def note(self, plan: ShardPlan, noun: str) -> str | None:
        """A line on how `plan` differs from this one. `noun` is what a test is called."""
        if self._path is None:
            return None
        name = printable(str(self._path))
        if plan.problem.previous is None:
            return f"{name} does not exist, so the plan is made afresh"
        numbers = plan.problem.tests.numbers
        before = plan.problem.previous[numbers]
        is_old = before != NO_SHARD
        if not is_old.any():
            return f"{name} has none of these {noun}s, so the plan is made afresh"
        is_moved = is_old & (before != plan.shard_of[numbers])
        old_count = int(is_old.sum())
        new_count = len(numbers) - old_count
        line = f"moved {is_moved.sum():,} of {counted(old_count, noun)} that {name} has"
        if new_count:
            line += f", and placed {counted(new_count, 'new one')}"
        return line


def earlier_shards(names: list[str], plan: list[list[str]]) -> Integers:
    """The shard of each name in `plan`, or `NO_SHARD`.

    One plan may have a whole function or file where the other has its tests, as when ids come to be
    trusted. The whole and its parts then stand in for each other.
    """
    shard_of: dict[str, int] = {}
    for shard, part in enumerate(plan):
        shard_of.update(zip(part, repeat(shard)))
    shards = np.array([shard_of.pop(name, NO_SHARD) for name in names], np.int64)

    gone = shard_of  # all others have been taken out
    wholes = {}
    for name, shard in gone.items():
        wholes[function_of(name)] = wholes[file_of(name)] = shard
    for number in where_true(shards == NO_SHARD):
        name = names[number]
        if name in wholes:
            shards[number] = wholes[name]
        elif function_of(name) in gone:
            shards[number] = gone[function_of(name)]
        elif file_of(name) in gone:
            shards[number] = gone[file_of(name)]
    return shards
