"""Spread renders over two old workers and a new one, which is faster and has the only GPU."""

import makespan

WORKERS = ["old-1", "old-2", "new"]
SPEEDS = [1, 1, 2.5]
DISK_GB = [60, 60, 100]

minutes = {"city-1": 50, "city-2": 45, "city-3": 30, "sea-1": 40, "sea-2": 25, "title": 10}
output_gb = {"city-1": 40, "city-2": 35, "city-3": 20, "sea-1": 45, "sea-2": 30, "title": 5}

plan = makespan.solve(
    minutes,
    len(WORKERS),
    speeds=SPEEDS,
    resources={"disk": (output_gb, DISK_GB)},
    eligible={"sea-1": [2]},  # it needs the GPU
    setups=[(8, ["city-1", "city-2", "city-3"]), (5, ["sea-1", "sea-2"])],  # loading a scene
)
for worker, shots, finish in zip(WORKERS, plan.parts, plan.loads, strict=True):
    print(f"{worker}: {', '.join(shots)}; done at minute {finish:g}")
print(f"no plan is done before minute {plan.lower_bound:g}")
