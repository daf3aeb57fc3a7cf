"""Worst-case analysis: guarantees, exact proofs by linear programming, and a search for bad cases.

It follows Della Croce and Scatamacchia, "Longest Processing Time rule for identical parallel
machines revisited": "the paper". Only the names in ``__all__`` are public.
"""

from makespan.theory.guarantees import LptGuarantees, guarantee, lpt_guarantees

__all__ = ["LptGuarantees", "guarantee", "lpt_guarantees"]
