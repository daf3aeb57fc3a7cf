"""Jobs that other processes can import. They leave their marks in the working folder."""

import os
import threading
from pathlib import Path


class OddError(Exception):
    """It cannot be pickled."""

    def __init__(self, job, what):
        super().__init__(f"{job} {what}")
        self.lock = threading.Lock()


def process_id(job):
    return os.getpid()


def fails_oddly(job):
    raise OddError(job, "failed")


def dies_once(job, folder="."):
    mark = Path(folder, "died")
    if job == "dies" and not mark.exists():
        mark.touch()
        os._exit(1)
    return os.getpid()


def dies_always(job):
    if job == "dies":
        with open("died", "a") as mark:
            mark.write("x")
        os._exit(1)
