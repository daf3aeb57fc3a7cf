"""Which timings count for which listed name."""

import itertools
import json
import random

import pytest

import makespan
from makespan.readers.options import Options
from makespan.sharding.matching.listed import look_ups
from makespan.sharding.matching.listed.names import weigh_listed
from makespan.sharding.timings.report_files import read_reports
from tool_samples import SAMPLES


def suite(cases, inner="", **attributes):
    """A JUnit suite. Each case is its class, its name, its time and perhaps its file."""
    keys = "classname", "name", "time", "file"
    rows = (dict(zip(keys, case, strict=False)) for case in cases)
    body = "".join(f"<testcase {_attributes(row)}/>" for row in rows)
    return f"<testsuite {_attributes(attributes)}>{body}{inner}</testsuite>"


def _attributes(values):
    return " ".join(f'{key}="{value}"' for key, value in values.items())


@pytest.mark.parametrize(
    ("listed", "timed"),
    [
        ("a/{}.ts", "./a/{}.ts"),
        ("./a/{}.ts", "a/{}.ts"),
        ("a/{}.ts", "/home/ci/shop/a/{}.ts"),
        ("a/{}.ts", "D:\\work\\shop\\a\\{}.ts"),
        ("a\\{}.ts", "a/{}.ts"),
        ("a/{}.ts", "file:///home/ci/a/{}.ts"),
        ("/builds/shop/a/{}.ts", "/home/ci/shop/a/{}.ts"),
        ("packages/web/a/{}.ts", "a/{}.ts"),
        ("a/[id]/{}.ts", "/ci/a/[id]/{}.ts"),
        ("src/test/java/a/b/{}.java", "a.b.{}"),
        ("src/test/kotlin/a/b/{}.kt", "a.b.{}$Inner"),
        ("a.b.{}", "a.b.{}::adds"),
        ("a.b.{}#adds", "a.b.{}::adds"),
        ("{}", "a.b.{}::adds"),
        ("t/{}.py", "t/{}.py::C::test[a/b.py]"),
        ("t/{}.py::C", "t.{}.C::test"),
        ("t/{}.py::C::test", "t/{}.py::C::test[1]"),
        ("t/{}", "t/{}/test_a.py::test"),
        ("./{}", "example.com/shop/{}"),
        ("./{}/...", "example.com/shop/{}"),
        ("spec/{}_spec.rb", "./spec/{}_spec.rb[1:2]"),
    ],
)
def test_spellings_of_one_name(shards, listed, timed):
    times = {"Cart": 1, "CartTest": 2, "MyCart": 7}
    shards.write("t.json", {timed.format(name): time for name, time in times.items()})
    assert shards.seconds(list(map(listed.format, times)), "t.json") == [1, 2, 7]
    assert "3 of 3 names matched" in shards.said


def test_files_of_one_name_in_different_folders_stay_apart(shards):
    times = {"i.js": 1, "a/i.js": 2, "b/a/i.js": 4, "old/i.js": 100}
    shards.write("t.json", {f"/ci/{name}": time for name, time in times.items()})
    assert shards.seconds(["i.js", "a/i.js", "b/a/i.js"], "t.json") == [1, 2, 4]


def test_a_long_report_from_another_checkout(shards):
    names = [f"src/{n % 7}/{n}.js" for n in range(1200)]
    shards.write("t.json", {f"/ci/shop/{name}": 1 for name in [*names, "src/gone.js"]})
    shards.split(names, 2, "--timings=t.json")
    assert shards.predicted == [600, 600]
    assert "1,200 of 1,200 names matched" in shards.said


def test_tests_add_up_to_the_innermost_listed_name(shards):
    shards.write("t.json", {"t/a.py::x": 1, "t/a.py::y": 2, "t/b.py::x": 4, "t/u/c.py::x": 8})
    assert shards.seconds(["t/a.py", "t/b.py", "t/u"], "t.json") == [3, 4, 8]
    assert shards.seconds(["t", "t/a.py"], "t.json") == [12, 3]


