"""Reads a saved proof of either kind: the paper's certificates, or a tight ratio."""

import json
from typing import BinaryIO, TypeGuard

from makespan.model.errors import InputError, shown
from makespan.theory.ratios.verifier.header import FORMAT_VERSION, PROVES

# A file is held in memory, so one that is far larger than any proof is refused.
MAX_BYTES = 2**26
# A file that begins as `prove --method` writes it may be larger, as those proofs are.
MAX_TIGHT_RATIO_BYTES = 2**32
_TIGHT_RATIO_START = f'{{"proves": "{PROVES}", "format_version": {FORMAT_VERSION}'.encode()


def read(file: BinaryIO) -> object:
    """The parsed content of the file. Nothing in it has been checked yet."""
    content = _limited_content(file)
    try:
        return json.loads(content, object_pairs_hook=_without_repeated_keys)
    except InputError:  # a repeated key; it is a ValueError too, but has its own message
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"not a file of certificates, as it is not JSON: {error}") from None


def is_tight_ratio(document: object) -> TypeGuard[dict[str, object]]:
    """Whether the document says that it proves a tight ratio. Another version of one is refused."""
    if not isinstance(document, dict) or document.get("proves") != PROVES:
        return False
    version = document.get("format_version")
    if version != FORMAT_VERSION:
        raise InputError(f"this release reads format_version 1, and the file has {shown(version)}")
    return True


def _limited_content(file: BinaryIO) -> bytearray:
    content = bytearray(file.read(MAX_BYTES + 1))
    limit = MAX_BYTES
    if content.startswith(_TIGHT_RATIO_START):
        limit = MAX_TIGHT_RATIO_BYTES
    while len(content) <= limit:
        more = file.read(MAX_BYTES)
        if not more:
            return content
        content += more
    raise InputError(f"a file of certificates has at most {limit:,} bytes")


def _without_repeated_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """A JSON object's fields. A repeated key is refused.

    Only its last value would be checked, while a reader sees the first.
    """
    fields: dict[str, object] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the file gives {shown(key)} twice in one object")
        fields[key] = value
    return fields
