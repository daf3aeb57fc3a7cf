"""Cut a model's layers, in their order, into pipeline stages."""

import makespan

milliseconds = {"embedding": 3.1} | {f"block-{k}": 4.2 for k in range(1, 25)} | {"head": 15.5}

plan = makespan.solve(milliseconds, machines=4, contiguous=True)
for stage, (layers, load) in enumerate(zip(plan.parts, plan.loads, strict=True)):
    print(f"stage {stage}: {layers[0]} to {layers[-1]}, {load} ms")
print(f"slowest stage: {plan.makespan} ms" + (", optimal" if plan.optimal else ""))
