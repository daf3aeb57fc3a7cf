"""Whether this run has workers to dispatch to. It is read early, so it imports no NumPy."""

from __future__ import annotations

import pytest

from pytest_makespan.dispatch.channel import CHANNEL_KEY


def can_dispatch(config: pytest.Config) -> bool:
    """Whether this is pytest-xdist's controller, or the worker that is to describe the suite."""
    if hasattr(config, "workerinput"):
        return CHANNEL_KEY in config.workerinput
    if config.getoption("collectonly"):
        return False
    mode = config.getoption("dist", "no")
    if mode == "no" or not config.getoption("tx", None):
        if config.getoption("makespan_dispatch"):
            config.pluginmanager.register(NoWorkersNote())
        return False
    if mode == "each":
        raise pytest.UsageError(
            "--makespan-dispatch runs each test once, and --dist=each on every worker: use only one"
        )
    return True


class NoWorkersNote:
    """Tells a user who asked for dispatching on the command line that nothing came of it."""

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        terminalreporter.write_line(
            "makespan: --makespan-dispatch did nothing, as there are no workers: "
            "install pytest-xdist and add -n"
        )
