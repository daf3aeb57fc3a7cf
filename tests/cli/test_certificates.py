"""Certificates through the command: saving, checking, replaying, and the checker on its own."""

import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from makespan.checker import certificate
from makespan.readers.formats import json_plans

# On 12 machines their optimum is above every cheap bound, and beyond the check's own search.
HARD = json.dumps(random.Random(0).sample(range(200, 900), 32))
RULES = """name,time,gb,team,copy,scene,load,where
a,7.5,4,x,,city,2,
b,7.5,4,x,,city,2,1 2
c,6,3,,r,sea,1.5,
d,6,5,,r,sea,1.5,
e,4.25,1,,,,,3
f,3,2,,,city,2,
"""
COLUMNS = "--duration-column time --name-column name"
FLAGS = (
    f"{COLUMNS} --speeds 1,3,0.7 --resource gb=9 --group-column team --apart-column copy "
    "--setup scene=load --eligible-column where --initial-loads 0,1,0.5"
)


@pytest.fixture
def plan(plan_of):
    return plan_of(HARD, "-m 12 --method exact --certify")


@pytest.fixture
def check(run, save):
    def check(plan, status, flags="--strict --time-limit 0"):
        return run(f"check {save(json.dumps(plan), 'plan.json')} {flags}", status).stdout

    return check


@pytest.fixture
def replay(run, save):
    return lambda plan, flags="": run(
        f"solve {save(json.dumps(plan), 'plan.json')} --format json {flags}"
    )


def alone(plan, capsys):
    """The status and the output of the checker as a program."""
    Path("alone.json").write_text(plan if isinstance(plan, str) else json.dumps(plan))
    return certificate.main("alone.json"), capsys.readouterr().out


def test_a_certified_plan_stays_version_1_and_passes_strict(plan, check):
    assert (plan["format_version"], plan["optimal"]) == (1, True)
    assert plan["certificate"]["lower_bound"] == str(plan["makespan"])
    assert plan["certificate"]["proof"] not in ([], ["arithmetic"])
    assert "so the plan is optimal.\nIts certificate proves" in check(plan, 0)


def test_check_proves_a_bound_that_has_no_certificate(plan, check):
    del plan["certificate"]
    assert "so the plan is optimal" in check(plan, 0, "--strict")


def test_strict_fails_what_is_not_confirmed(plan_of, check):
    plan = plan_of(json.dumps(random.Random(0).sample(range(2**45, 2**46), 60)), "-m 11")
    plan = plan | {"lower_bound": plan["lower_bound"] + 1, "gap": None}
    del plan["gap"]
    assert "Could not confirm" in check(plan, 0, "--time-limit 0")
    assert "fails --strict" in check(plan, 1)
    unknown = plan_of("[1, 2]") | {"constraints": {"colour": "red"}}
    assert "fails --strict" in check(unknown, 1)


def test_the_checker_runs_where_nothing_is_installed(plan, tmp_path):
    shutil.copy(certificate.__file__, "copy.py")
    Path("plan.json").write_text(json.dumps(plan))
    command = [sys.executable, "-I", "-S", "copy.py", "plan.json"]
    assert f"makespan below {plan['makespan']}." in subprocess.check_output(command, text=True)


@pytest.mark.parametrize(
    "flags",
    [
        FLAGS,
        f"{FLAGS} --previous before.json --max-moves 2",
        f"{COLUMNS} --deadline 14 --resource gb=7 --setup scene=load",
        f"{COLUMNS} -m 3 --contiguous --equal-counts",
    ],
    ids=["rules", "moves", "deadline", "runs"],
)
def test_the_certificate_holds_for_the_rules_as_the_plan_has_them(
    plan_of, save, check, replay, capsys, flags
):
    save(json.dumps(plan_of(RULES, FLAGS.replace("1,3,0.7", "3,1,1"))), "before.json")
    plan = plan_of(RULES, f"{flags} --certify")
    assert "Its certificate proves" in check(plan, 0)
    assert alone(plan, capsys)[0] == 0
    assert json.loads(replay(plan).stdout)["certificate"] == plan["certificate"]


