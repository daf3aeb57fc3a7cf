"""Reductions that turn a problem into a simpler one with the same solutions, and the way back."""

from makespan.solver.presolve.presolved import Presolved

__all__ = ["Presolved"]
