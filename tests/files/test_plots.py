import json
from pathlib import Path
from xml.etree import ElementTree

import pytest


def texts(path):
    return [node.text for node in ElementTree.parse(path).findall(".//{*}text")]


def test_a_chart_shows_names_as_text_with_the_bound_and_initial_loads(run):
    jobs = json.dumps({"$x$": "1h", r"$\frac$": "1h", "<b>\x1b": "1h", "日本": "1h"})
    run("solve - --initial-loads 30m,0 --plot plan.svg", input=jobs)
    expected = {"$x$", r"$\frac$", r"<b>\x1b", "日本", "lower bound 2h 30m", "initial load"}
    assert expected <= set(texts("plan.svg"))


@pytest.mark.parametrize("machines", [8, 5000])
def test_a_chart_of_many_jobs_stays_small(run, machines):
    jobs = json.dumps([n % 97 for n in range(20_000)])
    run(f"solve - -m {machines} --method lpt --plot plan.svg", input=jobs)
    assert Path("plan.svg").stat().st_size < 200_000
    assert "jobs too small to draw one by one" in texts("plan.svg")


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_extension_picks_the_format(run, name, start):
    run(f"solve - -m 2 --plot {name}", input="0")
    assert Path(name).read_bytes().startswith(start)


def test_the_comparison_shows_each_method(run):
    run("compare - -m 2 --plot methods.svg", input="3 3 2 2 2")
    assert {"lpt", "exact", "7 (17%)", "6 (optimal)"} <= set(texts("methods.svg"))


def test_a_chart_marks_the_deadline(run):
    run("solve - --deadline 1h --plot plan.svg", input="50m\n40m\n")
    assert "deadline 1h" in texts("plan.svg")
