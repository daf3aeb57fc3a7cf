"""Writes and reads records as JSON. docs/reference/records.md describes the format."""

import json
import os
from pathlib import Path

from makespan.cells.text import printable
from makespan.model.errors import InputError, shown
from makespan.plans.atomic import cannot_write, replacing
from makespan.sharding.records.record import RecordState, ShardRecord

_FORMAT = "makespan shard record"
_FORMAT_VERSION = 1
_OUTCOMES = ("passed", "failed", "skipped")


def record_text(record: ShardRecord) -> str:
    """JSON in ASCII, which holds any name, with a line for each key."""
    fields = {"format": _FORMAT, "format_version": _FORMAT_VERSION, **record._asdict()}
    lines = [f'"{key}": {json.dumps(value)}' for key, value in fields.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def write_record(path: Path, record: ShardRecord) -> None:
    """Replace the file atomically, and make its folder if need be."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error.strerror or str(error)) from None
    with replacing(path) as file:
        file.write(record_text(record).encode())


def mark_stale(path: Path) -> None:
    """Keep a record at `path` from passing for that of this run. It still serves as a plan."""
    if not os.path.isfile(path):
        return
    try:
        record = read_record(path)
    except InputError:  # what is no record passes for none
        return
    write_record(path, record._replace(state=RecordState.STALE))


def read_record(path: Path) -> ShardRecord:
    """Read a record, or raise an `InputError` that names the file."""
    name = printable(str(path))
    try:
        return parse_record(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def parse_record(text: bytes | str) -> ShardRecord:
    """The record in a JSON text. All fields are checked: a damaged one must not vouch for a run."""
    fields = _fields(text)
    record = ShardRecord(
        shard=_count(fields.get("shard"), "shard"),
        shards=_count(fields.get("shards"), "shards"),
        state=_state(fields.get("state")),
        run_id=_text(fields.get("run_id"), "run_id"),
        fingerprint=_text(fields.get("fingerprint"), "fingerprint"),
        inputs=_inputs(fields.get("inputs")),
        plan=_plan(fields.get("plan")),
        found=_count(fields.get("found"), "found", least=0),
        found_digest=_text(fields.get("found_digest"), "found_digest"),
        selected=_names(fields.get("selected"), "selected"),
        outcomes=_outcomes(fields.get("outcomes")),
        collection_errors=_names(fields.get("collection_errors"), "collection_errors"),
    )
    if max(record.shard, len(record.plan)) > record.shards:
        raise _damaged("shards")
    return record


def _fields(text: bytes | str) -> dict[str, object]:
    if not text.strip():
        raise InputError("the file is empty")
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    if not isinstance(fields, dict) or fields.get("format") != _FORMAT:
        raise InputError("not a shard's record, as `shard -o` and --makespan-output write them")
    version = fields.get("format_version")
    if version != _FORMAT_VERSION:
        raise InputError(
            f"the record has format version {shown(version)}, and this release of makespan reads "
            f"only {_FORMAT_VERSION}"
        )
    return fields


def _damaged(key: str) -> InputError:
    return InputError(f'the record is damaged: "{key}" is missing or wrong')


def _count(value: object, key: str, least: int = 1) -> int:
    if type(value) is not int or value < least:
        raise _damaged(key)
    return value


def _text(value: object, key: str) -> str:
    if not isinstance(value, str):
        raise _damaged(key)
    return value


def _names(value: object, key: str) -> list[str]:
    if not isinstance(value, list) or not set(map(type, value)) <= {str}:
        raise _damaged(key)
    return value


def _state(value: object) -> RecordState:
    try:
        return RecordState(_text(value, "state"))
    except ValueError:
        raise _damaged("state") from None


def _inputs(value: object) -> dict[str, str]:
    if not isinstance(value, dict):
        raise _damaged("inputs")
    return {key: _text(text, "inputs") for key, text in value.items()}


def _outcomes(value: object) -> dict[str, list[str]]:
    if not isinstance(value, dict) or not value.keys() <= set(_OUTCOMES):
        raise _damaged("outcomes")
    return {outcome: _names(tests, "outcomes") for outcome, tests in value.items()}


def _plan(value: object) -> list[list[str]]:
    if not isinstance(value, list):
        raise _damaged("plan")
    parts = [_names(part, "plan") for part in value]
    names = set[str]().union(*parts)
    has_repeats = len(names) < sum(map(len, parts))
    if has_repeats or not names:
        raise _damaged("plan")
    return parts
