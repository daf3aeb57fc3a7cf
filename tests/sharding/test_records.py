"""`shard -o` and `--previous`, `check-shards`, and the reading of records."""

import json
import re
from pathlib import Path

import pytest

SECONDS = {f"t{number}.js": number for number in range(1, 9)}


@pytest.fixture
def records(shards):
    """The records of three shards."""
    shards.write("times.json", SECONDS)
    return record_all(shards, SECONDS, 3, "--timings=times.json")


def record_all(shards, names, total, *words):
    paths = [f"records/{number}.json" for number in range(1, total + 1)]
    for number, path in enumerate(paths, 1):
        shards.run(f"{number}/{total}", "-o", path, *words, names=names)
    return paths


def selected(path):
    return json.loads(Path(path).read_text())["selected"]


def write_reports(shards, records, skipped=()):
    for number, path in enumerate(records):
        cases = "".join(
            f'<testcase name="{case}" file="/ci/{name}" time="0.5"/>'
            for name in selected(path)
            for case in ("a", "a", "b")
            if name not in skipped
        )
        shards.write(f"reports/{number}.xml", f"<testsuite>{cases}</testsuite>")


def test_without_reports_only_the_plans_are_compared(shards, records):
    said = shards.check(*reversed(records))
    assert "OK: 8 names listed once, on 3 shards" in said
    assert "only the plans were compared" in said


def test_a_missing_or_repeated_shard_fails(shards, records):
    assert "records of shards 1/3, 3/3 are missing" in shards.check(records[1], status=1)
    assert "shard 2/3 has 2 records" in shards.check(*records, records[1], status=1)


@pytest.mark.parametrize(
    ("words", "names", "cause"),
    [
        ("2/3 --timings=newer.json", SECONDS, "different timings"),
        ("2/7 --timings=times.json", SECONDS, "different numbers of shards"),
        ("2/3 --timings=times.json", [*SECONDS, "new.js"], "only shard 2 found new.js"),
        ("2/3 --timings=times.json --speeds=1,1,3", SECONDS, "different speeds (none and 1,1,3)"),
        ("2/3 --timings=times.json --previous=old.json --gap=9", SECONDS, "previous plans (none"),
    ],
)
def test_a_shard_with_another_plan_fails_with_the_cause(shards, records, words, names, cause):
    shards.write("newer.json", SECONDS | {"t1.js": 30})
    shards.run("1/3", "-o", "old.json", "--timings=newer.json", names=SECONDS)
    shards.run(*words.split(), "-o", records[1], names=names)
    assert cause in shards.check(*records, status=1)


@pytest.mark.parametrize("words", ["2/3 --timings=broken.json", "--gap=x 2/3", "4/3"])
def test_the_old_record_of_a_shard_that_died_does_not_count(shards, records, words):
    shards.write("broken.json", "{")
    shards.run(*words.split(), "-o", records[1], names=SECONDS, status=2)
    assert "is left from an earlier run" in shards.check(*records, status=1)
    assert (
        "moved 0 of 8"
        in shards.run("1/3", "--gap=inf", "--previous", records[1], names=SECONDS).stderr
    )


def test_records_of_another_run_of_the_ci_service_do_not_count(shards, monkeypatch):
    monkeypatch.setenv("GITHUB_RUN_ID", "41")
    records = record_all(shards, SECONDS, 2)
    shards.check(*records)
    monkeypatch.setenv("GITHUB_RUN_ID", "42")
    assert "of run 41, but this is run 42" in shards.check(*records, status=1)
    monkeypatch.setenv("MAKESPAN_RUN_ID", "41")
    shards.check(*records)
    monkeypatch.delenv("MAKESPAN_RUN_ID")
    shards.run("1/2", "-o", records[0], names=SECONDS)
    assert "of different runs" in shards.check(*records, status=1)


def test_the_reports_must_have_every_name_once(shards, records):
    assert "no report shows that shard 1" in shards.check(*records, "--timings=reports", status=1)
    write_reports(shards, records)
    assert "OK: 8 names ran once" in shards.check(*records, "--timings=reports")
    shards.write("reports/again.xml", Path("reports/1.xml").read_text())
    said = shards.check(*records, "--timings=reports", status=1)
    assert (
        f"more than once, or some reports are of an earlier run: {selected(records[1])[0]}" in said
    )
    write_reports(shards, records, skipped=["t5.js"])
    Path("reports/again.xml").unlink()
    said = shards.check(*records, "--timings=reports", status=1)
    assert re.fullmatch(r"FAILED: no report shows that shard . ran 1 of its . names: t5.js\n", said)


@pytest.mark.parametrize("other", ["b/cart.js", "cart.js", "x/a/cart.js"])
@pytest.mark.parametrize("root", ["", "/ci/"])
def test_a_row_does_not_vouch_for_a_file_with_a_like_name(shards, other, root):
    names = ["a/cart.js", other, "a/pay.js"]
    records = record_all(shards, names, 1)
    for absent in names[:2]:
        shards.write("report.json", {root + name: 1 for name in names if name != absent})
        said = shards.check(*records, "--timings=report.json", status=1)
        assert said.endswith(f"1 of its 3 names: {absent}\n")


def test_the_timings_that_were_planned_from_are_warned_of(shards, records):
    assert "Warning: the reports have the very" in shards.check(*records, "--timings=times.json")


def test_the_shards_must_have_selected_all_that_they_found(shards, records):
    shards.write(records[0], json.loads(Path(records[0]).read_text()) | {"selected": []})
    assert "the shards selected only" in shards.check(*records, status=1)


def test_empty_shards_have_records_too(shards):
    records = record_all(shards, ["a", "b"], 4)
    shards.check(*records)
    shards.check(*records[:3], status=1)


