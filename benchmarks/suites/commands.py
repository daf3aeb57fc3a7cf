"""`makespan run` beside `xargs -P`, GNU parallel and a fixed plan, on real processes.

The argument `overhead` or `sleeps` runs one part alone. GNU parallel is Debian's `parallel`.
"""

import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from charts import OURS, THEIRS, chart
from measure import side_by_side, table, timed, verdict
from oracles.simulation import perturbed, random_workload

MAKESPAN = shlex.quote(str(Path(sys.executable).with_name("makespan")))
WORKERS = 8
EMPTY_JOBS = 5000
SLEEPS = 200
NOISE = 0.3
SECONDS_A_WORKER = 15  # by the estimates, and without setups
# A job is "seconds:family". A worker sleeps for the setup at its first job of each family.
JOB = """#!/bin/sh
mark="paid/$1-${2#*:}"
[ -e "$mark" ] || { : >"$mark"; sleep SETUP; }
exec sleep "${2%:*}"
"""


def main(arguments: list[str]) -> bool:
    if shutil.which("parallel") is None:
        print("\nThe suite `commands` needs GNU parallel")
        return True
    parts = {"overhead": _overhead, "sleeps": _sleeps}
    for name in arguments or parts:
        parts[name]()
    return True


def _shell(line: str, folder: Path | None = None) -> None:
    subprocess.run(line, shell=True, check=True, cwd=folder, capture_output=True)


def _overhead() -> None:
    tools = {
        "makespan run": f"{MAKESPAN} run --names - -m {WORKERS} -- true",
        "xargs -P": f"xargs -P {WORKERS} -n 1 true",
        "GNU parallel": f"parallel -j {WORKERS} true",
    }
    calls = [partial(_shell, f"seq {EMPTY_JOBS} | {line}") for line in tools.values()]
    ours, xargs, parallel = side_by_side(*calls, rounds=3)
    met = verdict(ours <= 2 * xargs and ours < parallel)
    table(
        f"Commands: {EMPTY_JOBS:,} runs of `true` on {WORKERS} workers, in seconds",
        [*tools, "over xargs", "target"],
        [[f"{ours:.2f}", f"{xargs:.2f}", f"{parallel:.2f}", f"{ours / xargs:.2f}", met]],
    )


def _sleeps() -> None:
    finishes = {"no setups": _race(setup_cost=0), "a setup for each 5 jobs": _race(setup_cost=1)}
    tools = list(finishes["no setups"])
    table(
        f"Commands: {SLEEPS} sleeps on {WORKERS} workers at noise {NOISE}, in seconds",
        ["jobs", *tools],
        ([jobs, *(f"{times[tool]:.1f}" for tool in tools)] for jobs, times in finishes.items()),
    )
    width = 0.2
    with chart("run", ylabel="seconds until the last job ends") as axes:
        for place, (tool, colour) in enumerate(zip(tools, (*OURS, *THEIRS), strict=False)):
            heights = [times[tool] for times in finishes.values()]
            positions = np.arange(len(finishes)) + (place - 1.5) * width
            bars = axes.bar(positions, heights, width, color=colour, label=tool)
            axes.bar_label(bars, fmt="%.1f")
        axes.set_xticks(range(len(finishes)), list(finishes))
        axes.margins(y=0.45)  # room for the legend


def _race(setup_cost: float) -> dict[str, float]:
    """Each tool's whole time, with its start and any planning."""
    rules = "--setup family=setup" if setup_cost else ""
    jobs = f"jobs.csv --name-column name --duration-column estimate -m {WORKERS} {rules}"
    share = f"{MAKESPAN} solve plan.json --only $0 | xargs -r -n 1 ./job $0"
    tools = {
        "makespan run": f"{MAKESPAN} run {jobs} --noise {NOISE} -- ./job {{machine}}",
        "the optimal plan, fixed": (
            f"{MAKESPAN} solve {jobs} -o plan.json && "
            f"seq {WORKERS} | xargs -P {WORKERS} -n 1 sh -c {shlex.quote(share)}"
        ),
        "xargs -P, longest first": (
            f"xargs -P {WORKERS} -n 1 --process-slot-var=SLOT sh -c 'exec ./job $SLOT $0' <sorted"
        ),
        "GNU parallel, longest first": f"parallel -j {WORKERS} ./job {{%}} {{}} <sorted",
    }
    seconds = {}
    for tool, line in tools.items():
        with tempfile.TemporaryDirectory() as folder:
            _write_jobs(Path(folder), setup_cost)
            seconds[tool], _ = timed(partial(_shell, line, Path(folder)))
    return seconds


def _write_jobs(folder: Path, setup_cost: float) -> None:
    rng = np.random.default_rng(0)
    sizes, options = random_workload(rng, SLEEPS, spread=1, setup_cost=setup_cost)
    scale = SECONDS_A_WORKER * WORKERS / sum(sizes)
    actual = perturbed(rng, sizes, NOISE)
    setups = options.get("setups", [(0, range(SLEEPS))])
    setup_seconds = f"{setups[0][0] * scale:.3f}"

    rows = []
    for family, (_, members) in enumerate(setups):
        for job in members:
            name = f"{actual[job] * scale:.3f}:f{family}"
            rows.append((sizes[job] * scale, name, f"f{family}"))
    lines = [f"{name},{size:.3f}s,{family},{setup_seconds}s\n" for size, name, family in rows]
    (folder / "jobs.csv").write_text("name,estimate,family,setup\n" + "".join(lines))
    longest_first = [name + "\n" for _, name, _ in sorted(rows, reverse=True)]
    (folder / "sorted").write_text("".join(longest_first))
    (folder / "paid").mkdir()
    (folder / "job").write_text(JOB.replace("SETUP", setup_seconds))
    (folder / "job").chmod(0o755)
