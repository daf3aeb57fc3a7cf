"""The experiment's instances: the original files, or fresh ones of the same classes."""

import re
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from makespan.model.arguments import whole_number
from makespan.model.arrays import Times
from makespan.model.errors import InputError, shown
from makespan.readers.problem import read
from makespan.theory.experiment.published import ROWS, InstanceClass
from makespan.theory.generators import RANDOM_FAMILIES

# The sizes in the paper's test set, and how many instances it has of each.
_JOB_COUNTS = (10, 50, 100, 500, 1000)
_INSTANCES_PER_SIZE = 10
_NAME = re.compile(r"(N?U)_([123])_([0-9]{4})_(05|10|25)_[0-9](\.txt)?", re.IGNORECASE)


class Sample(NamedTuple):
    """One instance, with the row of the paper's tables that it counts toward."""

    row: InstanceClass
    durations: Times


def generated(seed: int) -> list[Sample]:
    """Ten instances for each row and each number of jobs above that of the machines."""
    first = 1000 * whole_number(seed, "seed", 0, 2**53)
    shapes = product(ROWS, _JOB_COUNTS, range(_INSTANCES_PER_SIZE))
    return [
        Sample(row, RANDOM_FAMILIES[row.family](jobs, 1, row.high, own_seed))
        for own_seed, (row, jobs, _) in enumerate(shapes, first)
        if jobs > row.machines
    ]


def originals(folder: Path) -> tuple[list[Sample], list[str]]:
    """The instances in `folder`, whose names give their class; and the names that give none."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot read {shown(str(folder))}: {error.strerror}") from None
    samples, others = [], []
    for path in paths:
        if name := _NAME.fullmatch(path.name):
            family = "uniform" if name[1].upper() == "U" else "non-uniform"
            row = InstanceClass(family, 10 ** (int(name[2]) + 1), int(name[4]))
            samples.append(Sample(row, _durations(path, row, jobs=int(name[3]))))
        else:
            others.append(path.name)
    if not samples:
        raise InputError(f"{shown(str(folder))} has no file with a name like U_2_0050_10_3.txt")
    return samples, others


def _durations(path: Path, row: InstanceClass, jobs: int) -> Times:
    problem = read(path)
    durations = problem.durations
    if (len(durations), problem.machines or row.machines) != (jobs, row.machines):
        raise InputError(
            f"{path.name} should hold {jobs} jobs for {row.machines} machines, by its name, "
            f"and holds {len(durations)} for {problem.machines or row.machines}"
        )
    if not jobs or durations.dtype != np.int64 or durations.min() < 1 or durations.max() > row.high:
        raise InputError(f"{path.name} should hold whole durations from 1 to {row.high}")
    return durations
