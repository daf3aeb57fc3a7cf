"""`makespan solve`: what it writes, where, and what it refuses."""

import csv
import io
import json
import os
from dataclasses import replace
from pathlib import Path

import pytest
from rich.cells import cell_len

from makespan.cli.commands import solve

JOBS = "job,owner,seconds\na,ann,3\nb,bo,3\nc,cy,2\nd,di,2\ne,ed,2\n"
HOSTILE = ["=1+1", "+1", "-x", "@a", "'=b", "'c", " d", 'e,"f"', "g\nh", "[red]x", "$x$", "\x1b[2J"]


def rows(text):
    return list(csv.reader(io.StringIO(text, newline="")))


def test_the_json_plan(plan_of):
    def job(*values):
        return dict(zip(("name", "duration", "machine", "start", "end"), values, strict=True))

    assert plan_of("a,42\nb,17.5\nc,30\n", "-m 2 --method lpt") == {
        **{"format_version": 1, "machines": 2, "makespan": 47.5, "lower_bound": 47.5, "gap": 0},
        **{"optimal": True, "method": "lpt", "unit": None, "loads": [42, 47.5]},
        "jobs": [job("a", 42, 1, 0, 42), job("b", 17.5, 2, 0, 17.5), job("c", 30, 2, 17.5, 47.5)],
    }
    assert plan_of("")["loads"] == [0, 0]


def test_the_table_says_how_good_the_plan_is(run):
    assert "makespan     6 (optimal)" in run("solve - -m 2", input=JOBS).stdout
    table = run("solve - -m 2 --method lpt", input=JOBS).stdout
    assert "makespan     7 (at most 17% above the optimum)\nlower bound  6" in table
    assert "a, c, e" in table


@pytest.mark.parametrize("total", ["1:30:00", "1h 30m", "1.5G", "1.5 GB", "0.00015"])
def test_results_are_shown_as_the_durations_were(run, total):
    assert f"makespan     {total} (" in run("solve - -m 1", input=total).stdout
    run("solve - -m 1 -o plan.json", input=total)
    assert f"makespan     {total} (" in run("solve plan.json").stdout


def test_the_table_stays_short_and_fits_any_terminal(run):
    jobs = "".join(f"{'日本' * 40}{n},{n}\n" for n in range(5000))
    for columns in (30, 50, 80):
        env = {"COLUMNS": str(columns), "LC_ALL": "C"}
        lines = run("solve - -m 999 --method lpt", input=jobs, env=env).stdout.splitlines()
        assert len(lines) < 30
        assert all(line.isascii() and len(line) <= columns for line in lines)


@pytest.mark.parametrize(
    "pattern", ["{long}::test_{n}", "{n}/{long}.py", "{long}/{n}/{long}", "{wide}{n}", "{n}{wide}"]
)
@pytest.mark.parametrize("columns", [50, 80, 120])
def test_long_names_can_be_told_apart(run, pattern, columns):
    names = [pattern.format(n=n, long="tests/deep_" * 20, wide="日本" * 50) for n in range(1, 9)]
    jobs, env = json.dumps(dict.fromkeys(names, 1)), {"COLUMNS": str(columns)}
    lines = run("solve - -m 4 --method list", input=jobs, env=env).stdout.splitlines()[3:7]
    assert all(str(n) in line.rpartition("█")[2] for n, line in enumerate(lines, 1))
    assert all(line.endswith(", ...") and cell_len(line) <= columns for line in lines)


def test_the_table_says_which_column_was_read(run, save, monkeypatch):
    jobs = replace(solve.read_jobs(save(JOBS), {}), choice="Read 'seconds', not 'a\x1b'.")
    monkeypatch.setattr(solve, "read_jobs", lambda *_, **__: jobs)
    assert run("solve jobs -m 2").stdout.splitlines()[1] == "Read 'seconds', not 'a\\x1b'."


def test_csv_keeps_the_other_columns(run):
    text = "Job;Machine;Time;Offset\na;x;1,5;-2\nb;y;2;=A1\n"
    assert rows(run("solve - -m 1 --format csv", input=text).stdout) == [
        ["Job", "input Machine", "Time", "Offset", "machine", "start", "end"],
        ["a", "x", "1.5", "-2", "1", "0.0", "1.5"],
        ["b", "y", "2.0", "'=A1", "1", "1.5", "3.5"],
    ]


