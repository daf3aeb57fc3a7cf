"""The flags of the rules: how they are read and shown, and what they refuse."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from makespan.constraints import FLAG_ORDER, FORMS

JOBS = """name,time,memory,copy,hosts,file,startup,bulk
a,6m,40G,x,1-2,db,1m,3G
b,6m,40G,x,,db,,1G
c,4m,30G,,2,ui,30s,2G
d,2m,,,"1, 2",,,1G
"""
OLD = "name,time,machine,start,end\nd,1,1,0,1\nc,1,1,1,2\nb,1,3,0,1\nz,1,2,0,1\n"
CHECKED = (
    "--resource memory=80G,70G --apart-column copy --eligible-column hosts --setup file=startup "
    "--previous old.csv --move-cost-column bulk --max-moves 2G"
)
ALL = f"--speeds 1,2 --level {CHECKED}"


@pytest.fixture(autouse=True)
def _files(_in_scratch_folder, save):
    save(JOBS)
    save(OLD, "old.csv")


def test_every_rule_has_a_flag_and_a_saved_form():
    assert {form.argument for form in FLAG_ORDER} == FORMS.keys()


def test_a_plan_records_each_rule(plan_of):
    plan = plan_of(JOBS, ALL)
    assert (plan["format_version"], plan["loads"], plan["moves"]) == (2, [540, 345], 2 << 30)
    assert plan["constraints"] == {
        "speeds": [1, 2],
        "resources": [{"name": "memory", "capacity": [80 << 30, 70 << 30], "notation": "binary"}],
        "setups": {"db": 60, "ui": 30},
        "move_costs": {"notation": "binary"},
        "max_moves": 2 << 30,
        "level": True,
    }
    assert plan["jobs"][2] == {
        **{"name": "c", "duration": 240, "machine": 2, "start": 225, "end": 345},
        **{"uses": [30 << 30], "setup": "ui", "eligible": [2], "previous": 1, "move_cost": 2 << 30},
    }


def test_the_table_shows_the_rules(run):
    result = run(f"solve jobs {ALL}", env={"COLUMNS": "120"})
    heading, _, second = (line.split() for line in result.stdout.splitlines()[2:5])
    assert " ".join(heading) == "machine speed jobs moved in setups load memory"
    assert " ".join(second[:12]) == "2 2 2 1 45s 5m 45s 70G / 70G " + " ".join(second[10:12])
    assert second[-2] == "c*,"
    assert "moved (*)    1 job, at a cost of 2G (at most 2G allowed)" in result.stdout
    assert (
        "matched 3 of 4 jobs with old.csv by name; it has 1 job more; the machine is gone for 1 job"
    ) in result.stderr


def test_the_chart_shows_the_rules(run):
    run(f"solve jobs {ALL} --plot plan.svg")
    texts = {node.text for node in ElementTree.parse("plan.svg").findall(".//{*}text")}
    assert {"2 (2x)", "setups", "memory", "70G / 70G", "40G / 80G"} <= texts
    assert any(text.startswith("moved: 1 job") for text in texts)


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.tsv"])
def test_nothing_moves_from_a_plan_that_is_still_good(run, save, name):
    rows = [f"={job % 5},{1 + job % 5}\n" for job in range(23)]  # names repeat, and need a guard
    run(f"solve {save('task,time' + chr(10) + ''.join(rows))} -m 4 --method list -o {name}")
    save("task,time\n" + "".join(reversed(rows)))
    result = run(f"solve jobs -m 4 --previous {name} --gap 50%")
    assert "matched 23 of 23 jobs" in result.stderr
    assert "moved        0 jobs" in result.stdout


@pytest.mark.parametrize(
    ("jobs", "flags", "constraints"),
    [
        ("time (min),f,c\n2,x,30s", "--setup f=c", {"setups": {"x": 0.5}}),
        ("time (min),f,c\n2,x,3", "--setup f=c", {"setups": {"x": 3}}),
        ("time,f,c (ms)\n2m,x,1500", "--setup f=3", {"setups": {"x": 1.5}}),
        ("time (s),f,c (min)\n2,x,3", "--setup f=3", {"setups": {"x": 180}}),
        ("time,f,c (s)\n2,x,3", "--setup f=3", {"setups": {"x": 3}}),
        ("time;f;c\n2,5;x;0,5", "--setup f=c --speeds 1,5;2",
         {"speeds": [1.5, 2], "setups": {"x": 0.5}}),
    ],
)  # fmt: skip
def test_a_setup_is_in_the_unit_of_the_durations(plan_of, jobs, flags, constraints):
    assert plan_of(jobs, f"-m 2 {flags}")["constraints"] == constraints


@pytest.mark.parametrize(
    ("heading", "cell", "typed", "capacity"),
    [
        ("hold", "3m", "1h 30m", 5400),
        ("mem", "", "1K", 1024),
        ("mem_gb", "3", "80G", 80),
        ("mem_mib", "3", "2G", 2048),
        ("mem", "3GB", "8GB", 8 * 10**9),
    ],
)
def test_a_capacity_is_in_the_unit_of_its_column(run, heading, cell, typed, capacity):
    line = ["solve", "-", "-m", "2", "--format", "json", "--resource", f"{heading}={typed}"]
    plan = json.loads(run(line, input=f"time,{heading}\n1,{cell}\n").stdout)
    assert plan["constraints"]["resources"][0]["capacity"] == capacity


def test_a_column_of_a_rule_is_not_the_durations_and_follows_counted_rows(plan_of, run):
    text = "seconds,set,id,work,n\n5,x,a,1,2\n6,,b,2,1\n"
    flags = "-m 2 --resource seconds=11 --apart-column set --count-column n"
    jobs = plan_of(text, flags)["jobs"]
    assert [(job["name"], job["duration"], job["uses"], job.get("apart")) for job in jobs] == [
        *[("a", 1, [5], "x")] * 2,
        ("b", 2, [6], None),
    ]
    run(f"solve jobs {flags} --speeds 1,3 -o plan.csv")
    assert "makespan     1 (" in run("solve plan.csv").stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--speeds 1,0", "--speeds: '0' is not a number above 0"),
        ("--speeds 1,2h", "'2h' is not a number above 0"),
        ("--speeds 1,2 -m 3", "--speeds has 2 entries for 3 machines"),
        ("--speeds 1,2 --deadline 1h", "--deadline cannot be combined with --speeds"),
        ("--speeds 1,2 --method slack", "cannot honour --speeds"),
        ("-m 2 --resource memory", "must have a column, then ="),
        ("-m 2 --resource ram=1", "there is no column 'ram'"),
        ("-m 2 --resource memory=1h", "is in seconds, but the column's values are in bytes"),
        ("-m 2 --previous old.csv --max-moves 2G", "without --move-cost-column, are bare"),
        ("-m 2 --resource memory=80,000", "commas separate machines"),
        ("-m 2 --resource memory=35G", "job 'a' in line 2 uses more of resource 'memory'"),
        ("-m 2 --resource memory=1T --resource 3=2T", "column 'memory' twice"),
        ("-m 2 --resource copy=3", "line 2, column 'copy': 'x' is not a"),
        ("-m 1 --eligible-column hosts", "'1-2' is not a list of machines from 1 to 1"),
        ("-m 1 --apart-column copy", "job 'a' in line 2 is in a group of 2 jobs that must be"),
        ("-m 2 --apart-column copy --apart-column file", "only once"),
        ("-m 2 --setup name=bulk", "is in bytes"),
        ("-m 2 --setup name=startup", "leaves the setup 'b' without a cost"),
        ("-m 2 --setup copy=startup", "'30s' is a cost, but column 'copy' names no setup"),
        ("-m 2 --max-moves 1", "add --previous PLAN"),
        ("-m 2 --move-cost-column bulk", "add --previous PLAN"),
        ("-m 2 --previous jobs", "jobs: it is not a plan, and has no column 'machine'"),
        ("-m 2 --previous absent", "absent: No such file"),
        ("-m 2 --previous old.csv -o old.csv", "overwrite the input"),
        ("-m 2 --previous old.csv --move-cost-column memory", "line 5, column 'memory': an empty"),
    ],
)
def test_refusals(run, flags, message):
    assert message in run(f"solve jobs {flags}", 2).stderr


def test_rows_must_agree_on_the_cost_of_a_setup(run):
    error = run("solve - -m 1 --setup f=c", 2, input="time,f,c\n1,x,2\n1,x,3\n").stderr
    assert "line 3, column 'c': '3' is not the cost that line 2 gives 'x'" in error


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda plan: plan["constraints"].pop("speeds"), "the load of machine 2 is 690"),
        (lambda plan: plan["constraints"].update(speeds=[1, 0]), "must be from 1e-30"),
        (lambda plan: plan["constraints"].update(speeds=[1]), "one number for each machine"),
        (lambda plan: plan["constraints"].pop("setups"), "the cost of setup 'db' must be a number"),
        (lambda plan: plan["constraints"]["setups"].update(ui=0), "the load of machine 2 is 330"),
        (lambda plan: plan["constraints"].pop("resources"), '"resources" must be a list'),
        (lambda plan: plan["constraints"]["resources"][0].update(capacity=9), "but has 9"),
        (lambda plan: plan["constraints"].update(max_moves=5), "but max_moves is 5"),
        (lambda plan: plan.update(moves=0), "the moves cost 2147483648, not 0"),
        (lambda plan: plan["jobs"][0].pop("uses"), "is not a number of at least 0"),
        (lambda plan: plan["jobs"][0].update(uses=[-1]), "is not a number of at least 0"),
        (lambda plan: plan["jobs"][0].update(move_cost=[1, 2]), "is not a number of at least 0"),
        (
            lambda plan: plan["jobs"][3].update(apart="x"),
            "must be apart, but are both on machine 1",
        ),
        (lambda plan: plan["jobs"][3].update(eligible=[2]), "on machine 1, where it may not go"),
        (lambda plan: plan["jobs"][3].update(eligible=[]), "is not a list of machines"),
        (lambda plan: plan["jobs"][2].update(start=200), "starts at 200"),
    ],
)
def test_each_fault_is_found(plan_of, run, change, message):
    plan = plan_of(JOBS, ALL)
    change(plan)
    assert message in run("check -", 1, input=json.dumps(plan)).stdout


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("30G", "1G", "uses 1073741824 of 'memory' in jobs, but uses 32212254720 of"),
        ("80G,70G", "80G", "the plan limits 'memory' to 85899345920, 75161927680, not"),
        ("x,,db", ",,db", "are kept apart here, but not in jobs"),
        (",2,ui", ",,ui", "may go to any machine in jobs, but may go to 2 here"),
        ("30s", "31s", "needs a setup of 31 in jobs, but needs a setup of 30 here"),
        ("db,,1G", "other,1m,1G", "share a setup here, but not in jobs"),
        ("c,1,1,1,2", "c,1,2,1,2", "was on machine 2 in jobs, but was on machine 1 here"),
        ("1m,3G", "1m,1K", "costs 1024 to move in jobs"),
        ("moves 2G", "moves 3G", "the plan limits 'moves' to 2147483648, not"),
    ],
)
def test_the_rules_are_compared_with_the_files(run, save, plan_of, old, new, message):
    plan = plan_of(JOBS, ALL)
    plan["jobs"].reverse()
    save(json.dumps(plan), "plan.json")
    assert "add --resource" in run("check plan.json jobs").stdout
    assert "keeps the setups of column" in run(f"check plan.json jobs {CHECKED}").stdout
    save(JOBS.replace(old, new))
    save(OLD.replace(old, new), "old.csv")
    assert message in run(f"check plan.json jobs {CHECKED.replace(old, new)}", 1).stdout


def test_a_csv_plan_shows_what_explains_its_times(run, save):
    run(f"solve jobs {ALL} --initial-loads 1m,0 -o plan.csv")
    text = Path("plan.csv").read_text()
    assert "(work/time),plan:initial load,plan:setup,plan:setup cost,machine,start,end\n" in text
    assert run("solve plan.csv --format csv").stdout == text
    assert "speeds, initial_loads, setups" in run(f"check plan.csv {CHECKED}").stdout
    assert "but has 1024" in run("check plan.csv --resource memory=1K", 1).stdout
    again = run("solve plan.csv -m 3 --format csv")
    assert "only the constraints of the flags" in again.stderr
    assert "plan:" not in again.stdout
    assert "starts at" in run("check -", 1, input=text.replace("ui,30s,2,", "ui,20s,2,")).stdout
    assert "same number" in run("check -", 1, input=text.replace("2G,2,", "2G,3,")).stdout


def test_a_column_of_a_rule_is_not_taken_for_the_names_later(run, save):
    save("scene,time,file\nintro,3,x\nchase,2,x\nend,1,y\n")
    for name in ("plan.json", "plan.csv"):
        run(f"solve jobs -m 2 --apart-column file -o {name}")
        assert run(f"solve {name} --only 1").stdout == "intro\n"
        assert "planned exactly once" in run(f"check {name} jobs").stdout
        assert "0 jobs" in run(f"solve jobs -m 2 --apart-column file --previous {name}").stdout


@pytest.mark.parametrize(
    "table",
    [
        "name,owner,machine\nc,x,1\n a ,y,1\nb,z,1\nd,z,\n",
        "Machine;Volume\n1;a\n1;b\n1;c\n",
        '[{"name": "a", "machine": 1}, {"name": "b", "machine": 1}, {"name": "c", "machine": 1}]',
    ],
)
def test_any_table_of_names_and_machines_can_be_the_previous_plan(plan_of, save, table):
    plan = plan_of(JOBS, f"-m 2 --previous {save(table, 'old')} --max-moves 0")
    assert [(job["machine"], job.get("previous")) for job in plan["jobs"]] == [
        *[(1, 1)] * 3,
        (2, None),
    ]


@pytest.mark.parametrize(
    ("flags", "version"),
    [("", 1), ("--max-jobs 1", 2), ("--group-column file", 2), ("--contiguous", 2)],
)
def test_a_deadline_with_any_other_rule_needs_version_2(plan_of, flags, version):
    assert plan_of(JOBS, f"--deadline 12m {flags}")["format_version"] == version


def test_a_csv_plan_of_sizes_is_told_from_the_columns_of_its_rules(run, save):
    save("name,time,size\na,1,3.5G\nb,2,1G\nc,9,2G\n")
    run("solve jobs --speeds 1,2 --resource time=20 -o plan.csv")
    assert "makespan     2.25G" in run("solve plan.csv").stdout


def test_a_time_beyond_the_floats_is_refused(plan_of, run):
    plan = plan_of("0.5\n9\n", "--speeds 0.3,9 --initial-loads 0,0")
    plan["constraints"]["initial_loads"][0] = 1e308
    assert "too large for a float" in run("solve -", 2, input=json.dumps(plan)).stderr
    assert "the makespan is 333" in run("check -", 1, input=json.dumps(plan)).stdout


def test_long_floats_are_compared_up_to_a_rounding(run, save):
    save("time,memory\n" + "".join(f"{n / 7},{1 / 3}\n" for n in range(1, 10)))
    for name in ("plan.json", "plan.csv"):
        run(f"solve jobs --speeds {1 / 3},1,{2 / 7} --resource memory=1.0000000000000002 -o {name}")
        run(f"check {name} jobs --resource memory=1.0000000000000002")
        run(f"solve {name}")


def test_compare_takes_the_rules(run):
    table = " ".join(run("compare jobs -m 2 --max-jobs 2").stdout.split())
    assert "lpt-rev, slack, multifit, combine, listfit, ldm, ptas: skipped: cannot honour" in table
    found = json.loads(run(f"compare jobs {ALL} --format json").stdout)
    assert [(row["method"], row["makespan"], row["guarantee"]) for row in found["methods"]] == [
        ("auto", 540, None),
        ("exact", 540, 1),
    ]
    assert found["remarks"]["auto"] == "moves 1 job"
    assert json.loads(run("compare jobs --speeds 9,9 --format json").stdout)["lower_bound"] < 70
    assert "do not fit" in run("compare jobs -m 2 --max-jobs 1", 2).stderr
