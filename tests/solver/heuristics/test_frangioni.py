"""The heuristics on the 780 instances that the paper uses."""

from collections import Counter

import pytest

import shared_data
from makespan import lower_bound, solve
from oracles.published_heuristics import REFERENCES, assignment_of


@pytest.fixture(scope="module")
def instances(shared):
    return [(entry, entry.durations()) for entry in shared_data.entries("frangioni")]


def makespans(instances, method):
    return [solve(p, entry.machines, method=method).makespan for entry, p in instances]


@pytest.mark.parametrize("method", REFERENCES)
@pytest.mark.long
def test_plans_match_the_reference(instances, method):
    assert len(instances) == 780
    if method == "listfit":  # its reference takes a minute on a thousand jobs
        instances = [(entry, p) for entry, p in instances if entry.jobs <= 50][::7]
    for entry, p in instances:
        expected = assignment_of(REFERENCES[method](p, entry.machines))
        assert solve(p, entry.machines, method=method).assignment.tolist() == expected, entry.name


@pytest.mark.parametrize(("method", "count"), [("lpt", 171), ("slack", 230)])
def test_optima_reached(instances, method, count):
    pairs = zip(instances, makespans(instances, method), strict=True)
    assert sum(found == entry.optimum for (entry, _), found in pairs) == count


@pytest.mark.parametrize(
    ("rival", "score"), [("lpt", (513, 225, 42)), ("combine", (454, 208, 118))]
)
def test_slacks_wins_draws_and_losses(instances, rival, score):
    pairs = zip(makespans(instances, "slack"), makespans(instances, rival), strict=True)
    signs = Counter((ours > theirs) - (ours < theirs) for ours, theirs in pairs)
    assert (signs[-1], signs[0], signs[1]) == score


def test_the_bound_is_valid_and_mostly_tight(instances):
    short = [entry.optimum - lower_bound(p, entry.machines) for entry, p in instances]
    assert min(short) == 0
    assert short.count(0) >= 711
