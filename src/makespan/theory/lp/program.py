"""`LinearProgram`: the public interface for writing, solving and checking a linear program."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise

from makespan.model.arguments import whole_number
from makespan.model.errors import InputError, shown
from makespan.theory.lp.checker import (
    MAXIMIZE,
    MINIMIZE,
    NO_OBJECTIVE,
    SIGNS,
    Certificate,
    Model,
    certificate_faults,
    point_faults,
)
from makespan.theory.lp.expressions import Constraint, Expression, Number, Terms, exact

MAX_JOBS = 10_000  # of `jobs`, so that a slip cannot fill the memory with variables


class LinearProgram:
    """A linear program in exact fractions, written with ``+ - * /``, ``<=``, ``>=`` and ``==``.

    Graham's bound on three machines, with the optimum scaled to 1:

    >>> lp = LinearProgram()
    >>> start, last = lp.variables("start last")
    >>> lp.require(3 * start + last <= 3, last <= Fraction(1, 3))
    >>> lp.maximize(start + last)
    >>> proof = lp.solve()
    >>> proof.value, lp.check(proof)
    (Fraction(11, 9), [])
    """

    def __init__(self) -> None:
        self._model = Model()

    def variables(self, names: str, *, sign: str = ">= 0") -> tuple[Expression, ...]:
        """A new variable for each of `names`, which spaces or commas separate.

        `sign` is ">= 0", "<= 0" or "free".
        """
        if not isinstance(names, str):
            raise InputError(f"names must be one string, such as 'x y', not {shown(names)}")
        if not isinstance(sign, str) or sign not in SIGNS:
            known = ", ".join(repr(known_sign) for known_sign in SIGNS)
            raise InputError(f"sign must be one of {known}: {shown(sign)}")
        new: dict[str, str] = {}
        for name in names.replace(",", " ").split():
            if name in self._model.signs or name in new:
                raise InputError(f"there is already a variable called {shown(name)}")
            new[name] = sign
        self._model.signs |= new
        return tuple(self[name] for name in new)

    def jobs(self, count: int) -> dict[int, Expression]:
        """New variables p1 >= p2 >= ... >= 0, indexed from 1 as in the literature."""
        n = whole_number(count, "count", 1, MAX_JOBS)
        names = [f"p{j}" for j in range(1, n + 1)]
        durations = self.variables(" ".join(names))
        for longer, shorter in pairwise(durations):
            self.require(shorter <= longer)
        return dict(enumerate(durations, 1))

    def __getitem__(self, name: str) -> Expression:
        """The variable called `name`."""
        self._require_known([name])
        return Expression({name: Fraction(1)})

    def require(self, *constraints: Constraint) -> None:
        """Add constraints. They are numbered from 1, in the order given."""
        for constraint in constraints:
            if not isinstance(constraint, Constraint):
                raise _not_a_constraint(constraint)
            self._require_known(constraint.terms)
        self._model.constraints += constraints

    def maximize(self, objective: Expression) -> None:
        """Set the objective, in place of any other."""
        self._set_objective(objective, MAXIMIZE)

    def minimize(self, objective: Expression) -> None:
        """Set the objective, in place of any other."""
        self._set_objective(objective, MINIMIZE)

    def solve(self) -> Certificate:
        """The optimum, with a proof that `check` has accepted.

        Raises:
            InputError: HiGHS finds the program infeasible or unbounded, or is misled by rounding.
        """
        # Imported here, so that checking a certificate works without HiGHS.
        from makespan.theory.lp.solver import find_certificate

        certificate = find_certificate(self._with_objective())
        faults = self.check(certificate)
        if faults:
            raise InputError(
                f"the linear program is too finely balanced for HiGHS's floats: {faults[0]}"
            )
        return certificate

    def check(self, certificate: Certificate) -> list[str]:
        """Every fault in `certificate`; none means that its value is the optimum. No solver."""
        value, primal, dual = certificate
        in_fractions = Certificate(
            value=exact(value),
            primal=_exact_point(primal),
            dual=[exact(multiplier) for multiplier in dual],
        )
        return list(certificate_faults(self._with_objective(), in_fractions))

    def violations(self, point: Mapping[str, Number]) -> list[str]:
        """Every constraint and sign that `point`, a value for each variable's name, breaks."""
        return list(point_faults(self._model, _exact_point(point)))

    def __str__(self) -> str:
        model = self._model
        if model.direction == MAXIMIZE:
            lines = [f"maximize {model.objective}"]
        elif model.direction == MINIMIZE:
            lines = [f"minimize {model.objective}"]
        else:
            lines = ["no objective"]
        for number, row in enumerate(model.constraints, 1):
            lines.append(f"{number:4}: {row}")
        signs = [f"{name} {sign}" for name, sign in model.signs.items()]
        lines.append(", ".join(signs))
        return "\n".join(lines)

    def _require_known(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._model.signs:
                raise InputError(f"this program has no variable called {shown(name)}")

    def _set_objective(self, objective: Expression, direction: int) -> None:
        objective = Expression.of(objective)
        self._require_known(objective.terms)
        self._model.objective = objective
        self._model.direction = direction

    def _with_objective(self) -> Model:
        if self._model.direction == NO_OBJECTIVE:
            raise InputError("the linear program has no objective: call maximize or minimize")
        return self._model


def _not_a_constraint(value: object) -> InputError:
    message = f"expected a constraint, such as x <= 1, not {shown(value)}"
    if isinstance(value, Iterable):
        message += "; put * before a collection"
    return InputError(message)


def _exact_point(point: Mapping[str, Number]) -> Terms:
    return {name: exact(value) for name, value in point.items()}
