"""Whether this run has workers to dispatch to. It is read early, so it imports no NumPy."""

from __future__ import annotations

import pytest

# Under these keys of `workerinput`, a worker gets its channel to the controller, and `--dist`.
CHANNEL_KEY = "makespan_channel"
MODE_KEY = "makespan_dist"
SUITE_SENDER = "makespan-suite-sender"  # the name of a worker's part among pytest's plugins


def can_dispatch(config: pytest.Config) -> bool:
    """Whether this process is pytest-xdist's controller, or a worker of one that dispatches."""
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
