"""Starts the command as a real process, and watches processes."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

COMMAND = [sys.executable, "-c", "from _makespan_launcher import main; main()"]
_PATIENCE_SECONDS = 30  # only a test that fails waits this long


def on_terminal(line, interrupt_at=None, **env):
    """The exit status, and all that the terminal was sent."""
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    env = os.environ | {"TERM": "xterm"} | env
    with subprocess.Popen(COMMAND + line.split(), stdout=theirs, stderr=theirs, env=env) as process:
        os.close(theirs)
        seen = b""
        with suppress(OSError):
            while block := os.read(ours, 4096):
                seen += block
                if interrupt_at and interrupt_at in seen:
                    process.send_signal(signal.SIGINT)
                    interrupt_at = None
    os.close(ours)
    return process.returncode, seen.decode()


def wait_for(condition):
    """Return once the condition holds."""
    give_up_at = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < give_up_at
        time.sleep(0.01)


def is_running(pid):
    """A process that has ended does not count, even if nobody has waited for it yet."""
    try:
        os.kill(pid, 0)
        return not Path("/proc").exists() or ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except (ProcessLookupError, FileNotFoundError):
        return False
