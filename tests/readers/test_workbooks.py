"""Excel workbooks: their sheets, and cells that are not text."""

import datetime
import sys

import openpyxl
import pytest

import makespan
from makespan import InputError


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("jobs.xlsx")
    return book


def test_a_workbook_with_a_title_and_time_cells(run, tmp_path):
    times = [datetime.time(1, 30), datetime.timedelta(hours=30), 1.5, "90s"]
    rows = zip([None] * 4, [42, "=1+1", "NA", "0042"], times, strict=True)
    book = workbook(Notes=[["see Jobs"]], Jobs=[["Renders"], [], [None, "Shot", "Time"], *rows])
    book["Jobs"]["B4"].number_format = "000"
    book["Jobs"]["C6"].number_format = "h:mm"
    book.save("jobs.xlsx")
    problem = makespan.read("jobs.xlsx")
    assert problem.names == ("042", "=1+1", "NA", "0042")
    assert (problem.durations.tolist(), problem.unit) == ([5400, 108000, 129600, 90], "seconds")
    assert "36:00:00" in run("solve - -m 2", input=(tmp_path / "jobs.xlsx").read_bytes()).stdout


def test_sheets():
    workbook(May=[["a", 1.234]], June=[["name", "time"], ["b", 2], ["c", "=B2*2"]])
    assert makespan.read("jobs.xlsx", sheet="may").durations.tolist() == [1.234]
    for sheet, message in [
        (None, "sheets 'May', 'June' could each hold the jobs; choose one with sheet"),
        ("July", "no sheet 'July', only 'May', 'June'"),
        (2, r"sheet 'June', row 3, column 'time': '=B2\*2' is not a duration"),
    ]:
        with pytest.raises(InputError, match=message):
            makespan.read("jobs.xlsx", sheet=sheet)


def test_a_missing_extra_gives_the_install_command(run, monkeypatch):
    workbook(Jobs=[["a", 1]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install '.[xlsx]'" in run("solve jobs.xlsx -m 2", 2).stderr
    assert "pip install '.[plot]'" in run("solve never-read -m 2 --plot a.png", 2).stderr