def test_a_replay_keeps_the_bound_and_certificate_after_an_edit(plan, replay, check, monkeypatch):
    assert json.loads(replay(plan).stdout) == plan
    plan["jobs"][0]["machine"] = plan["jobs"][0]["machine"] % 12 + 1
    monkeypatch.setattr(
        "makespan.solver.search.tuning.Allowance.FULL", 0
    )  # so that it finds no proof
    again = json.loads(replay(plan).stdout)
    assert (again["lower_bound"], again["certificate"]) == (plan["makespan"], plan["certificate"])
    assert again["makespan"] > plan["makespan"]
    assert not again["optimal"]
    check(again, 0)


def test_a_certificate_for_other_jobs_is_dropped_by_a_replay_and_fails_check(plan, replay, check):
    shorter = [job | {"duration": job["duration"] // 2} for job in plan["jobs"]]
    result = replay(plan | {"jobs": shorter})
    assert "replayed without a certificate" in result.stderr
    again = json.loads(result.stdout)
    assert "certificate" not in again
    assert "certificate does not hold" in check(again | {"certificate": plan["certificate"]}, 1, "")


def test_a_saved_plan_can_be_certified_later_but_not_its_false_claim(plan, replay):
    bare = {key: value for key, value in plan.items() if key != "certificate"}
    again = json.loads(replay(bare, "--certify").stdout)
    assert (again["jobs"], again["certificate"]["lower_bound"]) == (
        plan["jobs"],
        str(plan["makespan"]),
    )
    bare["jobs"][0]["machine"] = bare["jobs"][0]["machine"] % 12 + 1
    result = replay(bare | {"lower_bound": plan["makespan"] + 1}, "--certify")
    assert "the certificate shows only" in result.stderr
    assert json.loads(result.stdout)["lower_bound"] <= plan["makespan"]


@pytest.mark.parametrize("stale", [{}, {"certificate": None}])
def test_certifying_a_plan_with_a_shortened_job_proves_its_new_bound(
    plan_of, replay, capsys, stale
):
    durations = [2820, 7500, 1860, 6480, 2400, 8760, 5640, 3480, 720]
    plan = plan_of(str(durations), "-m 3 --certify") | stale
    plan["jobs"][5]["duration"] = 6000
    result = replay(plan, "--certify")
    again = json.loads(result.stdout)
    assert (again["lower_bound"], again["certificate"]["lower_bound"]) == (12360, "12360")
    assert alone(again, capsys)[0] == 0
    assert ("shows only" in result.stderr) == bool(stale)


def test_certifying_again_keeps_a_proof_that_would_not_be_found_in_time(plan, replay, monkeypatch):
    monkeypatch.setattr("makespan.plans.certificates._clock", lambda _: lambda: -1)
    assert json.loads(replay(plan, "--certify").stdout) == plan
    plan["jobs"][0]["machine"] = plan["jobs"][0]["machine"] % 12 + 1
    again = replay(plan | {"lower_bound": plan["makespan"] + 1}, "--certify")
    assert json.loads(again.stdout)["certificate"] == plan["certificate"]
    assert f"shows only a lower bound of {plan['makespan']}, not" in again.stderr


def test_a_replay_of_a_fully_certified_plan_claims_no_more_than_is_proved(plan_of, replay, capsys):
    plan = plan_of("[5, 5, 5, 1]", "--deadline 11 --certify") | {"lower_bound": 8}
    plan["certificate"] |= {"lower_bound": "8"}
    result = replay(plan)
    assert "to prove it, add --certify" in result.stderr
    again = json.loads(result.stdout)
    assert (again["lower_bound"], again["optimal"], alone(again, capsys)[0]) == (8, False, 0)
    again = json.loads(replay(plan, "--certify").stdout)
    assert again["certificate"] == plan["certificate"] | {"lower_bound": "10"}
    assert (again["lower_bound"], alone(again, capsys)[0]) == (10, 0)


def test_a_replay_keeps_a_bound_that_was_only_partly_certified(plan_of, replay):
    plan = plan_of("[5, 5, 5]", "-m 2 --certify")
    plan["certificate"] |= {"lower_bound": "8"}
    assert json.loads(replay(plan).stdout) == plan


def test_a_certificate_keeps_the_digits_that_it_needs(run, save):
    run(f"solve {save('[4]')} --speeds 0.999999999999999999 --certify -o plan.json")
    text = Path("plan.json").read_text()
    assert '"format_version": 3' in text  # earlier readers would round the speed
    assert '"speeds": [0.999999999999999999]' in text
    assert "Its certificate proves" in run("check plan.json --strict").stdout


def test_a_csv_plan_is_not_certified(run, save):
    run(f"solve {save('[5, 5, 5]')} -m 2 -o plan.csv")
    assert "only a JSON plan records" in run("solve plan.csv --certify --format json").stderr


def test_an_integer_bound_is_not_rounded_up_to_a_float(plan_of, check, capsys):
    plan = plan_of(f"[{2**54 - 1}, 1]", "-m 2 --certify")
    for job in plan["jobs"]:
        job["machine"] = 1
        del job["start"], job["end"]
    plan |= {"makespan": 2**54, "loads": [2**54, 0], "lower_bound": "@"}
    text = json.dumps(plan).replace('"@"', f"{2**54}.0")
    assert "claims a higher bound" in alone(text, capsys)[1]
    assert "is false" in check(json.loads(text), 1)


def forged(jobs, **fields):
    """Two jobs of 4 on two machines, said to need 5. Only a misread rule would make that true."""
    proof = {"version": 1, "lower_bound": "5", "proof": []}
    plan = {"format_version": 2, "machines": 2, "loads": [4, 4], "lower_bound": 5}
    return plan | {"certificate": proof, "jobs": [{"duration": 4} | job for job in jobs]} | fields


@pytest.mark.parametrize(
    "plan",
    [
        forged([{}, {}], machines=1, loads=[8], Constraints={"speeds": [2]}),
        forged([{}, {}], machines=1, loads=[8], constraints={}, CONSTRAINTS={"speeds": [2]}),
        forged([{"duration": 5, "Duration ": 4}, {}]),
        forged([{}, {}], machines=1),
        forged([{"group": 1}, {"group": True}]),
        forged([{"pin": 1, "apart": " "}, {"pin": 1, "apart": " "}]),
        forged([{}, {}, {}], constraints={"contiguous": "no"}),
    ],
    ids=["capitals", "twice", "twice in a job", "machines", "labels", "blank labels", "switch"],
)
def test_alone_it_accepts_nothing_that_makespan_reads_otherwise(plan, capsys):
    for proof in ([], ["arithmetic"]):
        plan["certificate"]["proof"] = proof
        assert alone(plan, capsys)[0] == 1


def test_a_certificate_is_read_without_the_slow_parser(plan, check, monkeypatch):
    parsed, parse = [], json_plans.parse_json
    monkeypatch.setattr(json_plans, "parse_json", lambda text: parsed.append(text) or parse(text))
    assert "Its certificate proves" in check(plan, 0)
    assert parsed
    assert not any("proof" in text for text in parsed)


def test_alone_it_speaks_plainly(plan_of, capsys):
    assert "below 3/10 (about 0.3)." in alone(plan_of("[0.1, 0.2]", "-m 1 --certify"), capsys)[1]
    assert "cannot be read as JSON" in alone("name,time", capsys)[1]
    assert "must be JSON objects" in alone("[1, 2]", capsys)[1]


def test_alone_it_quotes_what_the_output_cannot_encode(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(forged([{"setup": "数据"}, {}], constraints={"setups": {}})))
    narrow = os.environ | {"PYTHONIOENCODING": "cp1252"}
    command = [sys.executable, "-P", certificate.__file__, path]
    done = subprocess.run(command, env=narrow, capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (1, b"")
    assert rb"\u6570\u636e" in done.stdout


@pytest.mark.parametrize(
    ("use", "capacity"),
    [(100000000.1, [200000000.1, 1e15]), (60000000000000.5, 120000000000000)],
)
def test_a_limit_that_a_certificate_takes_as_exact_gets_no_leeway(check, use, capacity):
    jobs = [{"name": name, "duration": 5, "machine": 1, "uses": [use]} for name in "ab"]
    plan = {"format_version": 2, "machines": 2, "makespan": 10, "lower_bound": 5, "loads": [10, 0]}
    rules = {"resources": [{"name": "memory", "capacity": capacity}]}
    assert "memory" in check(plan | {"constraints": rules, "jobs": jobs}, 1)


def test_alone_it_refuses_a_huge_file_unread(plan, capsys, monkeypatch):
    monkeypatch.setattr(certificate, "MOST_CHARACTERS", 100)
    assert alone(plan, capsys) == (1, "Refused: the file is too large\n")


def test_other_formats_say_that_they_drop_the_certificate(run, save):
    assert "only a JSON plan" in run(f"solve {save('[1, 2]')} -m 2 --certify --format csv").stderr


def test_alone_it_fails_a_claim_above_the_certificate(plan, capsys):
    status, report = alone(plan | {"lower_bound": plan["lower_bound"] + 1}, capsys)
    assert (status, "claims a higher bound" in report) == (1, True)


@pytest.mark.parametrize(
    "text",
    [
        "[" * 100_000 + "]" * 100_000,
        '{"a":' * 400 + "1" + "}" * 400,
        "[" * 700 + "]" * 700,
        '{"version":1,"lower_bound":"1e999999999","proof":[]}',
        '{"version":1,"lower_bound":"5/0","proof":[]}',
        '{"version":3,"lower_bound":"5","proof":[]}',
        '{"version":1,"lower_bound":"5000","proof":[' + '"arithmetic",' * 300_000 + "0]}",
        '{"version":1,"lower_bound":"5000","proof":[{"weights":[' + "9" * 5000 + "]}]}",
        '{"version":1,"lower_bound":"5000","proof":[[1,1e999999999]]}',
        '{"version":1,"lower_bound":"1","lower_bound":"5000","proof":[]}',
        '{"version":1,"lower_bound":"0","machines_lower_bound":5}',
        '{"version":1,"lower_bound":"1","proof":[],"note":"optimal"}',
        '{"version":1,"lower_bound":"1","proof":[],"machines_proof":["arithmetic"]}',
        '{"version":1,"lower_bound":"0","proof":["optimal"]}',
        "true",
    ],
    ids=lambda text: text[:50],
)
def test_a_malformed_certificate_is_refused_in_words(plan, capsys, run, save, text):
    text = json.dumps(plan | {"certificate": "@"}).replace('"@"', text)
    status, report = alone(text, capsys)
    assert (status, report[:8]) == (1, "Refused:")
    assert run(f"check {save(text)}", None).exit_code in (1, 2)
    assert '"certificate"' not in run(f"solve {save(text)} --format json", None).stdout


def test_no_change_to_the_file_gets_past_the_parser_with_a_traceback(plan_of, capsys):
    rng, refused = random.Random(0), 0
    text = json.dumps(plan_of(RULES, f"{FLAGS} --certify"))
    odd = [
        None,
        True,
        -1,
        0,
        2,
        10**30,
        0.5,
        1e300,
        float("nan"),
        "",
        "x",
        [],
        [[]],
        [0],
        {},
        {"": 1},
    ]
    for _ in range(1500):
        plan = parent = json.loads(text)
        while True:
            key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not (isinstance(parent[key], dict | list) and parent[key]) or rng.random() < 0.15:
                break
            parent = parent[key]
        parent[key] = rng.choice(odd)
        refused += alone(plan, capsys)[0]
    assert refused > 300
