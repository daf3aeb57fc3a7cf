"""What a newcomer types with the rules, and plans that are handed on to the next command."""

import json

import pytest

FILES = "file,size,rack,machine\na,3G,7,1\nb,2G,4,1\nc,1G,9,2\n"


@pytest.mark.parametrize("flags", ["--previous jobs --move-cost-column size", "--resource size=9G"])
def test_passing_over_a_rules_column_for_a_worse_one_is_said(run, save, flags):
    save("file,size,rack\na,3G,7\nb,2G,4\n", "files")
    save(FILES)
    result = run(f"solve files -m 2 {flags}")
    assert "durations are from column 'rack', not 'size'" in result.stdout
    assert "--duration-column" in result.stderr


def test_the_only_column_of_numbers_can_hold_a_rule_too(run, save):
    save("file,size\na,3G\nb,2G\n")
    line = "solve jobs -m 2 --resource size=4G"
    assert "as both, also name it with --duration-column" in run(line, 2).stderr
    assert "3G (optimal)" in run(f"{line} --duration-column size").stdout


def test_a_column_can_be_named_without_its_unit(run, save, plan_of):
    plan = plan_of("job,time,VRAM (GB)\na,1,30\nb,1,30\n", "-m 2 --resource vram=48G")
    assert [(r["name"], r["capacity"]) for r in plan["constraints"]["resources"]] == [
        ("VRAM (GB)", 48)
    ]
    save("job,time,mem (GB),mem [%]\na,1,3,3\n")
    assert "no column 'mem'" in run("solve jobs -m 2 --resource mem=4", 2).stderr


def test_a_bare_limit_that_admits_no_job_is_noted(run, save):
    line = f"solve {save(FILES)} -m 3 --duration-column size --previous jobs"
    line += " --move-cost-column size --max-moves"
    assert "'2' has no unit, so it is in bytes" in run(f"{line} 2").stderr
    for limit in ("0", "2G", "2000000000"):
        assert "no unit" not in run(f"{line} {limit}").stderr


def test_new_speeds_give_a_saved_plan_more_machines(run, save):
    run(f"solve {save('4 4 4 4')} --speeds 1,1 -o plan.json")
    plan = json.loads(run("solve plan.json --speeds 1,1,2 --format json").stdout)
    assert (plan["machines"], plan["makespan"]) == (3, 4)
    assert "are for 2 machines, and do not suit 3" in run("solve plan.json -m 3", 2).stderr
    assert "does not keep those of" in run("solve plan.json --resource mem=4", 2).stderr


def test_solving_a_saved_plan_again_says_where_moves_count_from(run, save):
    run(f"solve {save(FILES)} -m 2 --previous jobs -o plan.json")
    assert "from the plan before plan.json" in run("solve plan.json -m 3").stderr
    assert "plan before" not in run("solve plan.json -m 3 --previous plan.json").stderr


@pytest.mark.parametrize("heading", ["size", "size (GB)"])
def test_sizes_with_decimal_commas_stay_sizes_in_a_csv_plan(run, save, heading):
    save(f"file;{heading}\na;1,5 TB\nb;800 GB\n")
    run("solve jobs -m 2 -o plan.csv")
    plan = json.loads(run("solve plan.csv --format json").stdout)
    assert (plan["unit"], plan["makespan"]) == ("bytes", 15 * 10**11)
    run("check plan.csv jobs")


@pytest.mark.parametrize("headings", ["name,foo", "foo", "id,retries,foo"])
@pytest.mark.parametrize("flags", ["-m 2", "--speeds 1,2"])
def test_a_csv_plan_with_no_jobs_is_read_back(run, save, headings, flags):
    run(f"solve {save(headings)} {flags} --duration-column foo -o plan.csv")
    assert json.loads(run("solve plan.csv --format json").stdout)["jobs"] == []
    assert run("solve plan.csv --only 1").stdout == ""
    run("check plan.csv")
