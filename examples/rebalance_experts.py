"""Rebalance a layer's experts over GPUs as their loads drift, and move as few as possible.

The busiest experts have two copies, which share their load and must be on different GPUs.
"""

import numpy as np

import makespan

GPUS = 32
EXPERTS = 256
COPIED = 32

rng = np.random.default_rng(0)
tokens = np.sort(rng.lognormal(9, 0.5, EXPERTS))[::-1]  # the busiest first
copies = [[expert, EXPERTS + expert] for expert in range(COPIED)]
rules = {"equal_counts": True, "apart": copies}

plan = None
for step in range(4):
    halves = tokens[:COPIED] / 2
    loads = np.concatenate((halves, tokens[COPIED:], halves)).astype(int)
    plan = makespan.solve(loads, GPUS, previous=plan, gap=0.01, **rules)
    print(f"step {step}: {plan.moves} of {len(loads)} move, {plan.gap:.2%} above the bound")
    tokens *= rng.normal(1, 0.04, EXPERTS)