@pytest.mark.parametrize("plan", ["plan.csv", "plan.tsv", "plan.json"])
def test_names_stay_text(run, save, read, plan):
    run(f"solve {save(json.dumps(dict.fromkeys(HOSTILE, 1)))} -m 1 -o {plan}")
    assert read(Path(plan).read_bytes())[0] == HOSTILE
    assert run(f"solve {plan} --only 1 --null").stdout == "\0".join(HOSTILE) + "\0"
    assert "line break; use --null" in run(f"solve {plan} --only 1", 2).stderr
    cells = rows(run(f"solve {plan} --format csv").stdout)
    assert cells[0] == ["name", "duration", "machine", "start", "end"]
    assert not any(row[0].startswith(tuple("=+-@")) for row in cells)
    assert "[red]x, $x$, \\x1b[2J" in run(f"solve {plan}", env={"COLUMNS": "200"}).stdout


def test_a_csv_plan_remembers_its_duration_column(run, save):
    run(f"solve {save('job,x,y' + chr(10) + 'a,1,5')} -m 1 --duration-column y -o plan.csv")
    assert "makespan     5" in run("solve plan.csv").stdout


@pytest.mark.parametrize("source", ["jobs -m 3", "plan.json", "plan.csv"])
def test_the_machines_shares_hold_each_job_once(run, save, source):
    for plan in ("plan.json", "plan.csv"):
        run(f"solve {save(JOBS)} -m 3 -o {plan}")
    shares = [run(f"solve {source} --only {k}").stdout.split() for k in (1, 2, 3)]
    assert sorted(name for share in shares for name in share) == list("abcde")
    for k in (0, 4):
        assert "from 1 to 3" in run(f"solve {source} --only {k}", 2).stderr


def test_a_saved_plan_is_replayed_unless_options_ask_for_a_new_one(run, save, plan_of):
    plan = plan_of(JOBS) | {"lower_bound": 12}
    for job in plan["jobs"]:
        job["machine"] = 2
    save(json.dumps(plan), "edited.json")
    assert run("solve edited.json --only 1").stdout == ""
    assert run("solve edited.json --only 2 -m 2").stdout == "a\nb\nc\nd\ne\n"
    assert "12 (at most 100% above" in run("solve edited.json").stdout
    assert "6 (optimal)" in run("solve edited.json -m 2").stdout
    assert "leave out -m" in run("solve edited.json --only 1 -m 3", 2).stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "add -m N"),
        ("-m 0", "-m must be at least 1"),
        ("-m -1", "-m must be at least 1, not -1"),
        ("-m -1 --pin-column seconds", "-m must be at least 1, not -1"),
        ("-m 2.5", "not a valid integer"),
        ("-m 2 --method best", "'lpt-rev'"),
        ("-m 2 --method ptas", "positive gap"),
        ("-m 2 --time-limit -1", "--time-limit: '-1' is negative"),
        ("-m 2 --gap nan", "not a fraction"),
        ("-m 2 --threads 0", "--threads must be at least 1"),
        ("-m 2 --only 1 --time-limit 1", "save a plan first"),
        ("-m 2 --only 1 --method exact", "save a plan first"),
        ("-m 2 --only 1 --threads 2", "save a plan first"),
        ("-m 2 --only 1 --format csv", "does not apply"),
        ("-m 2 --null", "only with --only"),
        ("-m 2 --sheet 1", "not a workbook"),
        ("-m 2 --encoding klingon", "unknown text encoding"),
        ("-m 2 -o ./jobs.csv", "overwrite the input"),
        ("-m 2 -o link.csv", "overwrite the input"),
        ("-m 2 -o nowhere/plan.csv", "folder does not exist"),
        ("-m 2 -o plan.xlsx", "knows the extensions"),
        ("-m 2 --plot plan.gif", "must end in .png"),
    ],
)
def test_refusals(run, save, flags, message):
    os.symlink(save(JOBS, "jobs.csv"), "link.csv")
    result = run(f"solve jobs.csv {flags}", 2)
    assert message in result.stderr
    assert (result.stdout, Path("jobs.csv").read_text()) == ("", JOBS)


def test_a_missing_file_is_named(run):
    assert "absent.csv: No such file" in run("solve absent.csv -m 2", 2).stderr


