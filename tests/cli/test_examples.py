"""The examples of running a plan."""

import gzip
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_demo(run):
    assert "17 jobs on 4 machines" in run(["solve", str(EXAMPLES / "renders.csv"), "-m4"]).stdout


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_xargs_compresses_each_file_once(tmp_path):
    files = {"a b": b"x" * 30, "it's": b"y" * 20, "-n": b"z" * 10, "total": b""}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    subprocess.run(["sh", EXAMPLES / "xargs.sh", ".", "2"], env={"PATH": path}, check=True)
    assert {file.stem: gzip.decompress(file.read_bytes()) for file in tmp_path.iterdir()} == files


@pytest.mark.long
def test_dask_runs_all_the_work_under_each_placement():
    command = [sys.executable, EXAMPLES / "dask_cluster.py", EXAMPLES / "renders.csv", "2", "0.2"]
    times = re.findall(r": ([\d.]+) s", subprocess.check_output(command, text=True, timeout=120))
    assert len(times) == 3
    assert min(map(float, times)) >= 0.2
