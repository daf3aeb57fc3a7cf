"""The examples of constraints run, and their plans are the best."""

import runpy
from pathlib import Path

import constrained_force

EXAMPLES = Path(__file__).parents[3] / "examples"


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
    best = constrained_force.optimum(list(example["queue"].values()), 3, options)
    assert f"all done at minute {best}; no plan beats {best}" in capsys.readouterr().out
