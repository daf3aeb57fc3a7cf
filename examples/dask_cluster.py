"""Runs a plan on a local Dask cluster, beside Dask's own placement of the same jobs.

    pip install distributed
    python examples/dask_cluster.py [JOBS [WORKERS [SECONDS]]]

Each job only sleeps, for a time scaled so that the plan takes SECONDS.
"""

import logging
import sys
import time
from pathlib import Path

from distributed import Client, LocalCluster

import makespan


def work(seconds: float) -> None:
    time.sleep(seconds)


def finish_time(client: Client, jobs: list[tuple[float, str | None]]) -> float:
    """Run each job on the worker given with it, or where Dask sees fit."""
    start = time.perf_counter()
    futures = [client.submit(work, job, workers=worker, pure=False) for job, worker in jobs]
    client.gather(futures)
    return time.perf_counter() - start


def main(path: str = "", workers: str = "4", seconds: str = "4") -> None:
    jobs_file = Path(path) if path else Path(__file__).with_name("renders.csv")
    durations = makespan.read(jobs_file).durations
    plan = makespan.solve(durations, int(workers))
    scale = float(seconds) / plan.makespan
    sleeps = [scale * float(duration) for duration in durations]
    cluster = LocalCluster(
        n_workers=int(workers),
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        silence_logs=logging.CRITICAL,
    )
    with cluster, Client(cluster) as client:
        addresses = sorted(client.nthreads())
        finish_time(client, [(0, address) for address in addresses])  # wakes the workers
        planned_workers = [addresses[machine] for machine in plan.assignment]
        placements = {
            "the plan": list(zip(sleeps, planned_workers, strict=True)),
            "Dask, in file order": [(job, None) for job in sleeps],
            "Dask, longest first": [(job, None) for job in sorted(sleeps, reverse=True)],
        }
        for label, jobs in placements.items():
            print(f"{label}: {finish_time(client, jobs):.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
