"""Keeps the record of an earlier run from passing for that of this one.

This runs before any conftest.py has loaded, as that can already end the run. So it cannot use
`makespan.sharding.records`, which loads NumPy.
"""

import json
import os
from pathlib import Path

import pytest


def mark_stale(path: Path) -> None:
    """Mark any record at `path` as stale. It keeps its plan, which may be the previous one."""
    if not os.path.isfile(path):
        return
    try:
        fields = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return  # what cannot be read passes for no record
    if not isinstance(fields, dict) or fields.get("format") != "makespan shard record":
        return
    if fields.get("state") == "stale":
        return  # as pytest-xdist's workers find it, which would otherwise all replace it at once

    fields["state"] = "stale"
    # Another shard may be reading the file, so it is replaced in one step.
    target = path.resolve()
    draft = target.with_name(f".makespan-{os.urandom(6).hex()}.tmp")
    try:
        draft.write_text(json.dumps(fields), encoding="ascii")
        draft.replace(target)
    except OSError as error:
        raise pytest.UsageError(f"makespan: cannot write {path}: {error.strerror}") from None
