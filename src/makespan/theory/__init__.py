"""Worst-case analysis: guarantees, exact proofs by linear programming, and a search for bad cases.

It follows Della Croce and Scatamacchia, "Longest Processing Time rule for identical parallel
machines revisited": "the paper". Only the names in ``__all__`` are public.
"""

from makespan.theory.adversary.search import WorstCase, worst_case
from makespan.theory.guarantees import LptGuarantees, guarantee, lpt_guarantees
from makespan.theory.lp.checker import Certificate
from makespan.theory.lp.program import LinearProgram
from makespan.theory.paper_programs.claims import paper_program
from makespan.theory.ratios.api import TightRatio, tight_ratio

__all__ = [
    "Certificate",
    "LinearProgram",
    "LptGuarantees",
    "TightRatio",
    "WorstCase",
    "guarantee",
    "lpt_guarantees",
    "paper_program",
    "tight_ratio",
    "worst_case",
]
