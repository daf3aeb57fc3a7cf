"""The examples run, and their plans are the best."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from oracles import all_rules, basic_rules

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_batch_over_ranks(capsys):
    example = runpy.run_path(EXAMPLES / "batch_over_ranks.py")
    assert example["plan"].makespan == -(-example["lengths"].sum() // example["RANKS"])
    assert capsys.readouterr().out.count("32 samples") == 8


def test_pipeline_stages(capsys):
    runpy.run_path(EXAMPLES / "pipeline_stages.py")
    # Below 32.3, the stages hold at most 6, 7, 7 and 3 of the 24 blocks.
    assert "slowest stage: 32.3 ms, optimal" in capsys.readouterr().out


def test_busy_workers(capsys):
    example = runpy.run_path(EXAMPLES / "busy_workers.py")
    options = {"initial_loads": example["minutes_left"], "pinned": {5: 0}, "together": [[2, 3]]}
    best = basic_rules.optimum(list(example["queue"].values()), 3, options)
    assert f"all done at minute {best}; no plan beats {best}" in capsys.readouterr().out


def test_rebalance_experts():
    example = runpy.run_path(EXAMPLES / "rebalance_experts.py")
    plan = example["plan"]
    all_rules.outcome(plan.assignment, example["loads"].tolist(), 32, example["rules"])
    assert plan.gap <= 0.01
    assert 0 < plan.moves < 30


def test_add_a_disk():
    example = runpy.run_path(EXAMPLES / "add_a_disk.py")
    assert example["after"].gap <= 0.005
    assert 0.96 <= 9 * example["share"] <= 0.98


def test_mixed_fleet(capsys):
    example = runpy.run_path(EXAMPLES / "mixed_fleet.py")
    options = {
        "speeds": example["SPEEDS"],
        "resources": {"disk": (list(example["output_gb"].values()), example["DISK_GB"])},
        "eligible": {3: [2]},
        "setups": [(8, [0, 1, 2]), (5, [3, 4])],
    }
    best = float(min(all_rules.all_outcomes(list(example["minutes"].values()), 3, options))[0])
    assert example["plan"].makespan == best
    assert f"no plan is done before minute {best:g}" in capsys.readouterr().out


@pytest.mark.long
def test_dask_cluster():
    pytest.importorskip("distributed")
    printed = subprocess.check_output([sys.executable, EXAMPLES / "dask_cluster.py"], text=True)
    assert printed.startswith("17 jobs succeeded")


def test_the_demo(run):
    assert "17 jobs on 4 machines" in run(["solve", str(EXAMPLES / "renders.csv"), "-m4"]).stdout
