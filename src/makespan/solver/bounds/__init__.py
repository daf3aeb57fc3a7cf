"""Lower bounds on the makespan, and proofs that there is no solution. All argue in integers.

A bound may ignore a primitive that only forbids solutions or lengthens loads, since the optimum can
only be higher with it. Each bound names the primitives for which that has been checked.
"""
