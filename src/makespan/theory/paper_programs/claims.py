"""Which programs there are for each m, and the ratio that each is claimed to give."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from makespan.model.arguments import whole_number
from makespan.model.errors import InputError, shown
from makespan.theory.guarantees import ratio_with
from makespan.theory.lp.checker import Certificate
from makespan.theory.lp.program import LinearProgram
from makespan.theory.paper_programs import closed_forms, duals, programs

MAX_MACHINES = 500  # the programs grow with m, and so does their number
DEFAULT_MACHINE_COUNTS = range(2, 11)

_APPENDIX_B = {  # for m machines and n jobs, the ratio in each case
    (3, 8): ("15/13", "7/6", "7/6"),
    (4, 10): ("11/9", "11/9"),
    (4, 11): ("11/9", "11/9"),
}


@dataclass(frozen=True)
class ProgramClaim:
    """The claim that one linear program gives a certain ratio.

    Attributes:
        name: The program's name, such as "proposition-4".
        parameters: m, and whatever else picks one program of that name.
        ratio: The claimed limit on a makespan over the optimum.
        build: Makes the program from the parameters.
        closed_form: Makes the paper's solution from the parameters, if the paper gives one.
        closed_form_is_optimal: If false, the paper only claims that its solution is feasible.
        reciprocal: The program fixes LPT's makespan at 1, so its optimum is 1 over the ratio.
    """

    name: str
    parameters: dict[str, int]
    ratio: Fraction
    build: Callable[..., LinearProgram]
    closed_form: Callable[..., closed_forms.Point] | None = None
    closed_form_is_optimal: bool = True
    reciprocal: bool = False

    def program(self) -> LinearProgram:
        """A fresh copy of the program."""
        return self.build(**self.parameters)

    def ratio_of(self, optimum: Fraction) -> Fraction:
        """The ratio that this optimum of the program gives. A forged optimum may be 0."""
        if self.reciprocal and optimum != 0:
            return 1 / optimum
        return optimum

    def __str__(self) -> str:
        settings = [f"{key}={value}" for key, value in self.parameters.items()]
        return " ".join([self.name, *settings])


class SolvedProgram(NamedTuple):
    """A claim, and a certificate of its program's optimum."""

    claim: ProgramClaim
    certificate: Certificate


def claims(m: int) -> Iterator[ProgramClaim]:
    """Every claim about m machines, in the paper's order."""
    yield from _proposition_4(m)
    later_jobs_ratio = 1 + Fraction(m - 1, m) ** 2 / 3
    yield ProgramClaim("later-jobs", {"m": m}, later_jobs_ratio, programs.later_jobs)
    if m >= 3:
        yield ProgramClaim("proposition-11", {"m": m}, Fraction(7, 6), programs.proposition_11)
        yield from _propositions_12_and_13(m)
    yield from _appendix(m)


def _proposition_4(m: int) -> Iterator[ProgramClaim]:
    for k in range(2, m - 1):
        primal = ProgramClaim(
            "proposition-4",
            {"m": m, "k": k},
            ratio_with(k, m - 1),
            programs.proposition_4,
            closed_forms.proposition_4,
            reciprocal=True,
        )
        yield primal
        yield replace(
            primal,
            name="proposition-4-dual",
            build=duals.proposition_4,
            closed_form=closed_forms.proposition_4_dual,
        )


def _propositions_12_and_13(m: int) -> Iterator[ProgramClaim]:
    """Both have the same ratio and the same solution. The paper's formulas hold from m = 4."""
    formulas_hold = m >= 4
    ratio = Fraction(15, 13)
    if formulas_hold:
        ratio = Fraction(4, 3) - Fraction(1, 2 * m - 1)

    def primal(name: str, build: Callable[[int], LinearProgram]) -> ProgramClaim:
        solution = closed_forms.propositions_12_and_13
        return ProgramClaim(
            name, {"m": m}, ratio, build, solution, closed_form_is_optimal=formulas_hold
        )

    def dual(
        name: str,
        build: Callable[[int], LinearProgram],
        solution: Callable[[int], closed_forms.Point],
    ) -> ProgramClaim:
        if formulas_hold:
            return ProgramClaim(name, {"m": m}, ratio, build, solution)
        return ProgramClaim(name, {"m": m}, ratio, build)

    yield primal("proposition-12", programs.proposition_12)
    yield dual("proposition-12-dual", duals.proposition_12, closed_forms.proposition_12_dual)
    yield primal("proposition-13", programs.proposition_13)
    yield dual("proposition-13-dual", duals.proposition_13, closed_forms.proposition_13_dual)


def _appendix(m: int) -> Iterator[ProgramClaim]:
    # The paper gives this ratio for m = 2, 3 and 4; the formula continues it.
    ratio = ratio_with(4, m)
    yield ProgramClaim("appendix-a", {"m": m}, ratio, programs.appendix_a, reciprocal=True)

    for (machines, n), ratios in _APPENDIX_B.items():
        if machines != m:
            continue
        for case, text in enumerate(ratios, 1):
            parameters = {"m": m, "n": n, "case": case}
            ratio = Fraction(text)
            yield ProgramClaim(
                "appendix-b", parameters, ratio, programs.appendix_b, reciprocal=True
            )


def solve_programs(machine_counts: Iterable[int]) -> list[SolvedProgram]:
    """Solve the program of every claim about these numbers of machines."""
    solved = []
    for m in machine_counts:
        for claim in claims(m):
            certificate = claim.program().solve()
            solved.append(SolvedProgram(claim, certificate))
    return solved


def find_claim(name: object, parameters: Mapping[str, object]) -> ProgramClaim:
    """The claim with this name and these parameters. If there is none, the error lists some."""
    m = whole_number(parameters.get("m"), "m", 2, MAX_MACHINES)
    last_of_each_name = {}
    for claim in claims(m):
        if claim.name == name and claim.parameters == parameters:
            return claim
        last_of_each_name[claim.name] = claim
    examples = "; ".join(str(claim) for claim in last_of_each_name.values())
    raise InputError(
        f"there is no program {shown(name)} with {shown(parameters)}; these exist: {examples}"
    )


def paper_program(name: str, **parameters: int) -> LinearProgram:
    """A fresh copy of a program of `makespan prove`, to print, solve or add constraints to.

    >>> paper_program("proposition-12", m=3).solve().value
    Fraction(15, 13)
    """
    return find_claim(name, parameters).program()
