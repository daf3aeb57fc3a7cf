import pytest
from click.testing import CliRunner

from makespan.cli.main import main


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in a scratch folder, and requires its exit status."""
    monkeypatch.chdir(tmp_path)

    def cli(*words, status=0):
        result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return cli
