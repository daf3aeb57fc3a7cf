"""The steps of version 2, cliques and values: true bounds get one, and no false one is accepted."""

import json
import random

import numpy as np
import pytest

import makespan
from makespan.certify.several_rules import by_several_rules
from makespan.checker import certificate
from makespan.checker.certificate import (
    Refusal,
    ScaledProblem,
    check,
    fails_by_arithmetic,
    fails_by_clique,
    fails_by_values,
    packing_problem,
    root_case,
    stated_problem,
)
from makespan.constraints import checked_rules
from makespan.constraints.statement import Statement
from makespan.model.workload import Workload
from oracles import all_rules
from oracles.packings import PackingCase
from solver.packing_cases import solved_cases


def rules_of(durations, machines, options):
    workload = Workload(durations)
    return Statement(workload.durations, checked_rules(workload, machines, options)).rules


def root_on(case, machines):
    rules = rules_of(case.durations, None, case.rules) | {"deadline": case.deadline}
    return root_case(*packing_problem(stated_problem(case.durations, 0, rules), machines))


def drawn_clique(root, rng):
    kinds = [kind for kind in root.job_kinds() for _ in range(root.demand[kind])]
    rng.shuffle(kinds)
    size = rng.randint(0, root.problem.machines + 1)
    return {"clique": kinds[:size], "guests": kinds[size : rng.randint(size, size + len(kinds))]}


def drawn_values(root, rng):
    values = [rng.choice((0, 1, 2, max(0, item.time))) for item in root.kinds]
    families = [kind for kind, item in enumerate(root.kinds) if len(item.setups) == 1]
    return {"values": values, "prizes": [[rng.randint(0, 6), kind] for kind in families]}


def closings(root, rng):
    """How many of some random cliques, and of some random values, close the case."""
    cliques = sum(fails_by_clique(root, drawn_clique(root, rng)) for _ in range(10))
    values = sum(fails_by_values(root, drawn_values(root, rng)) for _ in range(4))
    return np.array([cliques, values])


@pytest.mark.long
@pytest.mark.parametrize("cells", [(8, 64), (2**12,)])
def test_a_step_holds_below_the_optimum_and_never_at_it(cells, monkeypatch):
    monkeypatch.setattr(certificate, "_TABLE_CELLS", cells)
    rng = random.Random(1)
    found = {"clique": 0, "values": 0}
    by_chance = np.zeros(2)
    for case, _, optimum in solved_cases():
        possible = root_on(case, optimum)
        assert by_several_rules(possible) is None, case
        assert not closings(possible, rng).any(), case
        if optimum == 1:
            continue
        impossible = root_on(case, optimum - 1)
        by_chance += closings(impossible, rng)
        if fails_by_arithmetic(impossible):
            continue
        for step in by_several_rules(impossible) or ():
            fails = fails_by_clique if "clique" in step else fails_by_values
            assert fails(impossible, step), case
            assert not fails(possible, step), case
            for key in found.keys() & step.keys():
                found[key] += 1
    assert min(found.values()) > 0
    assert by_chance.min() > 100


@pytest.mark.long
def test_prizes_prove_a_bound_that_needs_them():
    with_prizes = 0
    for seed in range(40):
        rng = random.Random(seed)
        durations = [rng.randint(30, 60) for _ in range(30)]
        setups = [(rng.randint(20, 40), list(range(first, 30, 5))) for first in range(5)]
        case = PackingCase(durations, 200, {"setups": setups})
        machines = makespan.fewest_machines(durations, 200, setups=setups).machines
        fewer = root_on(case, machines - 1)
        if fails_by_arithmetic(fewer):
            continue
        for step in by_several_rules(fewer) or ():
            if "prizes" in step:
                assert fails_by_values(fewer, step), case
                assert not fails_by_values(root_on(case, machines), step), case
                with_prizes += not fails_by_values(fewer, {"values": step["values"]})
    assert with_prizes > 0


@pytest.mark.long
def test_no_step_rules_out_a_plan_on_machines_that_differ():
    rng = random.Random(2)
    for durations, machines, options in all_rules.mixtures(600, seed=33):
        outcomes = all_rules.all_outcomes(durations, machines, options)
        if outcomes:
            rules = rules_of(durations, machines, options)
            problem = ScaledProblem(stated_problem(durations, machines, rules))
            root = root_case(problem, problem.rooms(min(outcomes).makespan, strictly=False))
            assert not closings(root, rng).any(), (durations, machines, options)


@pytest.fixture(scope="module")
def clique_packing():
    rng = np.random.default_rng(3)
    levels = rng.random(60)
    pairs = np.argwhere(np.triu(np.add.outer(levels, levels) <= 1.5, 1)).tolist()
    durations = rng.integers(20, 101, 60).tolist()
    packing = makespan.fewest_machines(durations, 150, apart=pairs, certify=True)
    return durations, {"apart": pairs, "deadline": 150}, packing


def test_a_plan_with_a_new_step_has_the_versions_that_know_it(clique_packing, tmp_path):
    *_, packing = clique_packing
    path = tmp_path / "plan.json"
    makespan.save(packing, path)
    fields = json.loads(path.read_text())
    assert (fields["format_version"], fields["certificate"]["version"]) == (3, 2)
    assert fields["certificate"]["machines_lower_bound"] == packing.machines
    assert certificate.main(str(path)) == 0
    assert makespan.check(path, strict=True).confirmed


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 1}, "newer than"),
        ({"machines_proof": [{"clique": [1] * 60, "guests": []}]}, "do not exist"),
        ({"machines_proof": [{"clique": [0], "guests": []}]}, "do not exist"),
        ({"machines_proof": [{"clique": [1], "guests": [-1]}]}, "out of range"),
        ({"machines_proof": [{"clique": [1], "guests": []}]}, "leaves it open"),
        ({"machines_proof": [{"clique": [1]}]}, "no known kind"),
        ({"machines_proof": [{"values": [1]}]}, "wrong form"),
        ({"machines_proof": [{"values": [-1] * 61}]}, "out of range"),
        ({"machines_proof": [{"values": [0] * 61}]}, "leave it open"),
        ({"machines_proof": [{"values": [1] * 61, "prizes": [[1, 1]]}]}, "just one setup"),
    ],
)
def test_a_wrong_step_is_refused(clique_packing, change, message):
    durations, rules, packing = clique_packing
    with pytest.raises(Refusal, match=message):
        check(durations, packing.machines, rules, packing.schedule.certificate | change)
