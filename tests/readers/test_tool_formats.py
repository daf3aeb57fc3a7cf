"""Tools' own listings and timing reports."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import makespan
from makespan import InputError
from makespan.readers.load import load
from makespan.readers.options import Options
from tool_samples import SAMPLES


@pytest.mark.parametrize("form", SAMPLES)
def test_each_format_is_recognised_and_can_be_named(read, run, form):
    text, jobs = SAMPLES[form]
    expected = list(jobs), list(jobs.values())
    assert read(text.replace("\n", "\r\n").encode("utf-16")) == expected
    assert read(text, format=form) == read(text) == expected
    for plan in ("plan.csv", "plan.json"):
        run(f"solve jobs -m 2 -o {plan}")
        run(f"check {plan} jobs")


@pytest.mark.parametrize("form", sorted(SAMPLES.keys() - {"csv"}))
def test_a_file_in_another_format_than_the_named_one_is_refused(read, form):
    for text in ("a,1\nb,2\n", '{"a": 1}'):
        with pytest.raises(InputError):
            read(text, format=form)


@pytest.mark.parametrize(
    ("form", "note"),
    [
        ("go-test", "1 package whose result was cached"),
        ("ninja", "left out 2 lines"),
        ("ctest", "no time for 1 test"),
        ("pytest", "left out the quicker tests"),
        ("parallel-tests", "left out 1 earlier line"),
        ("ls", "left out 1 folder"),
        ("s3", "left out 1 folder"),
        ("du", "left out 1 line that a listed folder holds"),
        ("junit", "counted 3 subtests within their parents"),
        ("csv", "left out 2 steps"),
    ],
)
def test_what_is_left_out_is_said(notes, form, note):
    assert note in notes(SAMPLES[form][0])


def test_tests_keep_their_file_package_or_class(save):
    def table(form):
        return load(save(SAMPLES[form][0]), Options()).table

    assert {key: cells[0] for key, cells in table("junit").details.items()} == {
        "class": "p", "file": "p.go", "suite": "p", "suite time": "9", "status": "passed",
    }  # fmt: skip
    assert table("rspec").details["file"] == ["./a_spec.rb"] * 2
    assert table("go-test").tests.columns == [["m/a::TestA", "m/b::TestB"], ["1", "2"]]
    assert table("jest").tests.columns == [["a.test.js::adds", "a.test.js::x"], ["0.04", "0"]]
    once_for_each_project = ["a.spec.ts::g t", "a.spec.ts::g t", "b.spec.ts::u"]
    assert table("playwright").tests.columns[0] == once_for_each_project


def test_tests_can_be_grouped_by_file(plan_of):
    text = "3.00s call a.py::x\n3.00s call a.py::y\n1.00s call b.py::z\n"
    assert plan_of(text, "-m 2 --group-column file")["makespan"] == 6


def test_a_report_without_times_or_with_long_hooks(read, notes):
    report = '<testsuite {}><testcase name="a" {}/><testcase name="b"/></testsuite>'.format
    assert read(report("", ""))[1] == [1, 1]
    assert "no test has a time" in notes(report("", ""))
    assert read(report('time="5"', ""))[1] == [2.5, 2.5]
    assert "took 1m more than their tests" in notes(report('time="62"', 'time="2"'))


def test_folders_that_may_not_hold_their_contents_stay(read, notes):
    assert read("90\tt/a\n4\tt\n")[1] == [90, 4]  # from `du -S`
    assert read("     50 /api\n     20 /api/users\n")[1] == [50, 20]  # from `uniq -c`
    table = "path,size\na/x,3\na,5\nb,9\n"
    assert "counted both 'a/x' and 'a'" in notes(table)
    assert read(table, total_row="drop") == (["a", "b"], [5, 9])


def test_a_listing_can_still_be_read_as_a_table(read):
    text = "-rw-r--r-- 1 ann ann 90 Mar 11 10:15 a\n-rw-r--r-- 2 ann ann 50 Mar 11 10:15 b\n"
    assert read(text, duration_column=2, name_column=9) == (["a", "b"], [1, 2])


@pytest.mark.skipif(sys.platform != "linux", reason="the options are those of the GNU tools")
@pytest.mark.parametrize(
    "command",
    ["find top -ls", "ls -laR top", "ls -lisR --time-style=full-iso top", "ls -goR top"],
)
def test_real_listings(read, command):
    sizes = {"top/a b/é": 3000, "top/a b/c/d": 10, "top/7": 0}
    for name, size in sizes.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(b"x" * size)
    assert dict(zip(*read(output_of(command.split())), strict=True)) == sizes
    assert sorted(read(output_of(["du", "-ac", "top"]))[0]) == ["top/7", "top/a b"]


@pytest.mark.skipif(not shutil.which("ninja"), reason="needs Ninja")
def test_a_real_ninja_log():
    Path("build.ninja").write_text("rule r\n  command = touch $out\nbuild a b: r\nbuild c: r\n")
    output_of(["ninja"])
    assert sorted(makespan.read(".ninja_log").names) == ["a", "c"]


def output_of(command):
    environment = {"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8"}
    return subprocess.run(command, capture_output=True, check=True, env=environment).stdout
