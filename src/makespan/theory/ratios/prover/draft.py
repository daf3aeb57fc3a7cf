"""A proof under way, and the checkpoint file that lets a later run go on with it.

A checkpoint is in JSON Lines: first the proof without its cases, then a name and its steps for each
case that is refuted. A line that a crash cut short costs only that case.
"""

import json
import os
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from makespan.cells.text import printable
from makespan.model.errors import InputError
from makespan.plans.atomic import cannot_write, replacing, require_writable
from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.prover.instances import WorstInstance
from makespan.theory.ratios.verifier.inequalities import Fault
from makespan.theory.ratios.verifier.proof import FORMAT, verify_instance

_MAX_HEADER_BYTES = 10_000  # several times what three lists of numbers take


class Draft:
    """The worst instance so far, and the cases that have been shown to hold none worse."""

    def __init__(self, method: str, machines: int, max_jobs: int | None, checkpoint: str | None):
        self._question = method, machines, max_jobs
        self._checkpoint = checkpoint
        self.instance = WorstInstance(Fraction(1), [1], None, [0])
        self.refuted: dict[str, list[str]] = {}
        if checkpoint is not None:
            require_writable(checkpoint)
            if os.path.exists(checkpoint) and not os.path.isfile(checkpoint):
                raise cannot_write(checkpoint, "a checkpoint must be a regular file")
            if os.path.exists(checkpoint) and os.path.getsize(checkpoint):
                self._resume(checkpoint)
            else:
                self.restart_from(self.instance)
        self.is_resumed = bool(self.refuted)

    @property
    def claim(self) -> RatioClaim:
        return RatioClaim(*self._question, self.instance.ratio, self.instance.growth is None)

    def restart_from(self, instance: WorstInstance) -> None:
        self.instance, self.refuted = instance, {}
        if self._checkpoint is not None:
            with replacing(self._checkpoint) as file:
                file.write(json.dumps(self._header()).encode())

    def add(self, case: str, steps: list[str]) -> None:
        self.refuted[case] = steps
        if self._checkpoint is not None:
            try:
                with open(self._checkpoint, "a", encoding="ascii") as file:
                    file.write("\n" + json.dumps([case, steps]))
            except OSError as error:
                raise cannot_write(self._checkpoint, error.strerror or str(error)) from None

    def proof(self) -> dict[str, Any]:
        """The cases are in an order that does not depend on which was refuted first."""
        names = sorted(self.refuted, key=lambda name: (int(name.split()[0][2:]), len(name), name))
        return self._header() | {"cases": {name: self.refuted[name] for name in names}}

    def _header(self) -> dict[str, Any]:
        question = dict(zip(("method", "machines", "max_jobs"), self._question, strict=True))
        return FORMAT | question | self.instance._asdict() | {"ratio": str(self.instance.ratio)}

    def _resume(self, path: str) -> None:
        try:
            with open(path, "rb") as file:
                self._read_header(file.readline(_MAX_HEADER_BYTES), printable(path))
                for line in file:
                    match _parsed(line):
                        case [str(case), list(steps)]:
                            self.refuted[case] = steps
        except OSError as error:
            raise InputError(f"cannot read {printable(path)}: {error.strerror or error}") from None

    def _read_header(self, line: bytes, path: str) -> None:
        header = _parsed(line)
        if not isinstance(header, dict) or header.keys() != self._header().keys():
            raise InputError(f"{path} is not a checkpoint; name a new file to start one")
        try:
            claim = verify_instance(header)
        except Fault as fault:
            raise InputError(f"the checkpoint {path} is damaged: {fault}") from None
        if claim[:3] != self._question:
            jobs = "any number of" if claim.max_jobs is None else f"up to {claim.max_jobs}"
            question = f"{claim.method} on {claim.machines} machines and {jobs} jobs"
            raise InputError(f"the checkpoint {path} is for {question}")
        self.instance = WorstInstance(
            claim.ratio, *(header[key] for key in WorstInstance._fields[1:])
        )


def _parsed(line: bytes) -> object:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def to_json(proof: dict[str, Any]) -> Iterator[str]:
    """The text of a proof, a step on each line."""
    yield json.dumps({key: proof[key] for key in proof if key != "cases"})[:-1] + ', "cases": {'
    for number, (name, steps) in enumerate(proof["cases"].items()):
        yield f"{',' if number else ''}\n{json.dumps(name)}: {json.dumps(steps, indent=0)}"
    yield "\n}}\n"
