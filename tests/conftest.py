import json
import signal

import pytest
from click.testing import CliRunner

import makespan
import shared_data
from makespan.cli.main import main

pytest_plugins = ["pytester"]


@pytest.fixture(scope="session", autouse=True)
def ctrl_c():
    """A background job inherits an ignored SIGINT, and a test that relies on it would never end."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, handler)


@pytest.fixture(scope="session")
def shared():
    """The folder of public data. Tests that ask for it are skipped where it is missing."""
    if not shared_data.available():
        pytest.skip(shared_data.MISSING)
    return shared_data.SHARED


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("COLUMNS", "NO_COLOR", "LC_ALL"):
        monkeypatch.delenv(variable, raising=False)


@pytest.fixture
def save(tmp_path):
    """Writes text or bytes exactly as given, and returns the file's name."""

    def save(content, name="jobs"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return save


@pytest.fixture
def read(save):
    """The names and durations that `makespan.read` finds in some content."""

    def read(content, name="jobs", **options):
        problem = makespan.read(save(content, name), **options)
        return problem.names and list(problem.names), problem.durations.tolist()

    return read


@pytest.fixture
def notes(save):
    """What `makespan.read` says that it assumed about some content, as one text."""
    return lambda content, **options: "\n".join(makespan.read(save(content), **options).notes)


@pytest.fixture
def run():
    """Runs a command line, and requires its exit status. An exception fails the test."""

    def run(line, status=0, **options):
        words = line.split() if isinstance(line, str) else line
        result = CliRunner().invoke(main, words, catch_exceptions=False, **options)
        assert status in (None, result.exit_code), result.output
        return result

    return run


@pytest.fixture
def plan_of(run, save):
    """The JSON plan for some content."""

    def plan_of(content, flags="-m 2"):
        return json.loads(run(f"solve {save(content)} --format json {flags}").stdout)

    return plan_of
