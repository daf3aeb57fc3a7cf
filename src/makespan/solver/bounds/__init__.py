"""Lower bounds on the makespan. Every one is computed in integers."""
