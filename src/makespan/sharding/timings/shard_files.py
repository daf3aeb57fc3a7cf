"""Tells whether the timings files of shards make up one whole run."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path

from makespan.cells.text import counted
from makespan.model.errors import shown
from makespan.sharding.timings.history_entries import TimingsFile

_SHARD = re.compile(r"shard-([0-9]{1,9})-of-([0-9]{1,9})")
_MOST_NAMED = 10  # missing shards in one warning


def shard_warnings(files: Mapping[Path, TimingsFile]) -> Iterator[str]:
    """What is amiss among the files that are named as the plugin names a shard's."""
    by_total: dict[int, dict[int, list[Path]]] = defaultdict(lambda: defaultdict(list))
    for path in files:
        match = _SHARD.search(path.name)
        if match:
            number, total = map(int, match.groups())
            by_total[total][number].append(path)

    if len(by_total) > 1:
        examples = [f"{min(paths)}-of-{total}" for total, paths in sorted(by_total.items())]
        yield (
            f"the files are from runs with different numbers of shards ({', '.join(examples)}), "
            "so some may be stale; delete the shards' files after each merge"
        )
    for total, paths in sorted(by_total.items()):
        yield from _missing_shards(total, paths)
        is_one_run = all(len(copies) == 1 for copies in paths.values())
        if is_one_run:
            yield from _overlap({path: files[path] for (path,) in paths.values()})


def _missing_shards(total: int, present: Mapping[int, object]) -> Iterator[str]:
    count = total - sum(1 <= number <= total for number in present)
    if count == 0:
        return
    missing = (number for number in range(1, total + 1) if number not in present)
    named = ", ".join(f"{number}-of-{total}" for number in islice(missing, _MOST_NAMED))
    if count > _MOST_NAMED:
        named += f" and {count - _MOST_NAMED:,} more"
    subject = f"shard {named} is" if count == 1 else f"shards {named} are"
    yield f"{subject} missing, so some tests keep their old timings"


def _overlap(files: Mapping[Path, TimingsFile]) -> Iterator[str]:
    seen: set[str] = set()
    repeated: set[str] = set()
    for file in files.values():
        repeated.update(seen.intersection(file.entries.seconds))
        seen.update(file.entries.seconds)
    if repeated:
        yield (
            f"{counted(len(repeated), 'test')} ran on several shards, such as "
            f"{shown(min(repeated))}, so the files are not from one plan"
        )
