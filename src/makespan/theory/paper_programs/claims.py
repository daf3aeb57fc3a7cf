"""Which programs there are for each m, and the ratio that each is claimed to give."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from makespan.model.arguments import whole_number
from makespan.model.errors import InputError, shown
from makespan.theory.guarantees import ratio_with
from makespan.theory.lp.checker import Certificate
from makespan.theory.lp.program import LinearProgram
from makespan.theory.paper_programs import closed_forms, duals, programs

MAX_MACHINES = 500

_APPENDIX_B = {  # (m, n): the ratio in each case
    (3, 8): ("15/13", "7/6", "7/6"),
    (4, 10): ("11/9", "11/9"),
    (4, 11): ("11/9", "11/9"),
}


@dataclass(frozen=True)
class ProgramClaim:
    """That one linear program gives `ratio`, and that `closed_form`, if any, solves it."""

    name: str
    parameters: dict[str, int]
    ratio: Fraction
    build: Callable[..., LinearProgram]
    closed_form: Callable[..., closed_forms.Point] | None = None
    closed_form_is_optimal: bool = True
    reciprocal: bool = False

    def program(self) -> LinearProgram:
        return self.build(**self.parameters)

    def ratio_of(self, value: Fraction) -> Fraction:
        """The optimum is the ratio, or its reciprocal where LPT's makespan is fixed at 1."""
        return 1 / value if self.reciprocal and value else value

    def __str__(self) -> str:
        return " ".join((self.name, *(f"{key}={n}" for key, n in self.parameters.items())))

    def faults(self, certificate: Certificate) -> list[str]:
        """All that stands between `certificate` and this claim. Uses no solver."""
        lp = self.program()
        if faults := lp.check(certificate):
            return faults
        if (ratio := self.ratio_of(certificate.value)) != self.ratio:
            faults.append(f"the ratio is {ratio}, not the {self.ratio} that is claimed")
        if self.closed_form:
            point = self.closed_form(**self.parameters)
            if self.closed_form_is_optimal:
                found = lp.check(certificate._replace(primal=point))
            else:
                found = lp.violations(point)
            faults += (f"in the paper's closed form, {fault}" for fault in found)
        return faults


def claims(m: int) -> Iterator[ProgramClaim]:
    """Every claim about m machines, in the paper's order."""
    for k in range(2, m - 1):
        for name, build, solution in (
            ("proposition-4", programs.proposition_4, closed_forms.proposition_4),
            ("proposition-4-dual", duals.proposition_4, closed_forms.proposition_4_dual),
        ):
            ratio = ratio_with(k, m - 1)
            yield ProgramClaim(name, {"m": m, "k": k}, ratio, build, solution, reciprocal=True)
    yield ProgramClaim("later-jobs", {"m": m}, 1 + Fraction(m - 1, m) ** 2 / 3, programs.later_jobs)
    if m >= 3:
        yield ProgramClaim("proposition-11", {"m": m}, Fraction(7, 6), programs.proposition_11)
        ratio = Fraction(15, 13) if m == 3 else Fraction(4, 3) - Fraction(1, 2 * m - 1)
        for number, primal, dual, lambdas in (
            (12, programs.proposition_12, duals.proposition_12, closed_forms.proposition_12_dual),
            (13, programs.proposition_13, duals.proposition_13, closed_forms.proposition_13_dual),
        ):
            name, point = f"proposition-{number}", closed_forms.propositions_12_and_13
            yield ProgramClaim(name, {"m": m}, ratio, primal, point, closed_form_is_optimal=m > 3)
            yield ProgramClaim(f"{name}-dual", {"m": m}, ratio, dual, lambdas if m > 3 else None)
    # The paper gives this ratio for m = 2, 3 and 4; the formula continues it.
    yield ProgramClaim(
        "appendix-a", {"m": m}, ratio_with(4, m), programs.appendix_a, reciprocal=True
    )
    for n in range(2 * m + 2, 3 * m):
        for case, text in enumerate(_APPENDIX_B.get((m, n), ()), 1):
            where = {"m": m, "n": n, "case": case}
            yield ProgramClaim(
                "appendix-b", where, Fraction(text), programs.appendix_b, reciprocal=True
            )


def find_claim(name: object, parameters: dict[str, int]) -> ProgramClaim:
    m = whole_number(parameters.get("m"), "m", 2, MAX_MACHINES)
    known = list(claims(m))
    for claim in known:
        if (claim.name, claim.parameters) == (name, parameters):
            return claim
    examples = "; ".join({claim.name: str(claim) for claim in known}.values())
    raise InputError(
        f"there is no program {shown(name)} with {shown(parameters)}; these exist: {examples}"
    )


def paper_program(name: str, **parameters: int) -> LinearProgram:
    """A fresh copy of a program of `makespan prove`, to print, solve or add constraints to.

    >>> paper_program("proposition-12", m=3).solve().value
    Fraction(15, 13)
    """
    return find_claim(name, parameters).program()