def test_a_failed_write_leaves_the_old_file_whole(run, save, monkeypatch):
    def fill_the_disk(plan):
        yield "half a plan"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("makespan.plans.saving.plan_json", fill_the_disk)
    save("old", "plan.json")
    assert "plan.json: No space left" in run(f"solve {save(JOBS)} -m 2 -o plan.json", 2).stderr
    assert (Path("plan.json").read_text(), sorted(os.listdir())) == ("old", ["jobs", "plan.json"])


def test_search_options_reach_the_solver(plan_of):
    assert plan_of(JOBS, "-m 2 --method exact --time-limit 1m --threads 2 --seed 3")["optimal"]
    assert plan_of(JOBS, "-m 2 --method ptas --gap 50%")["makespan"] == 7
    assert plan_of(JOBS, "-m 2 --method ptas --gap 0.1")["makespan"] == 6


def test_effort_and_a_gap_on_the_machines(run, plan_of):
    assert plan_of(JOBS, "-m 2 --effort 0")["makespan"] == 6
    assert plan_of(JOBS, "--deadline 6 --effort 2")["machines"] == 2
    assert plan_of(JOBS + "f,flo,2\n", "--deadline 7 --gap 50%")["machines"] == 3
    assert "auto" in run("compare - -m 2 --effort 0", input=JOBS).stdout
    assert "no effect" in run("solve - -m 2 --effort 0 --time-limit 1", input=JOBS).stderr
    assert "at least 0" in run("solve - -m 2 --effort nan", 2, input=JOBS).stderr
    run("solve - -m 2 -o plan.json", input=JOBS)
    assert "The plan is valid" in run("check plan.json --effort 0").stdout


def test_compare(run):
    table = run("compare - -m 2", input=JOBS).stdout
    cells = {row[0]: row[1:] for row in map(str.split, table.splitlines()) if row}
    assert cells["lpt"][:2] + cells["lpt"][-1:] == ["7", "17%", "(7/6)"]
    assert cells["exact"][:2] == ["6", "optimal"]
    assert cells["slack"][-1] == "none"
    narrow = run("compare - -m 2", input=JOBS, env={"COLUMNS": "30"}).stdout
    assert ["lpt", "7", "17%"] in map(str.split, narrow.splitlines())
    assert "use --plot" in run("compare - -m 2 -o methods.png", 2).stderr


def test_the_help_has_every_option_under_a_heading(run):
    text = run("solve --help").stdout
    assert all(option.opts[-1] in text for option in solve.command.params[1:])
    assert text.index("Constraints:") < text.index("--max-jobs") < text.index("Output:")


def test_compare_skips_what_is_too_large_and_stops_what_is_too_slow(run):
    jobs = "\n".join(str(pow(7, n, 2**47 - 115)) for n in range(20, 2021))
    found = json.loads(run("compare - -m 700 --time-limit 0.05 --format json", input=jobs).stdout)
    assert found["remarks"]["listfit"].startswith("skipped")
    assert found["remarks"]["exact"].startswith("stopped at the time limit")
    assert [row["guarantee"] for row in found["methods"] if row["method"] == "exact"] == [None]


@pytest.mark.parametrize(
    "text",
    [
        "job,time,machine,start,end,remark\na,3,2,0,3,x\nb,2,2,3,5,\n",
        "Machine;End;job;Start;time\n2;3;a;0;3\n2;5;b;3;2\n",
        "job,time,machine,start,end\na,3.0,2.0,0.0,3.0\nb,2.0,2.0,3.0,5.0\n",
    ],
)
def test_a_csv_plan_survives_a_spreadsheet(run, text):
    assert run("solve - --only 2", input=text).stdout == "a\nb\n"
    assert "makespan 5" in run("check -", input=text).stdout


def test_a_log_of_past_runs_is_no_plan(run):
    log = "job,machine,start,end,time\na,7,100,103,3\nb,7,200,202,2\n"
    assert run("solve - -m 2 --only 2", input=log).stdout == "b\n"


def test_jobs_can_be_grouped_by_name(plan_of):
    jobs = plan_of("name,owner,time\na,x,1\na,y,1\n", "-m 2 --group-column name")["jobs"]
    assert [(job["name"], job["machine"]) for job in jobs] == [("a", 1), ("a", 1)]


def test_the_table_says_when_the_time_limit_ended_the_search(run):
    line = "solve - -m 2 --method ptas --gap 0.1 --time-limit"
    assert run(f"{line} 0", input=JOBS).stdout.endswith("stopped at the time limit\n")
    assert "time limit" not in run(f"{line} 1h", input=JOBS).stdout
