"""Finds the reasons why a set of records does not show that every test ran once.

A plan gives each test one shard. So it is enough that the records are of one run and one plan, that
each shard has exactly one, and that each shard ran all that it selected, once.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from makespan.cells.text import counted, printable
from makespan.sharding.records.record import RecordState, ShardRecord

_MOST_EXAMPLES = 5
_UNFINISHED = {
    RecordState.STALE: "is left from an earlier run: the shard died before it made its plan",
    RecordState.STARTED: "did not finish: it was killed, or it crashed",
    RecordState.COLLECTED: "only collected its tests, and ran none",
}
_INPUT_NAMES = {
    "release": "releases of makespan",
    "previous": "previous plans",
    "keep": "values of keep",
    "workers": "numbers of workers",
    "gap": "gaps",
    "speeds": "speeds",
}


class RecordFile(NamedTuple):
    """A record, and the path by which the user knows it."""

    path: str
    record: ShardRecord

    def __str__(self) -> str:
        return f"shard {self.record.shard}/{self.record.shards} ({printable(self.path)})"


def record_faults(files: Sequence[RecordFile], run_id: str) -> list[str]:
    """What is wrong with these records, of which there must be at least one.

    `run_id` is the run that they must be of, or "" for any. Records without an id pass for any run.
    """
    files = sorted(files, key=lambda file: (file.record.shard, file.path))
    current = [file for file in files if file.record.state is not RecordState.STALE]
    faults = list(_shard_faults(files))
    if current:
        faults += _run_id_faults(current, run_id)
        faults += _plan_faults(current)
        faults += _suite_faults(current)
    for file in files:
        faults += _own_faults(file)

    selected = sum(len(file.record.selected) for file in files)
    found = files[0].record.found
    if not faults and selected < found:
        faults.append(f"the shards selected only {selected:,} of {counted(found, 'test')}")
    return faults


def examples(names: Iterable[str], count: int) -> str:
    """The first few of `count` names, as text that a terminal does not act on.

    >>> examples("abcdefg", 7)
    'a, b, c, d, e and 2 more'
    """
    text = ", ".join(map(printable, islice(names, _MOST_EXAMPLES)))
    if count > _MOST_EXAMPLES:
        text += f" and {count - _MOST_EXAMPLES:,} more"
    return text


def _shard_faults(files: list[RecordFile]) -> Iterator[str]:
    """The faults that keep the records from being exactly one for each of the N shards."""
    first = files[0]
    shards = first.record.shards
    for file in files:
        if file.record.shards != shards:
            yield f"the records are of different numbers of shards: {first} and {file}"
            return

    paths = defaultdict(list)
    for file in files:
        paths[file.record.shard].append(file.path)
    missing_count = shards - len(paths)
    if missing_count:
        missing = (f"{shard}/{shards}" for shard in range(1, shards + 1) if shard not in paths)
        subject = "the record of shard" if missing_count == 1 else "the records of shards"
        verb = "is" if missing_count == 1 else "are"
        yield f"{subject} {examples(missing, missing_count)} {verb} missing"
    for shard, given in paths.items():
        if len(given) > 1:
            yield f"shard {shard}/{shards} has {len(given)} records: {examples(given, len(given))}"


def _run_id_faults(files: list[RecordFile], run_id: str) -> Iterator[str]:
    """A fault if the records are of different runs, or of another run than `run_id`.

    A shard that never started leaves an old record as it is, so only the run's id tells.
    """
    first = files[0]
    for file in files:
        if file.record.run_id != first.record.run_id:
            yield (
                f"the records are of different runs: {first} is of {_run(first.record.run_id)}, "
                f"and {file} of {_run(file.record.run_id)}"
            )
            return
    if run_id and first.record.run_id not in (run_id, ""):
        yield (
            f"the records are of {_run(first.record.run_id)}, but this is {_run(run_id)}; "
            "to check those of another run, set MAKESPAN_RUN_ID to its id"
        )


def _run(run_id: str) -> str:
    return f"run {printable(run_id)}" if run_id else "a run without an id"


def _plan_faults(files: list[RecordFile]) -> Iterator[str]:
    """A fault for each plan but the most common one. Whole plans are compared, not hashes."""
    counts = Counter(file.record.fingerprint for file in files)
    usual = max(files, key=lambda file: counts[file.record.fingerprint])
    seen = [usual.record.plan]
    for file in files:
        record = file.record
        if record.shards == usual.record.shards and record.plan not in seen:
            seen.append(record.plan)
            causes = "; ".join(_causes(usual.record, record))
            fingerprints = printable(
                f"fingerprints {usual.record.fingerprint} and {record.fingerprint}"
            )
            yield f"{usual} and {file} have different plans ({fingerprints}): {causes}"


def _suite_faults(files: list[RecordFile]) -> Iterator[str]:
    """A fault if shards with one plan found different tests, as a name may stand for several."""
    first = files[0]
    for file in files:
        has_same_plan = file.record.plan == first.record.plan
        if has_same_plan and file.record.found_digest != first.record.found_digest:
            yield (
                f"{first} and {file} have one plan, but found different cases of its tests "
                f"({first.record.found:,} and {file.record.found:,} in all)"
            )
            return


def _causes(one: ShardRecord, other: ShardRecord) -> list[str]:
    """Why two plans differ."""
    causes = []
    tests = set(chain.from_iterable(one.plan))
    other_tests = set(chain.from_iterable(other.plan))
    for record, only_here in ((one, tests - other_tests), (other, other_tests - tests)):
        if only_here:
            listed = examples(sorted(only_here), len(only_here))
            causes.append(f"of the tests, only shard {record.shard} found {listed}")
    if not causes and one.inputs.get("timings") != other.inputs.get("timings"):
        causes.append("they had different timings")
    for key, plural in _INPUT_NAMES.items():
        values = [printable(record.inputs.get(key) or "none") for record in (one, other)]
        if values[0] != values[1]:
            causes.append(f"they had different {plural} ({' and '.join(values)})")
    return causes or ["their tests differ in their marks or their places in the source"]


def _own_faults(file: RecordFile) -> Iterator[str]:
    """The faults of one shard, which must have finished and run just what it selected, once."""
    record = file.record
    if record.state in _UNFINISHED:
        yield f"{file} {_UNFINISHED[record.state]}"
    if record.state is not RecordState.FINISHED:
        return
    errors = record.collection_errors
    if errors:
        yield f"{file} could not collect {examples(errors, len(errors))}"

    selected = Counter(record.selected)
    ran = Counter(chain.from_iterable(record.outcomes.values()))
    not_run = selected - ran
    if not_run:
        yield (
            f"{file} did not run {not_run.total():,} of its {counted(selected.total(), 'test')} "
            f"to the end: {examples(not_run, len(not_run))}"
        )
    repeated = [test for test in ran - selected if test in selected]
    if repeated:
        count = len(repeated)
        yield f"{file} ran {counted(count, 'test')} more than once: {examples(repeated, count)}"
    foreign = [test for test in ran if test not in selected]
    if foreign:
        count = len(foreign)
        yield f"{file} ran {counted(count, 'test')} outside its plan: {examples(foreign, count)}"
