"""Worst-case analysis: guarantees, exact proofs by linear programming, and a search for bad cases.

It follows Della Croce and Scatamacchia, "Longest Processing Time rule for identical parallel
machines revisited": "the paper". Only the names in ``__all__`` are public.

    guarantees         the published limits on each heuristic's makespan over the optimum
    ratios/            finds and proves a heuristic's exact worst case: `tight_ratio`
    paper_programs/    the linear programs that the paper prints, each solved and checked
    proof_file         reads a saved proof of either of those two kinds
    lp/                linear programs in exact fractions, which both are built on
    adversary/         looks for bad instances of any heuristic, with no proof: `worst_case`
    experiment/        repeats the paper's comparison of SLACK with LPT and COMBINE
    comparison         runs every method on one problem: `makespan compare`
    generators         the paper's families of instances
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
