"""Checks the steps that refute one case.

A step is a line of text. It opens with the start of every path (see `decisions`), a digit in base
36 for each decision and a slash between paths, and says that no counterexample's paths all start
so. It gives one of two reasons:

    4/01//33 sum 1*r 6*l0 2*p1.4.0 ...    These multiples of inequalities add up to 0 > 0.
    4/01//33 branch 3 12 15 19            Whichever decision comes next on path 3, an earlier step
                                          rules it out: step 12 the lowest decision, and so on.

Steps and paths count from 0. Every accepted step is true, by induction:

- A counterexample whose paths start so would satisfy each inequality of a sum. Positive multiples
  of them, of which one is strict, would then add up to more than 0. But every variable cancels.
- A counterexample whose paths start so would make one of a branch's decisions next. An earlier
  step, which is true, says that none does.

The last step has only empty paths. Every path starts that way, so the case has no counterexample.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import MethodCase
from makespan.theory.ratios.verifier.decisions import Path, next_decisions
from makespan.theory.ratios.verifier.fault import Fault, require
from makespan.theory.ratios.verifier.inequalities import Inequalities, Inequality

_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_PATHS = re.compile(r"[0-9a-z/]{1,250}")
_INDEX = re.compile(r"[0-9]{1,12}")
# The size of the multipliers and the number of terms keep one variable's coefficient from spilling
# into the next one's. See `_BITS` in `inequalities`.
_TERM = re.compile(
    r"(?P<multiplier>[1-9][0-9]{0,17})"
    r"\*"
    r"(?P<name>[a-z](?:[0-9]{1,4}(?:\.[0-9]{1,4}){0,2})?)"
)
_MAX_TERMS = 100


def check_case(claim: RatioClaim, case: MethodCase, steps: Sequence[object]) -> int:
    """Raise a `Fault` unless the steps refute the case. Return how many of them are sums."""
    checker = _StepChecker(claim, case)
    for number, step in enumerate(steps):
        try:
            checker.accept(step)
        except IndexError:
            raise Fault(f"step {number}: a path names a job or machine too many") from None
        except Fault as fault:
            raise Fault(f"step {number}: {fault}") from None
    require(checker.refutes_whole_case(), "no last step refutes the whole case")
    return checker.sums


@dataclass(slots=True)
class _NamedInequality:
    """An `InequalityRecipe`, and what it has built so far by the decisions that it was given."""

    path_index: int
    depth: int
    build: Callable[[Path], Inequality]
    built: dict[str, Inequality]


@dataclass(slots=True)
class _SumTerm:
    """A term of a sum, such as 2*p1.4.0."""

    multiplier: int
    named: _NamedInequality


class _StepChecker:
    """Takes the steps of one case in order, and remembers what each has ruled out.

    Attributes:
        sums: How many of the accepted steps are sums.
    """

    def __init__(self, claim: RatioClaim, case: MethodCase) -> None:
        self.sums = 0
        self._case = case
        self._machines = claim.machines
        self._path_count = len(case.runs) + 1
        self._inequalities = Inequalities(claim, case)
        self._ruled_out: list[list[str]] = []  # the paths of each accepted step
        # A proof repeats a few terms millions of times, so each is read only once.
        self._terms: dict[str, _SumTerm] = {}
        self._by_name: dict[str, _NamedInequality] = {}

    def accept(self, step: object) -> None:
        """Add the next step, or raise a `Fault` if its reason does not hold."""
        words = step.split(" ") if isinstance(step, str) else []
        if len(words) < 3 or not _PATHS.fullmatch(words[0]):
            raise Fault("it is not paths and a reason")
        paths = words[0].split("/")
        reason = words[1]
        arguments = words[2:]
        require(len(paths) == self._path_count, "it has the wrong number of paths")

        if reason == "sum":
            self._check_sum(paths, arguments)
            self.sums += 1
        elif reason == "branch":
            self._check_branch(paths, arguments)
        else:
            raise Fault("its reason is neither a sum nor a branch")
        self._ruled_out.append(paths)

    def refutes_whole_case(self) -> bool:
        """Whether there is a last step, and it assumes no decision."""
        if not self._ruled_out:
            return False
        return all(path == "" for path in self._ruled_out[-1])

    def _check_sum(self, paths: list[str], terms: list[str]) -> None:
        require(len(terms) <= _MAX_TERMS, "it has too many terms")
        total = 0
        is_strict = False
        for text in terms:
            term = self._terms.get(text)
            if term is None:
                term = self._read_term(text)
            named = term.named
            start = paths[named.path_index][: named.depth]
            inequality = named.built.get(start)
            if inequality is None:
                inequality = _build(named, start)
            total += term.multiplier * inequality.form
            if inequality.strict:
                is_strict = True
        require(total == 0 and is_strict, "its inequalities do not add up to 0 > 0")

    def _check_branch(self, paths: list[str], arguments: list[str]) -> None:
        for word in arguments:
            if not _INDEX.fullmatch(word):
                raise Fault("it branches on more than numbers")
        path_index = int(arguments[0])
        earlier_steps = [int(word) for word in arguments[1:]]
        require(path_index < self._path_count, "it branches on a path that does not exist")

        path = paths[path_index]
        decisions = next_decisions(self._case, self._machines, path_index, _decisions(path))
        is_complete = len(earlier_steps) == len(decisions)
        require(is_complete, "it does not have one branch for each decision")

        branch = paths.copy()
        for decision, step in zip(decisions, earlier_steps, strict=True):
            branch[path_index] = path + _DIGITS[decision]
            require(step < len(self._ruled_out), "a branch is left to a step that is not earlier")
            is_covered = _all_start_with(branch, self._ruled_out[step])
            require(is_covered, "a branch is left to a step that does not cover it")

    def _read_term(self, text: str) -> _SumTerm:
        parts = _TERM.fullmatch(text)
        if parts is None:
            raise Fault("a term is not a positive whole number times an inequality")
        multiplier, name = parts.groups()
        if name not in self._by_name:
            path_index, depth, build = self._inequalities.find(name)
            self._by_name[name] = _NamedInequality(path_index, depth, build, built={})
        term = _SumTerm(int(multiplier), self._by_name[name])
        self._terms[text] = term
        return term


def _build(named: _NamedInequality, start: str) -> Inequality:
    """Make and keep the inequality that holds where its path starts with these decisions."""
    require(len(start) == named.depth, "an inequality rests on a decision that is not made")
    inequality = named.build(_decisions(start))
    named.built[start] = inequality
    return inequality


def _all_start_with(paths: list[str], starts: list[str]) -> bool:
    """Whether each path begins with the start in the same place. `map` is for speed."""
    return all(map(str.startswith, paths, starts))


def _decisions(path: str) -> list[int]:
    return [int(digit, 36) for digit in path]
