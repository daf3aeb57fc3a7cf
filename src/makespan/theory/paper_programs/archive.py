"""Saves the certificates of the paper's programs as JSON, and verifies saved ones.

An entry holds a program's name and parameters, and a certificate. It holds nothing of the program's
constraints or of the claimed ratio. Those are built afresh, so a forged file cannot swap in an
easier program. Numbers are text, such as "-7/6", because JSON has no fractions.
"""

import json
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar

from makespan.model.errors import InputError, shown
from makespan.theory.lp.checker import Certificate
from makespan.theory.paper_programs.claims import SolvedProgram, find_claim
from makespan.theory.paper_programs.verdicts import ProgramVerdict, judge

FORMAT_VERSION = 1
# `Fraction` alone would also take "1e999999999", which is too large to work with.
_FRACTION = re.compile(r"-?[0-9]{1,100}(/[1-9][0-9]{0,99})?")

_Value = TypeVar("_Value")


def to_json(solved: Iterable[SolvedProgram]) -> str:
    """The text of the file, with one certificate on each line."""
    lines = []
    for claim, certificate in solved:
        entry = {
            "program": claim.name,
            "parameters": claim.parameters,
            "value": certificate.value,
            "primal": certificate.primal,
            "dual": certificate.dual,
        }
        lines.append(json.dumps(entry, default=str))
    entries = ",\n".join(lines)
    return f'{{"format_version": {FORMAT_VERSION}, "certificates": [\n{entries}\n]}}\n'


def verify(document: object) -> list[ProgramVerdict]:
    """A verdict on each certificate of a parsed file. It uses no solver.

    Raises:
        InputError: The file as a whole cannot be read. A bad entry only fails its own verdict.
    """
    fields = document if isinstance(document, dict) else {}
    entries = fields.get("certificates")
    if not isinstance(entries, list) or not entries:
        raise InputError("the file has no certificates; `makespan prove -o FILE` writes them")
    version = fields.get("format_version")
    if version != FORMAT_VERSION:
        raise InputError(f"this release reads format_version 1, and the file has {shown(version)}")
    return [_verdict(number, entry) for number, entry in enumerate(entries, 1)]


def _verdict(number: int, entry: object) -> ProgramVerdict:
    try:
        name = _field(entry, "program", str)
        parameters = _field(entry, "parameters", dict)
        claim = find_claim(name, parameters)
        return judge(claim, _certificate(entry))
    except ValueError as error:  # an InputError, or a number too long for Python to print
        return ProgramVerdict(f"certificate {number}", claim=None, ratio=None, faults=[str(error)])


def _certificate(entry: object) -> Certificate:
    value = _fraction(_field(entry, "value", str))
    primal_texts = _field(entry, "primal", dict)
    primal = {name: _fraction(text) for name, text in primal_texts.items()}
    dual_texts = _field(entry, "dual", list)
    dual = [_fraction(text) for text in dual_texts]
    return Certificate(value, primal, dual)


def _field(entry: object, key: str, kind: type[_Value]) -> _Value:
    """The entry's value for `key`, which must be of this type."""
    if isinstance(entry, dict):
        value = entry.get(key)
        if isinstance(value, kind):
            return value
    raise InputError(f"its {key!r} is missing, or of the wrong type")


def _fraction(text: object) -> Fraction:
    if not isinstance(text, str) or not _FRACTION.fullmatch(text):
        raise InputError(f'{shown(text)} is not a fraction in quotes, such as "-7/6"')
    return Fraction(text)
