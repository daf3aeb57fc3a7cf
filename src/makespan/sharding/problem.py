"""The planner's input: the tests with their weights, and how they are to be split.

Tests are held in columns. An object apiece would cost more than all of the planning, as it sets
off the garbage collector over everything that pytest has collected.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from makespan.cells.notation import Amount
from makespan.sharding.weights import Booleans, Integers, SharedSetup

NO_SHARD = -1  # the earlier shard of a new test
# Timings differ by more than this between runs, so a smaller gap would move tests for nothing.
DEFAULT_GAP = 0.02


class SourceLayout(NamedTuple):
    """Where the tests stand in the source code.

    Attributes:
        order: The tests' numbers by file, then by place in the file, then by name.
        files: The number of each test's file.
        classes: The number of each test's class. A test outside any is a class of its own.
    """

    order: Integers
    files: Integers
    classes: Integers


class WeighedTests(NamedTuple):
    """The tests to split. A test's *number* is its position in `names`.

    Attributes:
        names: Sorted, distinct, and spelled alike on every shard. There is at least one.
        numbers: The number of each test in the caller's own list. Several there may share a
            number, as two spellings of one name do, and then they share a shard.
        weights: How long each test is expected to take, without its setups.
        is_timed: Whether each weight comes from a timing of that test, and is no estimate.
        setups: Work that several tests share, with the numbers of those tests.
        groups: The names of each test's groups, by its number. A group is never split.
        layout: The tests' places in the source, if those are known.
        in_bytes: Whether the weights are sizes, which balance the shards but predict no time.
    """

    names: list[str]
    numbers: Integers
    weights: Integers
    is_timed: Booleans
    setups: Sequence[SharedSetup] = ()
    groups: Mapping[int, Sequence[str]] = {}
    layout: SourceLayout | None = None
    in_bytes: bool = False


class ShardProblem(NamedTuple):
    """All that a plan depends on. An option of the plugin or of the command is a field here.

    Attributes:
        tests: What is to be split.
        shards: Into how many parts.
        keep: What stays together: each "file", each "class", the source "order", or "none".
        speeds: How fast each shard's runner is, if they differ. Then `keep` must be "none".
        workers: How many tests each shard runs at a time.
        previous: Each test's shard in an earlier plan, counted from 0, or `NO_SHARD`.
        gap: By what fraction that plan may be slower than the best before tests move.
    """

    tests: WeighedTests
    shards: int
    keep: str = "none"
    speeds: Sequence[Amount] | None = None
    workers: int = 1
    previous: Integers | None = None
    gap: float = DEFAULT_GAP


def number_names(names: list[str], order: list[int]) -> tuple[list[str], Integers, Integers]:
    """Number the distinct names in sorted order, given the positions in an `order` that sorts them.

    Returns the distinct names, the number of each given name, and the first position in `order` of
    each distinct name.
    """
    positions = np.array(order, np.int64)
    ordered = np.array(names, object)[positions]
    is_first = np.append(True, ordered[1:] != ordered[:-1])
    numbers = np.empty_like(positions)
    numbers[positions] = is_first.cumsum() - 1
    return ordered[is_first].tolist(), numbers, positions[is_first]
