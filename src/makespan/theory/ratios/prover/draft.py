"""A proof under way, and the form in which a finished one is saved."""

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import TypedDict

from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.prover.checkpoint import ProofCheckpoint
from makespan.theory.ratios.verifier.header import FORMAT_VERSION, PROVES
from makespan.theory.ratios.verifier.instance import WorstInstance

_START_OF_CASE_NAME = re.compile(r"n=(?P<jobs>[0-9]{1,2})")


class RatioProofHeader(TypedDict):
    """The claim and the instance of a saved proof. `verifier.header` reads them."""

    proves: str
    format_version: int
    method: str
    machines: int
    max_jobs: int | None
    ratio: str
    jobs: list[int]
    growth: list[int] | None
    optimal_plan: list[int]


class RatioProof(RatioProofHeader):
    """A whole proof, which also has the steps of each case by the case's name."""

    cases: dict[str, list[str]]


class ProofDraft:
    """The worst instance so far, and the cases that have been shown to hold none worse.

    Attributes:
        instance: The worst so far. It starts as a single job, whose ratio is 1.
        refuted: The steps of each finished case, by the case's name.
        is_resumed: Whether any of those came from the checkpoint.
    """

    def __init__(
        self, method: str, machines: int, max_jobs: int | None, checkpoint: ProofCheckpoint | None
    ) -> None:
        self._method = method
        self._machines = machines
        self._max_jobs = max_jobs
        self._checkpoint = checkpoint
        self.instance = WorstInstance(Fraction(1), jobs=[1], growth=None, optimal_plan=[0])
        self.refuted: dict[str, list[str]] = {}
        if checkpoint is not None:
            if checkpoint.is_new():
                checkpoint.restart(self._header())
            else:
                self.instance, self.refuted = checkpoint.read(self.claim, self._header().keys())
        self.is_resumed = bool(self.refuted)

    @property
    def claim(self) -> RatioClaim:
        """The claim that no instance is worse than the worst so far."""
        reached = self.instance.growth is None
        ratio = self.instance.ratio
        return RatioClaim(self._method, self._machines, self._max_jobs, ratio, reached)

    def restart_from(self, instance: WorstInstance) -> None:
        """Take a worse instance. The steps so far were for the old ratio, and are dropped."""
        self.instance = instance
        self.refuted = {}
        if self._checkpoint is not None:
            self._checkpoint.restart(self._header())

    def add(self, case_name: str, steps: list[str]) -> None:
        """Record the steps that refute a case."""
        self.refuted[case_name] = steps
        if self._checkpoint is not None:
            self._checkpoint.append(case_name, steps)

    def proof(self) -> RatioProof:
        """The proof so far, with its cases in an order that does not depend on the threads."""
        names = sorted(self.refuted, key=_place_in_proof)
        cases = {name: self.refuted[name] for name in names}
        return {**self._header(), "cases": cases}

    def _header(self) -> RatioProofHeader:
        return RatioProofHeader(
            proves=PROVES,
            format_version=FORMAT_VERSION,
            method=self._method,
            machines=self._machines,
            max_jobs=self._max_jobs,
            ratio=str(self.instance.ratio),
            jobs=self.instance.jobs,
            growth=self.instance.growth,
            optimal_plan=self.instance.optimal_plan,
        )


def _place_in_proof(case_name: str) -> tuple[int, int, str]:
    """Cases go by their number of jobs, and then by name, with "j=9" before "j=10".

    A damaged checkpoint may bring any name. That is for the verifier to refuse.
    """
    start = _START_OF_CASE_NAME.match(case_name)
    jobs = 0 if start is None else int(start["jobs"])
    return jobs, len(case_name), case_name


def to_json(proof: RatioProof) -> Iterator[str]:
    """The text of a proof, with a step on each line. It comes in pieces, as it may be huge."""
    header = {key: value for key, value in proof.items() if key != "cases"}
    yield json.dumps(header).removesuffix("}")
    yield ', "cases": {'
    separator = ""
    for name, steps in proof["cases"].items():
        yield f"{separator}\n{json.dumps(name)}: "
        yield json.dumps(steps, indent=0)
        separator = ","
    yield "\n}}\n"
