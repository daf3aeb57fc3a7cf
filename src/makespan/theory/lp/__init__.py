"""Linear programs in exact fractions: written, solved, and checked without the solver.

`program` is the interface, and `expressions` gives it its notation. `solver` finds a certificate of
the optimum with HiGHS. It need not be trusted, because `checker` decides whether that is a proof.
"""
