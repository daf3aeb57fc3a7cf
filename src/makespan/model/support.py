"""How each part of the solver declares the primitives under which it is valid.

Support is opt-in. A bound that ignores a primitive is false if that primitive can shorten a load,
and a search that ignores one takes jobs for equal that are not. So each part spells its primitives
out, and no list is computed from another. A new primitive is then supported by nothing until
somebody has checked a part and named the primitive there.

A part that the search can do without asks `covers`, and is skipped. Any other calls `require`.
"""

from typing import Protocol, Self


class UnsupportedPrimitiveError(RuntimeError):
    """A part of the solver was given a primitive that it does not name. This is our defect."""


class HasPrimitives(Protocol):
    """A problem, as far as support is concerned."""

    primitives: frozenset[str]


class Support(frozenset[str]):
    """The names of the primitives under which one part of the solver is valid."""

    part: str

    def __new__(cls, part: str, primitives: set[str]) -> Self:
        """`part` is how an error refers to that part."""
        support = super().__new__(cls, primitives)
        support.part = part
        return support

    def covers(self, data: HasPrimitives) -> bool:
        """Whether every primitive of the data is named."""
        return data.primitives <= self

    def require(self, data: HasPrimitives) -> None:
        """Raise an `UnsupportedPrimitiveError` unless every primitive of the data is named."""
        if not data.primitives <= self:
            unnamed = ", ".join(sorted(data.primitives - self))
            raise UnsupportedPrimitiveError(
                f"a defect in makespan: {self.part} does not support {unnamed}; "
                "please report it with the input"
            )


# For the published heuristics and the like, which know nothing but durations.
PLAIN_ONLY = Support("a method for the plain problem", set())
