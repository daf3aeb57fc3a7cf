"""Certificates as JSON. A file names each program and holds nothing of its constraints."""

import json
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from makespan.model.errors import InputError, shown
from makespan.theory.lp.checker import Certificate
from makespan.theory.paper_programs.claims import ProgramClaim, find_claim

FORMAT_VERSION = 1
_FRACTION = re.compile(r"-?[0-9]{1,100}(/[1-9][0-9]{0,99})?")


class ProgramVerdict(NamedTuple):
    """The outcome for one certificate. Without faults, `ratio` is proven of `claim`."""

    title: str
    claim: ProgramClaim | None
    ratio: Fraction | None
    faults: list[str]


def judge(claim: ProgramClaim, certificate: Certificate) -> ProgramVerdict:
    ratio = claim.ratio_of(certificate.value)
    return ProgramVerdict(str(claim), claim, ratio, claim.faults(certificate))


def to_json(proofs: Iterable[tuple[ProgramClaim, Certificate]]) -> str:
    """A certificate a line, its numbers as text: JSON has no fractions."""
    entries = (
        {"program": claim.name, "parameters": claim.parameters, **certificate._asdict()}
        for claim, certificate in proofs
    )
    lines = ",\n".join(json.dumps(entry, default=str) for entry in entries)
    return f'{{"format_version": {FORMAT_VERSION}, "certificates": [\n{lines}\n]}}\n'


def verify(document: object) -> list[ProgramVerdict]:
    """Check each certificate against its program, built afresh. Uses no solver."""
    fields = document if isinstance(document, dict) else {}
    entries = fields.get("certificates")
    if not isinstance(entries, list) or not entries:
        raise InputError("the file has no certificates; `makespan prove -o FILE` writes them")
    if (version := fields.get("format_version")) != FORMAT_VERSION:
        raise InputError(f"this release reads format_version 1, and the file has {shown(version)}")
    return [_verified(number, entry) for number, entry in enumerate(entries, 1)]


def _verified(number: int, entry: object) -> ProgramVerdict:
    try:
        claim = find_claim(_field(entry, "program", str), _field(entry, "parameters", dict))
        certificate = Certificate(
            _fraction(_field(entry, "value", str)),
            {name: _fraction(text) for name, text in _field(entry, "primal", dict).items()},
            [_fraction(text) for text in _field(entry, "dual", list)],
        )
        return judge(claim, certificate)
    except ValueError as error:  # an InputError, or a number too long for Python to print
        return ProgramVerdict(f"certificate {number}", None, None, [str(error)])


def _field(entry: object, key: str, kind: type) -> Any:
    if not isinstance(entry, dict) or not isinstance(entry.get(key), kind):
        raise InputError(f"its {key!r} is missing, or of the wrong type")
    return entry[key]


def _fraction(text: object) -> Fraction:
    if not isinstance(text, str) or not _FRACTION.fullmatch(text):
        raise InputError(f'{shown(text)} is not a fraction in quotes, such as "-7/6"')
    return Fraction(text)
