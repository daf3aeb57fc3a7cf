"""The command as a real process: terminals, pipes and Ctrl-C."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from processes import COMMAND, on_terminal

pty = pytest.importorskip("pty")

HARD = "".join(f"{pow(7, n, 2**47 - 115)}\n" for n in range(20, 100))


def test_ctrl_c_writes_the_best_plan_so_far(save, run):
    line = f"solve {save(HARD)} -m 11 --method exact --time-limit 30 -o plan.json"
    status, seen = on_terminal(line, interrupt_at=b"gap")
    assert status == 130
    assert all(word in seen for word in (" s  makespan ", "bound", "Wrote plan.json", "cut short"))
    assert json.loads(Path("plan.json").read_text())["interrupted"]
    run("check plan.json jobs")


INTERRUPT_AN_IMPORT = """
import signal, sys
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt as error:
                raise {raised}
sys.meta_path.insert(0, Finder())
signal.signal(signal.SIGINT, signal.{handler})
"""


def interrupted_at(module, line, raised="error", handler="default_int_handler"):
    script = INTERRUPT_AN_IMPORT.format(module=module, raised=raised, handler=handler) + COMMAND[2]
    done = subprocess.run([*COMMAND[:2], script, *line.split()], capture_output=True, input=b"1")
    return done.returncode, done.stderr


@pytest.mark.parametrize(
    ("module", "line", "raised"),
    [
        ("makespan", "--version", "error"),
        ("numpy", "solve - -m 2", "ImportError"),
        ("makespan.cli.commands.check", "--help", "error"),
        ("makespan.cli.planning", "solve - -m 2", "ImportError from error"),
    ],
)
def test_ctrl_c_during_start_up_prints_no_traceback(module, line, raised):
    assert interrupted_at(module, line, raised) == (130, b"Interrupted.\n")


def test_a_background_job_still_ignores_ctrl_c():
    assert interrupted_at("numpy", "solve - -m 2", handler="SIG_IGN") == (0, b"")


def test_a_pipe_shows_no_progress(save, run):
    assert run(f"solve {save(HARD)} -m 11 --time-limit 0.3").stderr == ""


def test_only_our_own_escapes_reach_a_terminal(save):
    save("name,time\n\x1b[2Ja,1\n")
    assert "\x1b[36m" in on_terminal("solve jobs -m 1")[1]
    for flags in ("", "--only 1", "--format csv"):
        _, seen = on_terminal(f"solve jobs -m 1 {flags}", NO_COLOR="1")
        assert "\\x1b[2Ja" in seen
        assert "\x1b" not in seen


def test_a_closed_pipe_ends_quietly(save):
    line = f"solve {save(HARD * 200)} -m 2 --method lpt --format json".split()
    with subprocess.Popen(
        COMMAND + line, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_importing_the_package_loads_no_reader_and_no_command():
    script = "import sys, makespan; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"makespan.readers.load", "click", "rich", "csv", "matplotlib"} & set(loaded)
