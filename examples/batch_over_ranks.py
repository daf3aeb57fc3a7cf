"""Balance a batch of sequences over GPU ranks, with the same number of samples on each.

Every rank makes the same call and gets the same plan, so no rank needs to send it.
"""

import numpy as np

import makespan

RANKS = 8
TOKEN_CAP = 8192
rng = np.random.default_rng(0)
lengths = rng.lognormal(6, 1, 256).astype(int).clip(1, TOKEN_CAP)

plan = makespan.solve(lengths, RANKS, equal_counts=True)
tokens_as_drawn = lengths.reshape(RANKS, -1).sum(axis=1)
print(f"as drawn: the slowest rank has {tokens_as_drawn.max()} tokens")
print(f"balanced: the slowest rank has {plan.makespan} tokens (at least {plan.lower_bound})")

for rank, samples in enumerate(plan.parts):
    packing = makespan.fewest_machines(lengths[list(samples)], deadline=TOKEN_CAP)
    print(f"rank {rank}: {len(samples)} samples in {packing.machines} micro-batches")
