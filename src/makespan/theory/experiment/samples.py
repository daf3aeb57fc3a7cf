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
# The 900 shapes of one seed each get a seed of their own, and those of the next seed start here.
_SEEDS_PER_SET = 1000
# An original's name, such as U_2_0050_10_3.txt. Its last digit tells it from others of its size.
_NAME = re.compile(
    r"(?P<family>N?U)_(?P<range>[123])_(?P<jobs>[0-9]{4})_(?P<machines>05|10|25)_[0-9](\.txt)?",
    re.IGNORECASE,
)
_FAMILY_BY_CODE = {"U": "uniform", "NU": "non-uniform"}
_HIGH_BY_CODE = {"1": 100, "2": 1000, "3": 10000}


class Sample(NamedTuple):
    """One instance, with the row of the paper's tables that it counts toward."""

    row: InstanceClass
    durations: Times


class SampleSet(NamedTuple):
    """The instances of one run of the experiment, and where they came from.

    Attributes:
        samples: The instances.
        folder: Where they were read. None if they were generated.
        seed: The seed, if they were generated.
        skipped_files: The names in the folder that give no class.
    """

    samples: list[Sample]
    folder: Path | None
    seed: int | None
    skipped_files: list[str]


def generated(seed: int) -> SampleSet:
    """Ten instances for each row and each number of jobs above that of the machines."""
    first_seed = _SEEDS_PER_SET * whole_number(seed, "seed", 0, 2**53)
    shapes = product(ROWS, _JOB_COUNTS, range(_INSTANCES_PER_SIZE))
    samples = []
    for number, (row, jobs, _) in enumerate(shapes):
        if jobs > row.machines:
            generate = RANDOM_FAMILIES[row.family]
            durations = generate(jobs, 1, row.high, first_seed + number)
            samples.append(Sample(row, durations))
    return SampleSet(samples, folder=None, seed=seed, skipped_files=[])


def originals(folder: Path) -> SampleSet:
    """The instances in `folder` whose names give their class."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot read {shown(str(folder))}: {error.strerror}") from None

    samples = []
    skipped_files = []
    for path in paths:
        name = _NAME.fullmatch(path.name)
        if name is None:
            skipped_files.append(path.name)
            continue
        row = InstanceClass(
            family=_FAMILY_BY_CODE[name["family"].upper()],
            high=_HIGH_BY_CODE[name["range"]],
            machines=int(name["machines"]),
        )
        durations = _read_durations(path, row, jobs=int(name["jobs"]))
        samples.append(Sample(row, durations))
    if not samples:
        raise InputError(f"{shown(str(folder))} has no file with a name like U_2_0050_10_3.txt")
    return SampleSet(samples, folder, seed=None, skipped_files=skipped_files)


def _read_durations(path: Path, row: InstanceClass, jobs: int) -> Times:
    """The durations in the file, which must be what its name says."""
    problem = read(path)
    durations = problem.durations
    machines = problem.machines or row.machines  # a file need not give them
    if len(durations) != jobs or machines != row.machines:
        raise InputError(
            f"{path.name} should hold {jobs} jobs for {row.machines} machines, by its name, "
            f"and holds {len(durations)} for {machines}"
        )
    has_whole_durations = jobs > 0 and durations.dtype == np.int64
    if not has_whole_durations or durations.min() < 1 or durations.max() > row.high:
        raise InputError(f"{path.name} should hold whole durations from 1 to {row.high}")
    return durations
