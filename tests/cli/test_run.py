"""`makespan run`: arguments, output, failures, plans and signals."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from processes import COMMAND, is_running, on_terminal, wait_for


@pytest.fixture
def run_names(run, save):
    """Runs a command for some names, on two machines unless the options say otherwise."""

    def run_names(names, *words, status=0):
        return run(["run", "--names", save("\n".join(names)), "-m", "2", *words], status)

    return run_names


def test_each_name_is_one_argument_once(run):
    names = [b"a  b", b"$(x)", b"-n", b"caf\xe9", b"two\nlines", b"a  b"]
    words = ["run", "--names", "-", "-m", "3", "--", "printf", "%s\\0"]
    result = run(words, input=b"\0".join(names))
    assert sorted(result.stdout_bytes.split(b"\0")[:-1]) == sorted(names)
    assert "6 of 6 jobs succeeded" in result.stderr


def test_a_job_knows_its_machine_and_the_rules_hold(run, save):
    jobs = save("name,time,pin\na,5,2\nb,5,2\nc,1,1\n")
    line = "echo {} {machine} $MAKESPAN_MACHINE"
    result = run(["run", jobs, "-m", "2", "--pin-column", "pin", "--shell", "--", line])
    assert sorted(result.stdout.splitlines()) == ["a 1 1", "b 1 1", "c 0 0"]
    assert "planned 10" in result.stderr


def test_a_saved_plan_runs_with_its_rules(run, save):
    jobs = save("name,time,pin\na,5,2\nb,5,2\n")
    run(f"solve {jobs} -m 2 --pin-column pin -o plan.json")
    assert run("run plan.json -- echo {machine}").stdout == "1 a\n1 b\n"
    run(f"solve {jobs} -m 2 -o plan.csv")
    assert "holds no rules" in run("run plan.csv -- true").stderr


def test_the_output_of_a_job_stays_together(run_names):
    line = "for n in 1 2 3; do echo {}; echo {} >&2; sleep 0.01; done"
    result = run_names("ab", "--shell", "--", line)
    assert result.stdout in ("a\na\na\nb\nb\nb\n", "b\nb\nb\na\na\na\n")
    assert result.stderr.startswith(result.stdout)


def test_a_job_may_open_its_streams_by_name_and_have_a_child_write_late(run_names):
    line = "echo 1; echo 2 >/dev/stdout; echo 3 >&2; echo 4 >/dev/stderr; (sleep 0.05; echo 5) &"
    result = run_names([line], "--shell")
    assert result.stdout == "1\n2\n5\n"
    assert result.stderr.startswith("3\n4\n")


def test_a_child_in_the_background_does_not_hold_its_machine(run_names, monkeypatch):
    monkeypatch.setattr("makespan.running.commands.processes._LINGER_SECONDS", 0)
    child = int(run_names(["sleep 60 & echo $!"], "--shell").stdout)
    assert is_running(child)
    os.kill(child, signal.SIGKILL)


def test_a_job_does_not_read_our_input(run):
    assert run("run --names - -m 1 --shell", input="cat\necho b\n").stdout == "b\n"


def test_failures_are_listed_and_stop_no_other_job(run_names):
    result = run_names(["exit 3", "kill -9 $$", "echo fine", "exit 1 #\x1b"], "--shell", status=1)
    assert result.stdout == "fine\n"
    assert "1 of 4 jobs succeeded, 3 failed" in result.stderr
    assert "failed: exit 3 (exit status 3)" in result.stderr
    assert "(killed by signal 9)" in result.stderr
    assert "#\\x1b" in result.stderr


def test_a_name_that_is_no_program_fails_alone(run_names):
    result = run_names(["no-such-program", "true"], "--", "{}", status=1)
    assert "cannot run 'no-such-program'" in result.stderr
    assert "1 of 2 jobs succeeded" in result.stderr


@pytest.mark.parametrize(("retries", "status", "printed"), [(1, 1, "2\n"), (5, 0, "3\n")])
def test_retries_print_only_the_last_result(run_names, retries, status, printed):
    line = "echo >>tries; n=$(($(wc -l <tries))); echo $n; [ $n = 3 ]"
    assert run_names([line], "--shell", "--retries", str(retries), status=status).stdout == printed


def test_fail_fast_starts_nothing_more(run_names):
    result = run_names(["false", "echo late"], "-m", "1", "--shell", "--fail-fast", status=1)
    assert result.stdout == ""
    assert "1 failed, 1 left to run" in result.stderr


def test_a_timeout_ends_even_a_child_that_ignores_sigterm(run_names, monkeypatch):
    monkeypatch.setattr("makespan.running.commands.sessions.GRACE_SECONDS", 0.05)
    line = "trap 'exit 0' TERM; (trap '' TERM; exec sleep 60) & echo $!; wait"
    result = run_names([line], "--shell", "--timeout", "0.5", status=1)
    assert "timed out" in result.stderr
    wait_for(lambda: not is_running(int(result.stdout)))


def test_a_dry_run_prints_the_commands_and_touches_nothing(run_names):
    result = run_names(["a b", "c"], "--dry-run", "--log", "log", "--", "touch", "{}.{machine}")
    assert result.stdout == "touch 'a b.0'\ntouch c.1\n"
    assert os.listdir() == ["jobs"]


def test_timings_give_the_names_their_durations(run_names, save):
    timings = save(json.dumps({"a": 1, "b": 7, "gone": 99}), "timings.json")
    result = run_names("abc", "-m", "1", "--timings", timings, "--", "echo")
    assert result.stdout.split() == ["b", "c", "a"]
    assert "2 of 3 names" in result.stderr
    assert "planned 12s" in result.stderr


def test_the_chart_shows_the_plan_and_the_run(run_names):
    run_names(["true", "false"], "--shell", "--plot", "run.svg", status=1)
    chart = Path("run.svg").read_text()
    assert all(text in chart for text in ("planned by count", "finished in", "failed"))


def test_no_names_are_no_error_and_the_machines_have_a_default(run):
    result = run("run --names - -- false", input="")
    assert "one for each processor" in result.stderr
    assert "0 of 0 jobs" in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-- true", "give a FILE"),
        ("jobs -m 2", "give the command after --"),
        ("jobs echo -m 2", "put -- before the command"),
        ("jobs --names jobs -- true", "one argument too many"),
        ("jobs -- no-such-program", "found no program"),
        ("jobs --resume -- true", "add --log"),
        ("jobs --timings jobs -- true", "goes with --names"),
        ("jobs --timeout 0 -- true", "--timeout must be a time above 0"),
        ("jobs --noise 30 -- true", "--noise must be at most"),
        ("jobs -m 20000 -- true", "at most 10,000 machines"),
        ("jobs --plot run.gif -- true", "must end in"),
        ("jobs --log jobs -- true", "is not a line of a log"),
        ("jobs --log nowhere/log -- true", "cannot write"),
        ("--names missing -- true", "cannot read the names"),
        ("nul.json -- true", "has a NUL character"),
        ("jobs -- echo {.}.mp3", "{.} is no placeholder"),
        ("jobs --log x.png --plot x.png -- true", "both name it"),
    ],
)
def test_bad_input(run, save, line, message):
    save("a,1\nb,2\n")
    save('{"a\\u0000": 1}', "nul.json")
    assert message in run(f"run {line}", status=2).stderr
    assert Path("jobs").read_text() == "a,1\nb,2\n"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_the_jobs_with_their_children(save, number):
    """`timeout` puts itself in a process group of its own."""
    line = "timeout 60 sleep 60 & echo $! >{}.new; mv {}.new {}.pid; wait"
    words = ["run", "--names", save("a\nb\nc\n"), "-m", "2", "--shell", "--", line]
    with subprocess.Popen([*COMMAND, *words], stderr=subprocess.PIPE, text=True) as process:
        wait_for(lambda: len(list(Path().glob("*.pid"))) == 2)
        process.send_signal(number)
        said = process.stderr.read()
    if number != signal.SIGKILL:
        assert ("3 left to run" in said, process.returncode) == (True, 128 + number)
    children = [int(path.read_text()) for path in Path().glob("*.pid")]
    assert len(children) == 2
    wait_for(lambda: not any(map(is_running, children)))


@pytest.mark.long
@pytest.mark.parametrize("signals", [1, 2])
def test_signals_end_a_run_whose_output_nobody_takes_and_a_job_that_ignores_them(save, signals):
    stubborn = "trap '' TERM; echo $$ >new; mv new pid; exec sleep 60"
    names = save(f"{stubborn}\nhead -c 1000000 /dev/zero\n")
    words = ["run", "--names", names, "-m", "2", "--shell"]
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE) as process:
        wait_for(Path("pid").exists)
        process.stdout.read(1)
        for number in [signal.SIGINT, signal.SIGTERM][:signals]:
            process.send_signal(number)
        assert process.wait(30) == 128 + signal.SIGINT
    wait_for(lambda: not is_running(int(Path("pid").read_text())))


def test_a_reader_that_leaves_ends_the_run_quietly(save):
    words = ["run", "--names", save("seq 100000\ntouch late\n"), "-m", "1", "--shell"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, *words], **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 128 + signal.SIGPIPE
    assert not Path("late").exists()


@pytest.mark.long
def test_a_terminal_shows_the_time_left(save):
    names = save("0.3\n0.4\n0.5\n")
    status, seen = on_terminal(f"run --names {names} -m 1 -- sleep")
    assert status == 0
    assert all(text in seen for text in ("1/3 jobs", "left", "3 of 3 jobs succeeded"))


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="the limit on memory works only on Linux")
def test_a_job_may_print_more_than_memory_holds(save):
    size = 600 * 2**20
    script = 'ulimit -d 400000; exec "$@"'
    words = ["run", "--names", save("/dev/zero"), "-m", "1", "--", "head", "-c", str(size)]
    limited = ["sh", "-c", script, "sh", *COMMAND, *words]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(limited, stdout=subprocess.PIPE, env=one_thread) as process:
        assert sum(map(len, iter(lambda: process.stdout.read(2**20), b""))) == size
    assert process.returncode == 0
