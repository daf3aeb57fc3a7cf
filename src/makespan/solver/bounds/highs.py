"""Loads and runs HiGHS in a way that cannot take the caller's process down.

It is loaded only when a search needs it, so its objects have the type `Any` here.
"""

import atexit
import threading
import time
import warnings
from functools import cache
from typing import Any

from makespan.model.ctrl_c import ctrl_c_postponed

_running: set[threading.Thread] = set()
_exiting = threading.Event()


@cache
def load_highs() -> Any:
    """The module `highspy`, or None, with a warning, if it cannot be loaded."""
    try:
        # An interrupted import would end in an ImportError, and leave HiGHS half loaded.
        with ctrl_c_postponed():
            import highspy
    except (ImportError, OSError) as error:  # such as a clash with the copy inside OR-Tools
        message = f"HiGHS cannot be loaded, so makespan searches without its LP bound: {error}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return None
    return highspy


def run_highs(highs: Any) -> bool:
    """Run the solver, unless this is a daemon thread and the interpreter is exiting."""
    thread = threading.current_thread()
    try:
        _running.add(thread)
        if thread.daemon and _exiting.is_set():
            return False
        highs.run()
        return True
    finally:
        _running.discard(thread)


@atexit.register
def _wait_for_runs() -> None:
    """A thread that comes back from HiGHS after this point would abort the process."""
    _exiting.set()
    while any(thread.is_alive() for thread in _running.copy()):
        time.sleep(0.001)
