import pytest


@pytest.mark.parametrize(
    "option",
    [
        *(f"--makespan-shard={text}" for text in ["0/3", "4/3", "x", "", "1/0", "-1/3", "1/2/3"]),
        "--makespan-keep=module",
        *(f"--makespan-workers={text}" for text in ["0", "auto", "", "1.5"]),
        *(f"--makespan-gap={text}" for text in ["-1", "nan", "1e999", "", "%"]),
        "--makespan-history=0",
        "--makespan-output=",
        "--makespan-previous=",
        "--override-ini=makespan_shard=0/3",
        "--override-ini=makespan_store=perhaps",
    ],
)
def test_usage_errors_quote_the_value(suite, option):
    run = suite.run(option)
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert repr(option.rpartition("=")[2]) in run.text


def test_the_configuration_file_is_read_and_the_command_line_wins(suite, monkeypatch):
    suite.timed(**{"sub/test_a": [1, 1, 2]})
    suite.timings.rename("my times.json")
    suite.write(
        "pyproject.toml",
        '[tool.pytest.ini_options]\nmakespan_shard = "2/2"\nmakespan_keep = "order"\n'
        'makespan_durations = ["my times.json"]\nmakespan_store = true',
    )
    monkeypatch.chdir("sub")
    assert suite.run().passed == ["test_a.py::test_2"]
    assert (suite.path / "my times.json.shard-2-of-2").exists()
    assert suite.run("--makespan-shard=1/2").passed == ["test_a.py::test_0", "test_a.py::test_1"]


def test_without_its_options_it_does_nothing(suite):
    suite.timings.write_text("corrupt")
    suite.write(
        "test_a.py",
        "import sys\ndef test_0(): assert not {'numpy', 'makespan'} & set(sys.modules)",
    )
    run = suite.run("-W", "error", process=True)
    assert (run.status, run.passed) == (0, ["test_a.py::test_0"])
    assert "makespan:" not in run.text


@pytest.mark.parametrize("option", ["--makespan-shard=1/1", "--makespan-store"])
def test_every_conftest_is_configured_before_numpy_loads(suite, option):
    check = "import sys\ndef pytest_configure(): assert 'numpy' not in sys.modules"
    suite.write("conftest.py", check)
    suite.write("deep/er/conftest.py", check)
    suite.timed(**{"deep/er/test_a": [1]})
    assert suite.run(option, process=True).status == 0


def test_importing_the_library_before_pytest_starts_causes_no_warning(suite):
    suite.timed(test_a=[1])
    script = "import makespan, pytest; raise SystemExit(pytest.main(['-W', 'error']))"
    assert suite.pytester.runpython_c(script).ret == 0


def test_a_failure_fails_the_shard_and_its_assert_is_still_explained(suite):
    suite.write("test_a.py", "def test_0(): x = 41; assert x == 42")
    run = suite.run("--makespan-shard=1/1")
    assert run.status == pytest.ExitCode.TESTS_FAILED
    assert "assert 41 == 42" in run.text


@pytest.mark.parametrize(("package", "version"), [("pytest", "6.2.5"), ("pluggy", "1.0.0")])
def test_an_old_pytest_is_refused_only_when_asked_to_shard(suite, monkeypatch, package, version):
    suite.timed(test_a=[1])
    monkeypatch.setattr(f"{package}.__version__", version)
    assert suite.run().status == 0
    run = suite.run("--makespan-shard=1/2")
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert f"or later, not {version}" in run.text


def test_a_tilde_is_the_home_folder(suite):
    suite.timed(test_a=[3])  # pytester makes its folder the home
    run = suite.run("--makespan-shard=1/1", "--makespan-durations=~/.test_durations")
    assert "predicted 3.00s" in run.text