def test_any_name_survives_and_stays_text(shards):
    names = b"./a\x1b[31m\0caf\xe9\0two\nlines\0"
    shards.run("1/1", "--null", "-o", "r.json", names=names)
    assert selected("r.json") == ["./a\x1b[31m", "caf\udce9", "two\nlines"]
    assert "moved 0 of 3" in shards.run("1/1", "--null", "--previous=r.json", names=names).stderr
    said = shards.check("r.json", "--timings=none", status=1)
    assert r"a\x1b[31m, caf" in said


def test_a_first_run_has_no_previous_record(shards):
    shards.split(list(SECONDS), 2, "--previous=absent.json")
    assert "absent.json does not exist, so the plan is made afresh" in shards.said
    shards.run("1/2", "--previous=absent.json", "--gap=inf", names=SECONDS, status=2)


def test_one_record_gives_every_shard_its_names_again(shards, records):
    parts = shards.split(list(SECONDS), 3, "--previous", records[2], "--gap=inf")
    assert parts == [selected(path) for path in records]


def test_a_shard_may_replace_the_record_that_all_plan_from(shards, records):
    shards.write("times.json", SECONDS | {"t1.js": 9, "t8.js": 2})
    record_all(shards, SECONDS, 3, "--timings=times.json", "--previous", records[0])
    shards.check(*records)


def test_a_file_and_its_tests_stand_in_for_each_other(shards):
    files = ["a.py", "b.py", "c.py"]
    shards.write("times.json", {"a.py": 1, "b.py": 3, "c.py": 2})
    (record, _) = record_all(shards, files, 2, "--timings=times.json")
    tests = [f"{file}::test_{number}" for file in files for number in range(2)]
    first = shards.run("1/2", "--previous", record, "--gap=inf", "-o", "fine.json", names=tests)
    assert {test[:4] for test in first.stdout.split()} == set(selected(record))
    again = shards.run("1/2", "--previous=fine.json", "--gap=inf", names=files)
    assert again.stdout.split() == selected(record)


@pytest.mark.parametrize("target", ["times.json", "-", "records", "times.json/r.json"])
def test_a_record_that_cannot_be_written_prints_no_names(shards, records, target):
    run = shards.run("1/3", "--timings=times.json", "-o", target, names=SECONDS, status=2)
    assert run.stdout == ""
    assert json.loads(Path("times.json").read_text()) == SECONDS


def test_reports_without_times_are_not_taken_for_old_ones(shards):
    records = record_all(shards, ["a.js"], 1)
    shards.write("report.xml", '<testsuite><testcase name="a" file="a.js"/></testsuite>')
    assert "very times" not in shards.check(*records, "--timings=report.xml")
    record_all(shards, ["a.js"], 1, "--timings=report.xml")
    assert "very times" in shards.check(*records, "--timings=report.xml")


def test_a_record_among_the_reports_is_not_taken_for_timings(shards, records):
    shards.split(list(SECONDS), 3, "--timings=times.json")
    fingerprint = shards.fingerprint
    shards.split(list(SECONDS), 3, "--timings=.")
    assert shards.fingerprint == fingerprint
    assert "no report shows" in shards.check(*records, "--timings=records", status=1)


@pytest.mark.parametrize(
    "change",
    [
        {"format": None},
        {"format_version": 2},
        {"shard": 4},
        {"shard": True},
        {"shards": 2},
        {"state": "done"},
        {"state": []},
        {"inputs": {"keep": 1}},
        {"plan": []},
        {"plan": [["a"], ["a"]]},
        {"plan": [[1]]},
        {"found": -1},
        {"selected": "a"},
        {"outcomes": {"lost": []}},
        {"collection_errors": None},
    ],
)
def test_a_damaged_record_is_refused(shards, records, change):
    shards.write(records[0], json.loads(Path(records[0]).read_text()) | change)
    assert "Error: records/1.json: " in shards.check(*records, status=2).replace("\\", "/")
    assert shards.run("1/3", "--previous", records[0], names=SECONDS, status=2).stdout == ""


@pytest.mark.parametrize("text", ["", "{", "[]", "[" * 100_000], ids=len)
def test_what_is_no_record_is_refused(shards, text):
    assert "Error: r.json: " in shards.check(shards.write("r.json", text), status=2)


def test_a_stored_record_of_version_1(shards):
    stored = str(Path(__file__).parent / "stored" / "record-1.json")
    assert "record of shard 1/2 is missing" in shards.check(stored, status=1)
    names = ["test_a.py::test_0", "test_a.py::test_1", "test_a.py::test_2"]
    assert shards.split(names, 2, "--previous", stored, "--gap=inf") == [names[2:], names[:2]]


@pytest.mark.parametrize(
    ("listed", "package", "action", "status"),
    [
        ("m/a", "m/a", "pass", 0),
        ("m/a", "m/a", "start", 1),
        ("m/a", "m/a/sub", "pass", 1),
        ("m/a/...", "m/a/sub", "pass", 0),
    ],
)
def test_a_go_package_has_run_only_with_a_result_of_its_own(
    shards, listed, package, action, status
):
    records = record_all(shards, [listed], 1)
    shards.write("go.jsonl", {"Action": action, "Package": package, "Elapsed": 1})
    said = shards.check(*records, "--timings=go.jsonl", status=status)
    assert ("no report shows" in said) == bool(status)


def test_an_old_record_that_cannot_be_marked_stale_is_an_error(shards, records, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("os.replace", refuse)
    said = shards.run("-o", records[0], "0/3", names=SECONDS, status=2).stderr
    assert f"cannot write {records[0]}" in said
