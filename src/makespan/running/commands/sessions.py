"""Ends sessions of processes. As a program, it does so for a parent that has been killed.

Each job leads a session, which holds all that it starts. Only Linux can list a session. Elsewhere
the leader's process group stands in for it, and a child that has left the group is missed.

This file imports nothing of makespan, so that it starts quickly and takes little memory.
"""

import os
import signal
import sys
import time
from collections.abc import Collection
from contextlib import suppress

# How long a job has to clean up after SIGTERM, before it gets SIGKILL.
GRACE_SECONDS = 2.0
_POLL_SECONDS = 0.02


def end_sessions(leaders: Collection[int]) -> None:
    """Send SIGTERM, and SIGKILL to whatever is left after the grace."""
    signal_sessions(leaders, signal.SIGTERM)
    give_up_at = time.monotonic() + GRACE_SECONDS
    while _groups_in(leaders) and time.monotonic() < give_up_at:
        time.sleep(_POLL_SECONDS)
    signal_sessions(leaders, signal.SIGKILL)


def signal_sessions(leaders: Collection[int], number: int) -> None:
    """Send a signal to every process of these sessions."""
    for group in _groups_in(leaders):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(group, number)


def _groups_in(leaders: Collection[int]) -> set[int]:
    """The process groups of these sessions that still have a living member."""
    if sys.platform != "linux" or not os.path.exists("/proc/self/stat"):
        return set(filter(_group_exists, leaders))
    groups = set()
    for pid in filter(str.isdecimal, os.listdir("/proc")):
        with suppress(OSError, ValueError), open(f"/proc/{pid}/stat", "rb") as file:
            _, _, after_name = file.read().rpartition(b")")
            state, _parent, group, session, *_ = after_name.split()
            if int(session) in leaders and state != b"Z":
                groups.add(int(group))
    return groups


def _group_exists(group: int) -> bool:
    try:
        os.killpg(group, 0)
    except (ProcessLookupError, PermissionError):
        return False
    return True


def _guard() -> None:
    """Read a line with each leader as it starts, and its negative as it ends, until the input does.

    The input ends however the parent does, so the leaders that are left then have been orphaned.
    """
    running = set()
    for line in sys.stdin:
        leader = int(line)
        if leader > 0:
            running.add(leader)
        else:
            running.discard(-leader)
    if running:
        end_sessions(running)


if __name__ == "__main__":
    _guard()
