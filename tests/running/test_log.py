"""The log of `makespan run`: writing it, resuming from it, and learning from it."""

import json
import math
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import makespan
from makespan.readers.formats.run_log import parse_log
from makespan.running.commands.estimates import logged_noise
from makespan.running.commands.template import Template
from processes import COMMAND, wait_for

STORED = Path(__file__).with_name("stored") / "log-v1.jsonl"  # never write it again
UNLESS_MARKED = ["--shell", "--", "[ ! -e {}.fails ] && echo {}"]


@pytest.fixture
def logged(run, save):
    """Runs some names with a log, and returns those that printed themselves."""

    def logged(names, *options, command=UNLESS_MARKED, status=0):
        given = ["--names", save("\n".join(names)), "-m", "2", "--log", "log"]
        return sorted(run(["run", *given, *options, *command], status).stdout.split())

    return logged


def lines():
    return [json.loads(line) for line in Path("log").read_text().splitlines()]


def line(job, seconds, run="r", command=("echo",)):
    fields = {"format_version": 1, "run": run, "command": command, "shell": False, "job": job}
    return json.dumps(fields | {"machine": 0, "seconds": seconds, "ok": True}) + "\n"


def test_there_is_a_line_for_each_attempt(logged, save):
    save("", "b.fails")
    logged("ab", "--retries", "1", status=1)
    attempts = sorted((entry["job"], entry["attempt"], entry["ok"]) for entry in lines())
    assert attempts == [("a", 1, True), ("b", 1, False), ("b", 2, False)]
    assert len({(entry["format_version"], entry["run"]) for entry in lines()}) == 1
    assert sorted(makespan.read("log").names) == ["a", "b"]


def test_resuming_repeats_only_what_has_not_succeeded_in_the_last_run(logged, save):
    assert logged("abbc", "--resume") == list("abbc")
    save("", "b.fails")
    assert logged("abbc", status=1) == list("ac")
    Path("b.fails").unlink()
    assert logged("abbcd", "--resume") == list("bbd")
    before = Path("log").read_bytes()
    assert logged("abbcd", "--resume") == []
    assert Path("log").read_bytes() == before


def test_a_refused_run_leaves_the_log_as_it_was(logged, run):
    logged("a")
    before = Path("log").read_bytes()
    result = run("run --names jobs --log log --resume -- echo", status=2)
    assert "another command" in result.stderr
    run("run --names missing --log log -- echo", status=2)
    assert Path("log").read_bytes() == before


def test_a_log_that_is_torn_anywhere_loses_only_that_attempt(logged):
    logged("ab")
    last_week = Path("log").read_text()
    logged("ab")
    text = Path("log").read_text()
    beginning = text.index(', "job"', len(last_week))
    first_end = text.index("}\n", beginning) + 1
    for cut in range(beginning, len(text)):
        log = parse_log(text[:cut].split("\n"))
        assert log.last_run.id == lines()[-1]["run"]
        assert len(log.attempts) == 2 + (cut >= first_end) + (cut == len(text) - 1)

    Path("log").write_text(text[:-9])
    assert len(logged("ab", "--resume")) == 1
    assert logged("ab", "--resume") == []
    assert sorted(makespan.read("log").names) == ["a", "b"]


def test_a_new_run_that_is_torn_in_its_first_words_still_ends_the_one_before(logged):
    logged("ab")
    with open("log", "a") as log:
        log.write('{"format_version": 1, "run": "2999-01')
    assert logged("ab", "--resume") == ["a", "b"]


def test_solve_reads_a_log_whose_keys_were_sorted_and_prefers_the_last_command(save):
    entries = [line("a", 1, command=["old"]), line("a", 1, command=["old"]), line("a", 7)]
    save("\n".join(json.dumps(json.loads(text), sort_keys=True) for text in entries), "log")
    problem = makespan.read("log")
    assert problem.durations.tolist() == [7]
    assert "2 commands" in problem.notes[0]


