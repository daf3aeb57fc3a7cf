import json
import re

import pytest
from click.testing import CliRunner

from makespan.cli.main import main


class Shards:
    """Runs `makespan shard` in a scratch folder."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, content):
        """Text as it is, and anything else as JSON."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        return name

    def run(self, *words, names=(), status=0, command="shard"):
        given = names if isinstance(names, bytes) else "\n".join(names)
        result = CliRunner().invoke(main, [command, *words], input=given, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    def check(self, *words, status=0):
        """What `makespan check-shards` says."""
        result = self.run(*words, status=status, command="check-shards")
        return result.stderr + result.stdout

    def split(self, names, total, *words):
        """Each shard's names, once it is checked that all agree and each name is in one."""
        runs = [self.run(f"{k + 1}/{total}", *words, names=names) for k in range(total)]
        parts = [run.stdout.splitlines() for run in runs]
        assert sorted(name for part in parts for name in part) == sorted(names)
        (self.fingerprint,) = {re.search(r"fingerprint (\w+)", run.stderr)[1] for run in runs}
        self.said = runs[0].stderr
        self.predicted = [
            float(time) for run in runs for time in re.findall(r", predicted ([\d.]+)s", run.stderr)
        ]
        return parts

    def seconds(self, names, *timings):
        """What each name is taken to cost, from a split with a shard for each."""
        parts = self.split(names, len(names), *(f"--timings={path}" for path in timings))
        found = {name: time for (name,), time in zip(parts, self.predicted, strict=True)}
        return [found[name] for name in names]


@pytest.fixture
def shards(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MAKESPAN_RUN_ID", raising=False)
    return Shards(tmp_path)
