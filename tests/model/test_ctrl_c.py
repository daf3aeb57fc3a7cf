"""Postponing and noting Ctrl-C, which must leave the program's own handling as it is."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from makespan.model.ctrl_c import ctrl_c_noted, ctrl_c_postponed


@pytest.fixture(autouse=True)
def python_handles_ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_a_postponed_ctrl_c_is_raised_after_the_block():
    reached = []

    def block():
        with ctrl_c_postponed():
            signal.raise_signal(signal.SIGINT)
            reached.append("the end")

    with pytest.raises(KeyboardInterrupt):
        block()
    assert reached == ["the end"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_noted_ctrl_c_is_still_raised_at_once():
    with ctrl_c_noted() as note, pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    assert note.was_pressed


def test_a_handler_that_raises_nothing_is_called_and_nothing_is_noted():
    calls = []
    signal.signal(signal.SIGINT, lambda *_: calls.append("called"))
    with ctrl_c_noted() as note, ctrl_c_postponed():
        signal.raise_signal(signal.SIGINT)
    assert calls == ["called"]
    assert not note.was_pressed


@pytest.mark.parametrize("guard", [ctrl_c_noted, ctrl_c_postponed])
def test_an_ignored_ctrl_c_stays_ignored(guard):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with guard():
        assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN


def test_a_handler_that_is_set_during_the_block_stays():
    with ctrl_c_noted():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN


@pytest.mark.parametrize("guard", [ctrl_c_noted, ctrl_c_postponed])
def test_another_thread_changes_nothing(guard):
    def handler_within():
        with guard():
            return signal.getsignal(signal.SIGINT)

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(handler_within).result() is signal.default_int_handler
