"""The default call gives the same plan on every machine and in every build.

After a deliberate change to the search, run this file as a script to store the new plans.
"""

import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

import makespan

STORED = Path(__file__).with_name("stored_plans.json")


def numbers(count, low, high):
    """From a hash, since the streams of random number libraries may change."""
    words = (hashlib.sha256(f"{count} {high} {k}".encode()).digest()[:8] for k in range(count))
    return [low + int.from_bytes(word) % (high - low) for word in words]


def solving(jobs, machines, **options):
    return lambda: makespan.solve(jobs, machines, **options)


CALLS = {
    "a batch": solving(numbers(256, 1, 8192), 8),
    "floats": solving([x / (2**53 - 1) for x in numbers(256, 1, 2**53)], 8),
    "ties": solving(numbers(500, 3, 9), 170),
    "three a machine": solving(numbers(90, 2000, 5000), 30),
    "four a machine": solving(numbers(100, 1, 10_000), 25),
    "five a machine": solving(numbers(50, 1, 10_000), 10),
    "another seed": solving(numbers(100, 1, 10_000), 25, seed=7),
    "few and wide": solving(numbers(28, 1, 2**48), 6),
    "unsettled": solving(numbers(40, 1, 2**56), 5),
    "many": solving(numbers(20_000, 1, 2**40), 6000),
    "equal counts": solving(numbers(272, 1, 10**6), 48, equal_counts=True),
    "every constraint": solving(
        numbers(60, 1, 10**5),
        12,
        max_jobs=5,
        initial_loads=numbers(12, 0, 10**5),
        pinned={0: 3, 9: 3},
        together=[[1, 2, 3], [4, 5], [20, 30]],
    ),
    "speeds": solving(numbers(70, 1, 10**6), 16, speeds=[1, 1.5, 2.7, 4] * 4),
    "side constraints": solving(
        numbers(80, 1, 10**6),
        12,
        resources={"memory": (numbers(80, 1, 100), 370)},
        apart=[[job, job + 1, job + 2] for job in range(0, 30, 2)],
        eligible={job: [job % 12, job % 7, job % 5] for job in range(40, 70)},
        setups=[(50_000, range(first, 80, 9)) for first in range(9)],
    ),
    "moves and levels": solving(
        numbers(96, 1, 10**6), 12, previous=numbers(96, 0, 11), gap=0.01, level=True
    ),
    "contiguous": solving(numbers(300, 0, 50), 17, contiguous=True),
    "deadline": lambda: makespan.fewest_machines(numbers(60, 250, 500), 1000).schedule,
}


def summary(name):
    plan = CALLS[name]()
    digest = hashlib.sha256(repr(plan.assignment.tolist()).encode()).hexdigest()[:16]
    return {"makespan": plan.makespan, "lower_bound": plan.lower_bound, "assignment": digest}


@pytest.mark.parametrize("name", CALLS)
def test_plan_is_the_stored_one(name):
    assert summary(name) == json.loads(STORED.read_text())[name]


def test_default_call_never_loads_the_floating_point_solver():
    jobs = numbers(40, 1, 2**56)
    code = f"import makespan, sys; makespan.solve({jobs}, 5); print('highspy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


if __name__ == "__main__":
    STORED.write_text(json.dumps({name: summary(name) for name in CALLS}, indent=1) + "\n")
