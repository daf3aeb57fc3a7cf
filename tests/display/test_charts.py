import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib import get_data_path
from matplotlib.colors import to_rgb
from matplotlib.font_manager import fontManager
from matplotlib.image import imread

from makespan.display.charts.canvas import LIGHT
from makespan.display.charts.fonts import fonts_for

TOO_SMALL = "jobs too small to draw one by one"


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
    assert (TOO_SMALL in texts("plan.svg")) == (machines == 8)


@pytest.mark.parametrize("machines", [20, 128, 200, 3000])
def test_the_job_that_sets_the_makespan_has_a_box_of_its_own(run, machines):
    run(f"solve - -m {machines} --plot plan.png", input=json.dumps([1] * 6000 + [1000]))
    is_in_a_box = abs(imread("plan.png")[..., :3] - to_rgb(LIGHT)).max(axis=2) < 0.02
    assert is_in_a_box.mean(axis=1).max() > 0.8


def test_characters_that_no_font_has_are_spelled_out_with_a_note(run, monkeypatch):
    own = [font for font in fontManager.ttflist if font.fname.startswith(get_data_path())]
    monkeypatch.setattr(fontManager, "ttflist", own)
    jobs = json.dumps({"日本": 1, "café": 1})
    for name in ("plan.png", "plan.pdf"):
        assert "such as \\u65e5 for 日" in run(f"solve - -m 1 --plot {name}", input=jobs).stderr
    assert run("solve - -m 1 --plot plan.svg", input=jobs).stderr == ""
    # Matplotlib's default font lacks this letter, but another of its own has it.
    assert run("solve - -m 1 --plot plan.png", input='{"\\u210a": 1}').stderr == ""
    assert len(fonts_for("\u210a").families) == 2


def test_a_label_keeps_the_end_of_a_long_name(run):
    run("solve - -m 1 --plot plan.svg", input=json.dumps({"x" * 900 + end: 1 for end in "ab"}))
    assert [text[-2:] for text in texts("plan.svg") if text.startswith("…")] == ["xa", "xb"]


def test_a_chart_of_no_jobs(run):
    for flags in ("-m 2", "--deadline 1"):
        run(f"solve - {flags} --plot plan.svg", input="")
        assert "makespan 0" in texts("plan.svg")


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
