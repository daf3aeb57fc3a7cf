"""What sharding adds to a run of 100,000 tests: imports, reading the timings, and selecting.

Collecting them takes far longer than that, so pytest does it once, with this module as a plugin
that then has each split select from the same items.
"""

import gc
import json
import math
import os
import random
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from pytest_split.algorithms import Algorithms
from pytest_split.plugin import PytestSplitPlugin

from makespan.sharding.timings.merging import rounded
from makespan.sharding.timings.stored import read_timings
from measure import timed
from pytest_makespan.recording.stopwatch import Stopwatch
from pytest_makespan.settings import Shard, read_settings
from pytest_makespan.sharding import Sharding
from pytest_makespan.startup import without_garbage_collection
from sharding_trial import CACHING, run_pytest

KEEPS = ("file", "class", "order", "none")
SHARDS = 16
ROUNDS = 3
_IMPORT = """
import gc, time, pytest
gc.disable()  # as the plugin does
start = time.perf_counter()
import pytest_makespan.activation
print(time.perf_counter() - start)
"""


def added_seconds() -> dict[str, float]:
    """By split. Those of this plugin include its imports, which are also listed alone."""
    with TemporaryDirectory() as folder:
        _write_suite(Path(folder))
        here = Path(__file__).resolve().parent.as_posix()
        as_plugin = [f"--override-ini=pythonpath={here!r}", "-p", __name__]
        output = run_pytest(folder, "-s", "--assert=plain", *as_plugin)
    seconds = json.loads(output.splitlines()[-1])
    imports = min(_import_seconds() for _ in range(5))
    for keep in KEEPS:
        seconds[keep] += imports
    seconds["imports alone"] = imports
    return seconds


def _import_seconds() -> float:
    return float(subprocess.check_output([sys.executable, "-c", _IMPORT], env=CACHING))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_finish(session: pytest.Session) -> None:
    config = session.config
    path = Path(".test_durations")

    @without_garbage_collection()
    def ours(keep: str) -> None:
        settings = read_settings(config)._replace(keep=keep)
        sharding = Sharding(Shard(1, SHARDS), settings, {path: read_timings(path)}, Stopwatch())
        sharding.select(config, list(session.items), [])

    def theirs(name: str) -> None:
        vars(config.option).update(splits=SHARDS, group=1, splitting_algorithm=name)
        PytestSplitPlugin(config).pytest_collection_modifyitems(config, list(session.items))

    calls = {keep: partial(ours, keep) for keep in KEEPS}
    calls |= {name: partial(theirs, name) for name in Algorithms.names()}
    seconds = dict.fromkeys(calls, math.inf)
    for _ in range(ROUNDS):
        for name, call in calls.items():
            gc.collect()  # or one split would pay for the garbage of another
            seconds[name] = min(seconds[name], timed(call)[0])
    print("\n" + json.dumps(seconds), flush=True)
    os._exit(0)  # sooner than freeing the items


def _write_suite(folder: Path) -> None:
    """500 files of 200 tests. Three files are too heavy for a shard; 1% of the tests are new."""
    source = "import pytest\n@pytest.mark.parametrize('n', range(80))\ndef test_n(n): pass\n"
    names = [f"test_n[{n}]" for n in range(80)]
    for c in range(4):
        source += f"def test_{c}(): pass\nclass Test{c}:\n"
        source += "".join(f"    def test_{t}(self): pass\n" for t in range(29))
        names += [f"test_{c}", *(f"Test{c}::test_{t}" for t in range(29))]
    rng = random.Random(0)
    seconds = {}
    for index in range(500):
        file = f"test_{index:03}.py"
        (folder / file).write_text(source)
        scale = 100 if index % 200 == 0 else 1
        for name in names:
            if rng.random() > 0.01:
                seconds[f"{file}::{name}"] = rounded(scale * rng.lognormvariate(-5, 1.5))
    (folder / ".test_durations").write_text(json.dumps(seconds, sort_keys=True, indent=4))
