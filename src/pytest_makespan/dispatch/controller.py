"""The controller's part: it installs the scheduler, and reports on the run."""

from collections.abc import Generator, Iterator

import pytest

from makespan.cells.text import counted
from pytest_makespan.dispatch.channel import SuiteReceiver
from pytest_makespan.dispatch.scheduler import MakespanScheduling


class Dispatching:
    """The part of the plugin that runs in pytest-xdist's controller."""

    def __init__(self, receiver: SuiteReceiver) -> None:
        self._receiver = receiver
        self._scheduler: MakespanScheduling | None = None

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_xdist_make_scheduler(self, config: pytest.Config) -> MakespanScheduling:
        self._scheduler = MakespanScheduling(config, self._receiver)
        return self._scheduler

    @pytest.hookimpl(optionalhook=True, wrapper=True, tryfirst=True)
    def pytest_handlecrashitem(self, report: pytest.TestReport) -> Generator[None, object, object]:
        """A crash stays a failure if the rerun that a plugin asked for will not happen."""
        result = yield
        if self._scheduler is not None and self._scheduler.refused_rerun:
            report.outcome = "failed"
            report.longrepr = (
                f"{report.longrepr}\nmakespan: it was not run again, as it is tied to tests "
                "that ran on that worker"
            )
        return result

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Fail a run that would pass though some tests did not finish.

        pytest-xdist gives up after too many crashes, which reruns may have left unreported.
        """
        has_unfinished = self._scheduler is not None and self._scheduler.unfinished > 0
        if has_unfinished and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        for line in self._summary():
            terminalreporter.write_line(f"makespan: {line}")

    def _summary(self) -> Iterator[str]:
        scheduler = self._scheduler
        if scheduler is None or scheduler.order is None:
            return
        total = len(scheduler.order)
        untimed = scheduler.order.is_timed.count(False)
        line = f"dispatched {counted(total, 'test')} to {counted(scheduler.numnodes, 'worker')}"
        if untimed == total:
            line += " without timings (--makespan-store records them)"
        else:
            if untimed:
                line += f", {untimed} of them without a timing"
            line += f", predicted {scheduler.predicted:.2f}s"
        yield f"{line}, actual {scheduler.actual:.2f}s"
        if scheduler.unfinished:
            yield f"the run ended early: {counted(scheduler.unfinished, 'test')} did not finish"
