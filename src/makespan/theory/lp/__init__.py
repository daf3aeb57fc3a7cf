"""Linear programs in exact fractions: written, solved, and checked without the solver."""
