"""Functions and commands on a real Dask cluster on loopback, whose workers may die."""

import logging
import os
import signal
import subprocess
from functools import partial
from pathlib import Path

import pytest

import makespan
from processes import COMMAND, wait_for
from sample_jobs import dies_once, process_id

distributed = pytest.importorskip("distributed")

# Dask leaves sockets to the garbage collector when a worker is killed.
pytestmark = [
    pytest.mark.long,
    pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning"),
    pytest.mark.filterwarnings("ignore::ResourceWarning"),
]


@pytest.fixture
def client():
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
    )
    with cluster, distributed.Client(cluster) as client:
        yield client


def test_each_machine_is_one_worker(client):
    plan = makespan.solve(range(1, 13), 2, pinned={0: 0, 1: 1})
    run = makespan.run(process_id, plan, executors=client)
    assert len(set(zip(run.assignment.tolist(), run.results.values(), strict=True))) == 2
    assert len(set(run.results.values()) - {os.getpid()}) == 2

    run = makespan.run(lambda job: 1 / job, plan, executors=client)
    assert (len(run.results), type(run.errors[0])) == (11, ZeroDivisionError)
    with pytest.raises(makespan.InputError, match="3 machines, but the Dask cluster has 2"):
        makespan.run(str, makespan.solve([1], 3), executors=client)


def test_a_worker_that_dies_in_mid_job_and_returns_runs_its_pinned_jobs(client, tmp_path):
    jobs = {"dies": 5, "pinned": 1, "a": 1, "b": 7}
    plan = makespan.solve(jobs, 2, pinned={"dies": 0, "pinned": 0})
    run = makespan.run(partial(dies_once, folder=tmp_path), plan, executors=client)
    assert (list(run.results), run.errors) == (list(jobs), {})
    assert run.assignment[:2].tolist() == [0, 0]
    assert (tmp_path / "died").exists()


def test_the_jobs_of_a_worker_that_stays_dead_run_elsewhere_or_fail(client, tmp_path, monkeypatch):
    monkeypatch.setattr("makespan.running.dask_hosts.RETURN_SECONDS", 0.5)

    async def stay_dead():
        return distributed.Status.running

    for nanny in client.cluster.workers.values():
        nanny.instantiate = stay_dead
    jobs = {"dies": 5, "pinned": 1, "a": 1, "b": 7}
    plan = makespan.solve(jobs, 2, pinned={"pinned": 0, "b": 1})
    run = makespan.run(partial(dies_once, folder=tmp_path), plan, executors=client, noise=0)
    assert (list(run.results), list(run.errors)) == (["dies", "a", "b"], ["pinned"])
    assert run.assignment.tolist() == [1, 0, 1, 1]


def test_commands_run_on_the_workers_and_their_output_comes_back_whole(client, run, save):
    size = 9_000_000  # more than two pieces
    lines = [f"head -c {size} /dev/zero", "echo $PPID >&2", "exit 3", "sleep 60"]
    words = ["run", "--names", save("\n".join(lines)), "--shell", "--timeout", "2"]
    result = run([*words, "--scheduler", client.scheduler.address], status=1)
    assert result.stdout_bytes == bytes(size)
    assert any(str(pid) in result.stderr.split() for pid in client.run(os.getpid).values())
    assert "exit status 3" in result.stderr
    assert "timed out" in result.stderr


def test_sigterm_ends_a_remote_command(client, save, tmp_path):
    names = save(f"echo $$ >{tmp_path}/new; mv {tmp_path}/new {tmp_path}/pid; exec sleep 60")
    words = ["run", "--names", names, "--shell", "--scheduler", client.scheduler.address]
    with subprocess.Popen([*COMMAND, *words]) as process:
        wait_for(Path("pid").exists)
        process.terminate()
    assert process.returncode == 128 + signal.SIGTERM
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)
