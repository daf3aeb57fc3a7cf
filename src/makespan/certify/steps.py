"""The steps of a proof, in the form that JSON holds them. See docs/reference/certificates.md."""

from typing import TypeAlias

# Two kinds to split a case on, "arithmetic", weights with their cuts, a clique with its guests, or
# values with their prizes.
ProofStep: TypeAlias = list[int] | str | dict[str, list[int] | list[list[int]]]
Proof: TypeAlias = list[ProofStep]

ARITHMETIC = "arithmetic"
