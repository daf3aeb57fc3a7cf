"""Checks the steps that refute one case.

A step is a line of text. It opens with the start of every path, a digit in base 36 for each
decision and a slash between paths, and says that no counterexample's paths all start so. It gives
one of two reasons:

    4/01//33 sum 1*r 6*l0 2*p1.4.0 ...    These multiples of inequalities add up to 0 > 0.
    4/01//33 branch 3 12 15 19            Whichever decision comes next on path 3, an earlier step
                                          rules it out: step 12 the lowest decision, and so on.

Steps and paths count from 0. The last step has only empty paths, and so refutes the whole case.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache

from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import MethodCase
from makespan.theory.ratios.verifier.inequalities import (
    Fault,
    Inequalities,
    Inequality,
    Path,
    require,
)

_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_PATHS = re.compile(r"[0-9a-z/]{1,250}")
_INDEX = re.compile(r"[0-9]{1,12}")
# The size of the multipliers and the number of terms keep the forms' coefficients apart.
_TERM = re.compile(r"([1-9][0-9]{0,17})\*([a-z](?:[0-9]{1,4}(?:\.[0-9]{1,4}){0,2})?)")
_MAX_TERMS = 100


def check_case(claim: RatioClaim, case: MethodCase, steps: Sequence[object]) -> int:
    """Raises a `Fault` unless the steps refute the case. Returns how many of them are sums."""
    checker = _Checker(claim, case)
    for number, step in enumerate(steps):
        try:
            checker.add(step)
        except IndexError:
            raise Fault(f"step {number}: a path names a job or machine too many") from None
        except Fault as fault:
            raise Fault(f"step {number}: {fault}") from None
    require(checker.refuted and not any(checker.refuted[-1]), "no last step refutes the whole case")
    return checker.sums


class _Checker:
    def __init__(self, claim: RatioClaim, case: MethodCase) -> None:
        self.refuted: list[list[str]] = []
        self.sums = 0
        self._inequalities = Inequalities(claim, case)
        self._paths = len(case.runs) + 1
        self._terms: dict[str, tuple[int, str, int, int]] = {}
        self._built: dict[tuple[str, str], Inequality] = {}
        self._find: Callable[[str], tuple[int, int, Callable[[Path], Inequality]]]
        self._find = cache(self._inequalities.find)

    def add(self, step: object) -> None:
        words = step.split(" ") if isinstance(step, str) else []
        require(len(words) > 2 and _PATHS.fullmatch(words[0]), "it is not paths and a reason")
        paths = words[0].split("/")
        require(len(paths) == self._paths, "it has the wrong number of paths")
        if words[1] == "sum":
            self._check_sum(paths, words[2:])
            self.sums += 1
        else:
            require(words[1] == "branch", "its reason is neither a sum nor a branch")
            require(all(map(_INDEX.fullmatch, words[2:])), "it branches on more than numbers")
            self._check_branch(paths, int(words[2]), [int(word) for word in words[3:]])
        self.refuted.append(paths)

    def _check_branch(self, paths: list[str], which: int, earlier: list[int]) -> None:
        require(which < self._paths, "it branches on a path that does not exist")
        choices = self._inequalities.choices(which, _decisions(paths[which]))
        require(len(earlier) == len(choices), "it does not have one branch for each decision")
        longer = paths.copy()
        for choice, step in zip(choices, earlier, strict=True):
            longer[which] = paths[which] + _DIGITS[choice]
            require(step < len(self.refuted), "a branch is left to a step that is not earlier")
            covered = all(map(str.startswith, longer, self.refuted[step]))
            require(covered, "a branch is left to a step that does not cover it")

    def _check_sum(self, paths: list[str], terms: list[str]) -> None:
        require(len(terms) <= _MAX_TERMS, "it has too many terms")
        total, any_strict = 0, False
        for term in terms:
            multiplier, name, which, depth = self._terms.get(term) or self._read(term)
            key = name, paths[which][:depth]
            form, strict = self._built.get(key) or self._build(*key)
            total += multiplier * form
            any_strict |= strict
        require(total == 0 and any_strict, "its inequalities do not add up to 0 > 0")

    def _read(self, term: str) -> tuple[int, str, int, int]:
        if not (parts := _TERM.fullmatch(term)):
            raise Fault("a term is not a positive whole number times an inequality")
        which, depth, _ = self._find(parts[2])
        self._terms[term] = int(parts[1]), parts[2], which, depth
        return self._terms[term]

    def _build(self, name: str, path: str) -> Inequality:
        _, depth, build = self._find(name)
        require(len(path) == depth, "an inequality rests on a decision that is not made")
        self._built[name, path] = build(_decisions(path))
        return self._built[name, path]


def _decisions(path: str) -> list[int]:
    return [int(digit, 36) for digit in path]
