"""`makespan.plot`. What the chart shows is tested with the display."""

import subprocess
import sys
from fractions import Fraction

import pytest
from matplotlib import rcParams
from matplotlib.figure import Figure

import makespan


def test_a_plot_is_a_figure_with_the_jobs_and_the_rules():
    third = Fraction(1, 3)
    resources = {"memory": ([third, third], 2 * third)}
    packing = makespan.fewest_machines({"a": third, 7: 2}, 8 * third, resources=resources)
    settings = dict(rcParams)
    figure = makespan.plot(packing)
    assert dict(rcParams) == settings
    assert isinstance(figure, Figure)
    jobs, memory = figure.axes
    assert ({text.get_text() for text in jobs.texts}, memory.get_title()) == ({"a", "7"}, "memory")
    assert "the fewest that can meet the deadline" in jobs.get_title("left")
    figure.savefig("plan.svg")


@pytest.mark.parametrize("jobs", [[], [0], [2.5, 1]], ids=str)
def test_a_loaded_plan_can_be_drawn(jobs):
    for plan in (makespan.solve(jobs, 2, speeds=[1, 2]), makespan.fewest_machines(jobs, 3)):
        makespan.save(plan, "plan.json")
        assert isinstance(makespan.plot(makespan.load("plan.json")), Figure)


@pytest.mark.long
def test_pyplot_is_left_alone():
    script = "import sys, makespan; makespan.plot(makespan.solve([1], 1)); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "matplotlib.pyplot" not in loaded