def test_parts_of_a_run_add_up_and_repeated_runs_average(shards):
    shards.write("r/1.xml", suite([("A", "x", 1), ("B", "x", 4)]))
    shards.write("r/2.xml", suite([("A", "y", 2), ("B", "x", 6)]))
    assert shards.seconds(["A", "B"], "r") == [3, 5]


def test_one_run_in_two_formats_counts_once(shards):
    shards.write(
        "r/1.xml", suite([("", "x", 1, "a.js"), ("", "y", 2, "a.js"), ("", "z", 1, "b.js")])
    )
    shards.write("r/1.json", {"a.js": 3.5, "b.js": 1})
    assert shards.seconds(["a.js", "b.js"], "r") == [3.5, 1]


def test_a_suites_own_time_counts_where_it_exceeds_its_cases(shards):
    suites = [
        suite([("A", "x", 1), ("A", "y", 1)], name="A", time=30),
        suite([("B", "x", 4), ("B", "y", 4)], name="B", time=5),  # its cases ran side by side
        suite([], suite([("C", "x", 1)], name="inner", time=3), name="C", time=7),
        suite([], name="D", time=9),  # its hook failed, so no case ran
    ]
    shards.write("t.xml", f"<testsuites>{''.join(suites)}</testsuites>")
    assert shards.seconds(list("ABCD"), "t.xml") == [30, 8, 7, 9]
    assert "leaves that time out" not in shards.said


def test_a_hook_is_paid_on_each_shard_that_has_one_of_its_tests(shards):
    hooked = suite([("A", "x", 1), ("A", "y", 1)], name="A", time=12)
    shards.write(
        "t.xml", f"<testsuites>{hooked}{suite([('B', 'x', 6), ('B', 'y', 6)])}</testsuites>"
    )
    names = ["A#x", "A#y", "B#x", "B#y"]
    assert shards.seconds(names, "t.xml") == [11, 11, 6, 6]
    assert sorted(shards.split(names, 2, "--timings=t.xml")) == [names[:2], names[2:]]


def test_a_column_with_a_unit_gives_seconds_and_sizes_give_no_prediction(shards):
    shards.write("t.csv", "test,duration (ms)\na,1500\nb,250\n")
    assert shards.seconds(["a", "b"], "t.csv") == [1.5, 0.25]
    shards.write("sizes.csv", "file,size\na,3 MB\nb,1 MB\nc,2 MB\n")
    assert sorted(shards.split(list("abc"), 2, "--timings=sizes.csv")) == [["a"], ["b", "c"]]
    assert not shards.predicted


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_tools_report_times_the_names_that_solve_reads_in_it(shards, sample):
    names = makespan.read(shards.write("report", SAMPLES[sample][0])).names
    shards.split(list(names), 2, "--timings=report")
    assert f"{len(names)} of {len(names)} names matched" in shards.said


def test_the_shared_report_with_hooks(shards, shared):
    report = shared / "cases/files/junit-hook-time.xml"
    names = ["e2e/import.js", "e2e/export.js", "e2e/help.js"]
    assert sorted(shards.split(names, 2, f"--timings={report}")) == [names[1:], names[:1]]
    assert sorted(shards.predicted) == [282, 300]


def case(name, time, child=""):
    start = f'<testcase classname="A" name="{name}" time="{time}">'
    return f"<testsuite>{start}{child}</testcase></testsuite>"


@pytest.mark.parametrize("listed", ["A", "A::x"])
@pytest.mark.parametrize(
    ("runs", "seconds"),
    [
        ([(1, ""), (90, ""), (2, "")], 2),
        ([(1, ""), (90, ""), (2, ""), (3, "")], 2.5),
        ([(8, ""), (0.01, "<failure/>"), (60, "<error/>"), (0, "<skipped/>")], 8),
        ([(8, "<failure/>"), (0, "<skipped/>"), (0, "<skipped/>")], 8),
        ([(0, "<skipped/>")], 0),
    ],
)
def test_a_test_gets_the_median_of_its_best_runs(shards, listed, runs, seconds):
    for number, (time, child) in enumerate(runs):
        shards.write(f"r/{number}.xml", case("x", time, child))
    assert shards.seconds([listed], "r") == [seconds]


