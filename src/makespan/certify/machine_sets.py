"""A proof in one step: the jobs that only some machines can take are too long for those.

This is Hall's condition. As weights, each of those jobs is worth its time, and each of those
machines costs its room. A linear program suggests the machines, and the checker judges the step.
"""

import numpy as np

from makespan.certify.case_splits import takers_among
from makespan.certify.steps import Proof
from makespan.checker.certificate import ProofCase, fails_by_weights
from makespan.solver.bounds.highs import load_highs, run_highs

_MOST_PAIRS = 100_000  # of a job and a machine; that LP takes about a second
_WEIGHT_BITS = 60  # times are shifted to stay within the checker's largest weight


def by_machine_sets(root: ProofCase) -> Proof | None:
    """A proof from a set of machines that cannot hold the jobs confined to it, or None."""
    machines = root.machine_kinds()
    candidates = _candidate_machines(root)
    has_eligibility = any(root.kinds[job].eligible is not None for job in candidates)
    if len(machines) < 2 or not (has_eligibility or root.problem.resources):
        return None
    pairs = sum(len(own) for own in candidates.values())
    if pairs > _MOST_PAIRS or load_highs() is None:
        return None
    takers = {job: takers_among(root, job, own) for job, own in candidates.items()}

    overloaded = _overloaded_machines(root, takers)
    confined = [job for job, own in takers.items() if overloaded.issuperset(own)]
    # A shift rounds down, so each machine still costs as much as the jobs that it can take.
    shift = max(0, _longest_time(root).bit_length() - _WEIGHT_BITS)
    weights = [0] * len(root.kinds)
    for kind in (*overloaded, *confined):
        weights[kind] = root.kinds[kind].time >> shift
    if not fails_by_weights(root, {"weights": weights}):
        return None
    return [{"weights": weights}]


def _candidate_machines(root: ProofCase) -> dict[int, list[int]]:
    """For each kind of job, the kinds of machine that it is eligible for."""
    machines = root.machine_kinds()
    kind_by_number = {root.kinds[machine].machine: machine for machine in machines}
    candidates = {}
    for job in root.job_kinds():
        eligible = root.kinds[job].eligible
        if eligible is None:
            candidates[job] = machines
        else:
            numbers = [number for number in eligible if number in kind_by_number]
            candidates[job] = [kind_by_number[number] for number in numbers]
    return candidates


def _longest_time(root: ProofCase) -> int:
    """The longest time of any job or room of any machine, and at least 1."""
    longest = max(abs(item.time) for item in root.kinds)
    return max(1, longest)


def _overloaded_machines(root: ProofCase, takers: dict[int, list[int]]) -> set[int]:
    """The machines that have the greatest overload even if jobs are split in fractions.

    The LP has a row for each kind. A job's says that all its time is placed. A machine's says that
    it takes no more than its room and an overload, which is the same for all and is minimised.
    """
    highspy = load_highs()
    assert highspy is not None
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    machines = root.machine_kinds()
    rows = len(root.kinds)

    unit = _longest_time(root)
    lower_sides = np.empty(rows)
    for kind, item in enumerate(root.kinds):
        lower_sides[kind] = item.time * root.demand[kind] / unit
    upper_sides = np.full(rows, np.inf)
    highs.addRows(rows, lower_sides, upper_sides, 0, [], [], [])  # the columns bring the entries

    # The column of the overload.
    machine_counts = np.array(root.demand, float)[machines]
    highs.addCol(1, -np.inf, np.inf, len(machines), np.array(machines), machine_counts)

    # A column for the time that a job has on a machine: 1 in the job's row, and -1 in the other.
    pairs = [(job, machine) for job, own in takers.items() for machine in own]
    columns = len(pairs)
    entry_rows = np.array(pairs, np.int64).ravel()
    entries = np.tile([1.0, -1.0], columns)
    starts = 2 * np.arange(columns)
    zeros = np.zeros(columns)
    unlimited = np.full(columns, np.inf)
    highs.addCols(columns, zeros, zeros, unlimited, len(entries), starts, entry_rows, entries)

    run_highs(highs)
    # The overloaded machines have equal duals, and the others have 0.
    duals = np.array(highs.getSolution().row_dual)
    threshold = duals[machines].max() / 2
    return {machine for machine in machines if duals[machine] > threshold}
