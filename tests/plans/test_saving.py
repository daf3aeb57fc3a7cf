"""`makespan.save` and `rows`: versions, names, numbers, and what CSV omits."""

import enum
import os
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import makespan
from makespan import InputError, solve
from makespan.constraints import forms_of
from makespan.constraints.statement import statement_of
from makespan.readers.tables.columns import TIMING_HEADINGS

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2}


@pytest.mark.parametrize(
    ("jobs", "rules", "version"),
    [
        (JOBS, {}, 1),
        ({7: 3, "7": 2}, {"together": [[7, "7"]]}, 1),
        ({"a": Fraction(1, 8), "b": Decimal("0.10000000000000000001")}, {}, 1),
        (JOBS, {"setups": [(1, ["a", "a"]), (2, ["b"]), (3, [])]}, 2),
        (JOBS, {"setups": [], "apart": [], "max_moves": 1}, 1),
        (JOBS, {"together": [["a", "b"], ["b", "c"]]}, 3),
        (JOBS, {"apart": [["a", "b"], ["b", "c"]]}, 3),
        (JOBS, {"setups": [(1, ["a"]), (2, ["a"])]}, 3),
        (JOBS, {"initial_loads": [Fraction(1, 3), 0]}, 3),
        (JOBS, {"resources": {"x": ([Fraction(1, 3)] * 4, 1)}}, 3),
        ({"a": Fraction(1, 3)}, {}, 3),
        ([3, 2], {}, 3),
        ({"a": 1e16, "b": 1.0}, {}, 3),
    ],
)
def test_a_plan_has_the_lowest_version_that_holds_it(saved, jobs, rules, version):
    assert saved(solve(jobs, 2, **rules))["format_version"] == version


def test_version_3_has_lists_of_labels_indices_and_fractions(saved):
    plan = saved(solve([Fraction(1, 3), 1], 1, setups=[(1, [0, 1]), (Fraction(2, 3), [1])]))
    assert plan["named"] is False
    assert plan["constraints"] == {"setups": {"1": 1, "2": "2/3"}}
    assert plan["jobs"] == [
        {"name": 0, "duration": "1/3", "machine": 1, "start": 5 / 3, "end": 2, "setup": "1"},
        {"name": 1, "duration": 1, "machine": 1, "start": 2, "end": 3, "setup": ["1", "2"]},
    ]


def test_names_of_numpy_and_of_enums_are_saved_as_plain_ones():
    colour = enum.Enum("Colour", {"RED": "red"}, type=str)
    plan = solve([1, 2, 3, 4], 2, names=[np.int8(-1), np.str_("x"), colour.RED, 2**70])
    makespan.save(plan, "plan.json")
    names = [row["name"] for row in makespan.load("plan.json").rows()]
    assert names == [-1, "x", "red", 2**70]
    assert list(map(type, names)) == [int, str, str, int]


@pytest.mark.parametrize(
    "name", [("a", 1), None, 1.5, True, b"a", "x" * 200_000, 2**20_000], ids=type
)
@pytest.mark.parametrize("path", ["plan.json", "plan.csv"])
def test_other_names_are_refused_and_the_old_file_stays_whole(name, path):
    plan = solve([1, 2], 2, names=["a", name])
    Path(path).write_text("old")
    with pytest.raises(InputError, match="the name of job 1"):
        makespan.save(plan, path)
    assert (os.listdir(), Path(path).read_text()) == ([path], "old")
    assert plan.rows()[1]["name"] is name
    assert makespan.check(plan).ok


@pytest.mark.parametrize(
    ("plan", "path", "message"),
    [
        (solve(JOBS, 2), "plan.txt", "must end in .json, .csv, .tsv"),
        (solve(JOBS, 2), "absent/plan.json", "cannot write"),
        (solve(JOBS, 2), 3, "path must be"),
        ("plan.json", "plan.json", "must be a Schedule or a Packing"),
        (solve([1], 1, resources={1: ([1], 1), "1": ([1], 1)}), "plan.json", "two resources"),
    ],
)
def test_what_cannot_be_saved_is_refused(plan, path, message):
    with pytest.raises(InputError, match=message):
        makespan.save(plan, path)


@pytest.mark.parametrize("extension", ["json", "csv"])
def test_the_library_writes_what_the_command_does(run, save, tmp_path, extension):
    jobs = save("name,duration\na,3\nb,3\nc,2\nd,2\n")
    makespan.save(solve(JOBS, 2, speeds=[1, 2]), tmp_path / f"plan.{extension}")
    written = run(f"solve {jobs} --speeds 1,2 --format {extension}").stdout
    assert Path(f"plan.{extension}").read_text() == written


@pytest.mark.parametrize(
    ("jobs", "options", "omitted"),
    [
        (JOBS, {"max_jobs": 2, "pinned": {"a": 0}}, "the rules max_jobs, pinned"),
        (JOBS, {"setups": [(1, ["a"]), (2, ["a"])]}, "all but the first of a job's setups"),
        (JOBS, {"certify": True}, "the certificate"),
        ([3, 2], {}, "that the jobs have no names"),
        ({1: 3, 2: 2}, {}, "that names are integers"),
        (JOBS, {"speeds": [Fraction(4, 3), 1]}, "the exact values of fractions"),
        ({"a": 1}, {}, "the machines that have no job"),
    ],
)
def test_csv_warns_of_what_it_omits(jobs, options, omitted):
    with pytest.warns(UserWarning, match=f"a CSV plan omits {omitted}") as warned:
        makespan.save(solve(jobs, 2, **options), "plan.csv")
    assert [warning.filename for warning in warned] == [__file__]
    assert makespan.check("plan.csv").ok


def test_the_readers_know_every_column_that_a_rule_writes():
    plan = solve(JOBS, 2, speeds=[1, 2], initial_loads=[1, 0], setups=[(1, ["a"])])
    forms = forms_of(statement_of(plan).rules)
    headings = [heading for form in forms for heading in form.csv_columns([0] * 4, str)]
    assert sorted(headings) == sorted(TIMING_HEADINGS)


@pytest.mark.parametrize("zero", [-0.0, Decimal("-0")], ids=repr)
@pytest.mark.parametrize("path", ["plan.json", "plan.csv"])
def test_minus_zero_is_saved_as_zero(zero, path):
    makespan.save(solve({"a": zero, "b": 1.5}, 1), path)
    assert makespan.load(path).makespan == 1.5


@pytest.mark.parametrize("path", ["plan.json", "plan.csv", "plan.tsv"])
def test_awkward_names_come_back_as_they_were(path):
    rng = random.Random(1)
    pieces = ["", " ", "\n", "\r", "\t", ",", ";", '"', "'", "=", "-1", "1.500", "é", "total", "#"]
    for _ in range(40):
        names = ["".join(rng.choices(pieces, k=2)) for _ in range(rng.randint(1, 4))]
        if not "".join(names).strip():  # a table takes a blank column for no names
            continue
        plan = solve([rng.choice([1.125, 2, 1500]) for _ in names], 1, names=names)
        makespan.save(plan, path)
        assert makespan.load(path).rows() == plan.rows()


@pytest.mark.parametrize("name", ["a\0", "\udce9"], ids=ascii)
def test_only_json_holds_names_that_are_no_plain_text(name):
    plan = solve({name: 1}, 1)
    with pytest.raises(InputError, match=r"save the plan as \.json"):
        makespan.save(plan, "plan.csv")
    makespan.save(plan, "plan.json")
    assert makespan.load("plan.json") == plan
