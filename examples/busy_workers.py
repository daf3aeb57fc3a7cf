"""Plan a queue again while the workers are still busy."""

import makespan

minutes_left = [25, 0, 40]
queue = {"import": 30, "index": 20, "resize": 35, "thumbnails": 10, "report": 15, "backup": 45}

plan = makespan.solve(
    queue,
    machines=len(minutes_left),
    initial_loads=minutes_left,
    pinned={"backup": 0},  # only that worker has the tape drive
    together=[["resize", "thumbnails"]],  # they read the same pictures
)
for worker, jobs in enumerate(plan.parts):
    print(f"worker {worker}: {', '.join(map(str, jobs))}; done at minute {plan.loads[worker]}")
print(f"all done at minute {plan.makespan}; no plan beats {plan.lower_bound}")
