"""The file that keeps a proof under way, so that a later run can go on with it.

A checkpoint is in JSON Lines: first the header, which is the proof without its cases, and then a
name and its steps for each case that is refuted. A line that a crash cut short costs only that
case. The steps are not checked here, as the verifier checks the finished proof.
"""

import json
import os
from collections.abc import Collection, Mapping
from typing import BinaryIO

from makespan.cells.text import printable
from makespan.model.errors import InputError
from makespan.plans.atomic import cannot_write, replacing, require_writable
from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.verifier.fault import Fault
from makespan.theory.ratios.verifier.header import read_claim, read_instance
from makespan.theory.ratios.verifier.instance import WorstInstance, check_instance

_MAX_HEADER_BYTES = 10_000  # several times what three lists of numbers take


class ProofCheckpoint:
    """A checkpoint file. A path that cannot serve as one is refused at once."""

    def __init__(self, path: str) -> None:
        require_writable(path)
        if os.path.exists(path) and not os.path.isfile(path):
            raise cannot_write(path, "a checkpoint must be a regular file")
        self._path = path
        self._shown_path = printable(path)

    def is_new(self) -> bool:
        """Whether the file is missing or empty."""
        return not os.path.exists(self._path) or os.path.getsize(self._path) == 0

    def restart(self, header: Mapping[str, object]) -> None:
        """Replace the file by one with this header and no cases."""
        with replacing(self._path) as file:
            file.write(json.dumps(header).encode())

    def append(self, case_name: str, steps: list[str]) -> None:
        """Add a refuted case. The line break goes first, in case the last line was cut short."""
        try:
            with open(self._path, "a", encoding="ascii") as file:
                file.write("\n" + json.dumps([case_name, steps]))
        except OSError as error:
            raise cannot_write(self._path, error.strerror or str(error)) from None

    def read(
        self, wanted: RatioClaim, header_keys: Collection[str]
    ) -> tuple[WorstInstance, dict[str, list[str]]]:
        """The worst instance so far, and the steps of each refuted case by its name.

        The file must be for the method, the machines and the limit on jobs of `wanted`.
        """
        try:
            with open(self._path, "rb") as file:
                header = _parsed(file.readline(_MAX_HEADER_BYTES))
                if not isinstance(header, dict) or set(header) != set(header_keys):
                    raise InputError(
                        f"{self._shown_path} is not a checkpoint; name a new file to start one"
                    )
                return self._checked_instance(header, wanted), _read_cases(file)
        except OSError as error:
            reason = error.strerror or error
            raise InputError(f"cannot read {self._shown_path}: {reason}") from None

    def damaged(self, fault: Fault) -> InputError:
        """The error for a checkpoint whose content the verifier refuses."""
        return InputError(f"the checkpoint {self._shown_path} is damaged: {fault}")

    def _checked_instance(self, header: Mapping[str, object], wanted: RatioClaim) -> WorstInstance:
        try:
            claim = read_claim(header)
            instance = read_instance(header, claim)
            check_instance(claim, instance)
        except Fault as fault:
            raise self.damaged(fault) from None
        if _subject(claim) != _subject(wanted):
            raise InputError(f"the checkpoint {self._shown_path} is for {_subject(claim)}")
        return instance


def _subject(claim: RatioClaim) -> str:
    """What a claim is about, in words: all of it but its ratio."""
    jobs = "any number of"
    if claim.max_jobs is not None:
        jobs = f"up to {claim.max_jobs}"
    return f"{claim.method} on {claim.machines} machines and {jobs} jobs"


def _read_cases(file: BinaryIO) -> dict[str, list[str]]:
    refuted = {}
    for line in file:
        match _parsed(line):
            case [str(case_name), list(steps)]:
                refuted[case_name] = steps
    return refuted


def _parsed(line: bytes) -> object:
    """The value on a line, or None if it is not JSON."""
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
