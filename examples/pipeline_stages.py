"""Cut a model's layers, in their order, into pipeline stages."""

import makespan

blocks = {f"block-{number}": 4.2 for number in range(1, 25)}
milliseconds = {"embedding": 3.1, **blocks, "head": 15.5}

plan = makespan.solve(milliseconds, machines=4, contiguous=True)
for stage, layers in enumerate(plan.parts):
    print(f"stage {stage}: {layers[0]} to {layers[-1]}, {plan.loads[stage]} ms")
verdict = ", optimal" if plan.optimal else ""
print(f"slowest stage: {plan.makespan} ms{verdict}")
