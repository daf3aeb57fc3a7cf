"""Runs a function for each render on a local Dask cluster.

    pip install ".[dask]"
    python examples/dask_cluster.py

Each job only sleeps, for a time that is some way off its estimate.
"""

import logging
import random
import time
from pathlib import Path

from distributed import Client, LocalCluster

import makespan

WORKERS = 4
SECONDS = 2  # what the plan takes if the estimates are right
NOISE = 0.3


def main() -> None:
    problem = makespan.read(Path(__file__).with_name("renders.csv"))
    plan = makespan.solve(problem.durations, WORKERS, names=problem.names)
    estimates = {row["name"]: row["duration"] * SECONDS / plan.makespan for row in plan.rows()}

    def render(name: str) -> None:
        time.sleep(estimates[name] * random.Random(name).lognormvariate(0, NOISE))

    cluster = LocalCluster(
        n_workers=WORKERS,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
    )
    with cluster, Client(cluster) as client:
        run = makespan.run(render, plan, executors=client, noise=NOISE)

    moved = (run.assignment != plan.assignment).sum()
    print(f"{len(run.results)} jobs succeeded in {run.makespan:.1f} s, and {moved} changed worker")


if __name__ == "__main__":
    main()