def jest(seconds, passed):
    status = "passed" if passed else "failed"
    test = {"title": "t", "status": status, "duration": seconds * 500}
    times = {"startTime": 0, "endTime": seconds * 1000}
    return {"testResults": [{"name": "a", "status": status, "assertionResults": [test], **times}]}


def go(seconds, passed):
    event = {"Package": "m/a", "Action": "pass" if passed else "fail", "Elapsed": seconds}
    side_by_side = [event | {"Test": "TestA"}, event | {"Test": "TestB"}]
    return "\n".join(map(json.dumps, [*side_by_side, event]))


def playwright(seconds, passed):
    test = {"status": "expected" if passed else "unexpected"}
    spec = {"title": "t", "tests": [test | {"results": [{"duration": seconds * 1000}]}]}
    return {"suites": [{"file": "a", "specs": [spec]}]}


def rspec(seconds, passed):
    example = {"id": "./a[1:1]", "file_path": "./a", "run_time": seconds}
    return {"examples": [example | {"status": "passed" if passed else "pending"}]}


def table(seconds, passed):
    return f"test,status,seconds\na,{'PASS' if passed else 'FAIL'},{seconds}\n"


@pytest.mark.parametrize("report", [jest, go, playwright, rspec, table])
def test_each_runners_failures_yield_to_its_passes(shards, report):
    for number, run in enumerate([(4, True), (6, True), (80, True), (1, False), (1, False)]):
        shards.write(f"r/{number}", report(*run))
    assert shards.seconds(["a"], "r") == [6]


def test_a_failure_yields_to_a_pass_in_another_format(shards):
    shards.write("r/1.xml", case("x", 60, "<failure/>"))
    shards.write("r/2.json", {"A": 2})
    assert shards.seconds(["A"], "r") == [2]


@pytest.mark.parametrize(
    "name",
    [
        "nextest-binaries.xml",
        "nextest-tests.xml",
        "playwright-by-line.json",
        "playwright-file-over-shards",
        "go-package-over-shards",
    ],
)
def test_the_shared_reports_of_other_runners(shards, shared, name):
    folder = shared / "cases/open"
    expected = json.loads((folder / "expected.json").read_text())[name]
    names = expected["command"][5:]
    assert sum(shards.seconds(names, folder / name)) == expected["total"]
    assert f"{len(names)} of {len(names)} names matched" in shards.said


def test_tests_that_are_listed_by_line(shards):
    examples = [
        {"id": f"./a_spec.rb[1:{line}]", "file_path": "./a_spec.rb"}
        | {"line_number": line, "run_time": seconds}
        for line, seconds in [(3, 5), (30, 1), (30, 1)]
    ]
    shards.write("r.json", {"examples": examples})
    assert shards.seconds(["spec/a_spec.rb:3:7", "spec/a_spec.rb:30"], "r.json") == [5, 2]


@pytest.mark.parametrize(
    ("listed", "with_file"),
    [
        ("t/m{m}.py::C::x{x}[a.b]", False),
        ("t.m{m}.C#x{x}[a.b]", False),
        ("t/m{m}.py::C::x{x}", True),
        ("t/m{m}.py", True),
    ],
)
def test_long_reports_are_matched_as_short_ones_are(shards, monkeypatch, listed, with_file):
    rng = random.Random(0)
    for run in range(3):
        rows = []
        for m, x in itertools.product(range(1, 60), range(20)):
            row = (f"t.m{m}.C", f"x{x}[a.b]", rng.randint(1, 99), f"/ci/t/m{m}.py")
            if rng.random() < 0.95:
                rows.append(row if with_file else row[:3])
        shards.write(f"r/{run}.xml", suite(rows))
    names = sorted({listed.format(m=m, x=x) for m in range(58) for x in range(19)})
    reports = read_reports(["r"], Options())
    by_look_ups = weigh_listed(names, reports)
    monkeypatch.setattr(look_ups, "_MANY_ROWS", 10**9)
    assert by_look_ups.weights.tolist() == weigh_listed(names, reports).weights.tolist()
    assert by_look_ups.is_timed.mean() > 0.9
