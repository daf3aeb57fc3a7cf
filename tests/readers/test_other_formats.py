"""JSON, the output of du and wc, test timings, and workbooks."""

import datetime
import json
import sys

import openpyxl
import pytest

import makespan
from makespan import InputError


@pytest.mark.parametrize(
    "text",
    [
        '{"a": 1.234, "b": 2}',
        '{"a": "1.234", "b": " 2"}',
        '[["a", 1.234], ["b", 2]]',
        '[{"a": 1.234}, {"b": 2}]',
        '[{"name": "a", "tags": [1], "seconds": 1.234}, {"Seconds": 2, "name": "b"}]',
        '{"a": {"duration": 1.234, "owner": "x"}, "b": {"duration": 2, "owner": "y"}}',
        '{"name": ["a", "b"], "duration": [1.234, 2]}',
        '{"name": {"0": "a", "1": "b"}, "duration": {"0": 1.234, "1": 2}}',
        '{"machines": 2, "jobs": [{"id": "a", "cost": 1.234}, {"id": "b", "cost": 2}]}',
        '{"machines": 2, "jobs": {"a": 1.234, "b": 2}}',
        '{"name": "a", "duration": 1.234}\r\n\r\n{"name": "b", "duration": 2}\r\n',
    ],
)
def test_the_shapes_of_json(read, text):
    assert read(text) == read(text.encode("utf-16")) == (["a", "b"], [1.234, 2])


def test_json_loses_no_job(read):
    assert read("[3, 3, 2]") == read("3\n3\n2", "jobs.jsonl") == (None, [3, 3, 2])
    assert read('{"a": 1, "a": 2}') == (["a", "a"], [1, 2])
    assert read('{"jobs": 1, "machines": 2, "total": 3}')[1] == [1, 2, 3]
    assert read('{"name": "a", "duration": 1}') == (["a"], [1])
    assert read('{"task": "a", "seconds": 1}') == (["a"], [1])
    assert read('{"id": 7, "duration": 1}') == (["7"], [1])
    assert read('[\n {"name": "a", "time": 1}\n]', "jobs.jsonl") == (["a"], [1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"a": 1,\n"b": true\n}', r"line 3 \(item 2\), column 'duration': 'true'"),
        ('{"x": "]", "jobs": [\n{"time": 1},\n{"n": "a"}]}', r"line 3 \(item 2\).*an empty cell"),
        ('{"a": 1, "b": [2]}', r"item 2.*'\[2\]' is not a duration"),
        ("[1,\nNaN]", "line 2.*'NaN'"),
        ("[1,\n2,\n", "line 3, column 1: not valid JSON"),
        ('{"time": 1}\n{"time": }\n', "line 2, column 10: not valid JSON"),
        ('[{"time": 1}, 2]', "item 2.*not like the first"),
        ('[{"time": 1, "time": 2}]', "the key 'time' twice"),
        ('{"format_version": 3, "jobs": []}', "format_version 3.*upgrade"),
    ],
)
def test_bad_json(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "names", "durations"),
    [
        ("  10 a b.txt\n 200 c,1\n 210 total\n", ["a b.txt", "c,1"], [10, 200]),
        (" 3 b \n 4 h \n 7 total \n", ["b ", "h "], [3, 4]),
        ("3 a\n4 b\n", ["a", "b"], [3, 4]),
        ("12 only.txt\n", ["only.txt"], [12]),
        (" 1 2023\n 2 2024\n 3 total\n", ["2023", "2024"], [1, 2]),
        (" 1 a\n 2 b\n 3 total\n 4 c\n 5 d\n 9 total\n", list("abcd"), [1, 2, 4, 5]),
        (" 5 a\n 2 total\n 7 total\n", ["a", "total"], [5, 2]),
        ('4\t"a\n8\tb;c\n12\ttotal\n', ['"a', "b;c"], [4, 8]),
        ("4.0K\ta\n1,5M\tb\n0\tc\n".replace("4.0", "4,0"), list("abc"), [4096, 3 * 2**19, 0]),
        ("1.1M\ta\n2.0M\tb\n3.0M\ttotal\n", ["a", "b"], [1153434, 2**21]),
        ("4\t./a\n8\t./b\n16\t.\n16\ttotal\n", ["./a", "./b"], [4, 8]),
    ],
)
def test_du_and_wc(read, text, names, durations):
    assert read(text) == (names, durations)


def test_du_says_what_it_left_out(run):
    notes = run("solve - -m 2", input="4\td/a/x\n8\td/a\n12\td\n").stderr
    assert "left out 'd' in line 3" in notes
    assert "a listed folder holds, such as 'd/a/x'" in notes


@pytest.mark.parametrize(
    "text",
    [
        '{"t.py::a[1, 2]": 1.5, "t.py::b": 0}',
        '[["t.py::a[1, 2]", 1.5], ["t.py::b", 0]]',
        '<?xml version="1.0"?><testsuite><testcase classname="t.py" name="a[1, 2]" time="1.5"/>'
        '<testcase classname="t.py" name="b"/></testsuite>',
    ],
)
def test_timings_of_tests_are_in_seconds(save, text):
    problem = makespan.read(save(text, ".test_durations"))
    assert problem.names == ("t.py::a[1, 2]", "t.py::b")
    assert (problem.durations.tolist(), problem.unit) == ([1.5, 0], "seconds")


@pytest.mark.parametrize("name", ["hypha.json", "sbi.json"])
def test_real_timings(shared, run, name):
    path = shared / "durations" / name
    problem = makespan.read(path)
    assert dict(zip(problem.names, problem.durations, strict=True)) == json.loads(path.read_text())
    run(["solve", str(path), "-m", "16", "-o", "plan.json"])
    assert "is confirmed" in run(["check", "plan.json", str(path)]).stdout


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


def test_du_with_nul_separators_is_told_what_to_change(read):
    with pytest.raises(InputError, match="leave out the -0"):
        read("12\tdocs\x0040\tsrc\x00")