def test_a_run_that_is_killed_before_any_job_ends_is_still_the_last(logged, save, run):
    command = ["--shell", "--", "touch started; while [ -e hold ]; do sleep 0.02; done; echo"]
    logged("ab", command=command)
    Path("started").unlink()
    save("", "hold")
    words = ["run", "--names", "jobs", "-m", "2", "--log", "log", *command]
    with subprocess.Popen([*COMMAND, *words]) as process:
        try:
            wait_for(Path("started").exists)
            assert "another run is using it" in run(words, status=2).stderr
        finally:
            process.kill()
            Path("hold").unlink()
    assert logged("ab", "--resume", command=command) == ["a", "b"]


def test_a_resumed_run_keeps_the_rules_with_the_jobs_that_have_run(run, save):
    save("name,time,group,site\na,9,g,\nb,1,g,\nc,1,,s\nd,1,,s\n")
    done = [json.loads(line(job, 1, command=["echo", "{machine}"])) for job in "ac"]
    save("".join(json.dumps(entry | {"machine": 1}) + "\n" for entry in done), "log")
    rules = "--group-column group --apart-column site"
    result = run(f"run jobs -m 2 {rules} --log log --resume -- echo {{machine}}")
    assert sorted(result.stdout.splitlines()) == ["0 d", "1 b"]


def test_a_full_disk_loses_no_job_and_no_earlier_line(logged, save):
    logged("a")
    before = Path("log").read_text()
    words = ["run", "--names", save("\n".join("abcdefgh")), "-m", "1", "--log", "log"]
    limited = ["sh", "-c", 'ulimit -f 2; exec "$@"', "sh", *COMMAND, *words, *UNLESS_MARKED]
    result = subprocess.run(limited, capture_output=True, text=True)
    assert (result.returncode, sorted(result.stdout.split())) == (2, list("abcdefgh"))
    assert "cannot write log" in result.stderr
    assert Path("log").read_text().startswith(before)
    assert 0 < len(logged("abcdefgh", "--resume")) < 8


def test_the_next_run_plans_from_the_median_under_its_own_command(run, save):
    times = [("a", 1), ("a", 50), ("a", 1), ("b", 9)]
    other = line("a", 70, command=["other"]) + line("c", 2, command=["other"])
    save("".join(line(job, seconds) for job, seconds in times) + other, "log")
    result = run("run --names - -m 1 --log log -- echo", input="a\nb\nc\nnew\n")
    assert result.stdout.split() == ["b", "new", "c", "a"]
    assert "planned 16s" in result.stderr


@pytest.mark.parametrize("noise", [0.05, 0.4])
def test_the_noise_is_learnt_and_a_slow_day_is_no_noise(noise):
    rng = np.random.default_rng(0)
    days = {"monday": 1, "tuesday": 3}
    text = [
        line(str(job), slowness * rng.lognormal(0, noise), day)
        for day, slowness in days.items()
        for job in range(300)
    ]
    learnt = logged_noise(parse_log(text), Template(["echo"]))
    assert learnt == pytest.approx(noise * math.sqrt(2), rel=0.15)


def test_version_1_opens_for_solve_shard_and_resume(run):
    problem = makespan.read(STORED)
    assert (problem.names, problem.durations.tolist()) == (("a", "a", "b"), [3, 4, 8])
    assert "never succeeded" in problem.notes[0]
    shutil.copy(STORED, "log")
    assert "2 of 2 names matched" in run("shard 1/2 a b --timings log").stderr
    assert run("run --names - --log log --resume -- echo", input="a\na\nb\n").stdout == "b\n"


def test_a_later_version_is_refused(save):
    save(line("a", 1).replace('"format_version": 1', '"format_version": 2'), "log")
    with pytest.raises(makespan.InputError, match="upgrade makespan"):
        makespan.read("log")
