"""The formats of the public benchmark instances, and lists that look like them."""

import pytest

import makespan
import shared_data
from tool_samples import BPPLIB


@pytest.mark.parametrize(
    ("text", "machines", "durations"),
    [
        ("2\r\n3\r\n 5  4 3 \r\n", 2, [5, 4, 3]),
        ("p p_cmax 3 2\n5 4 3 0\n", 2, [5, 4, 3]),
        ("c a comment\np p_cmax 3 2\n5\n0\n3\n0\n", 2, [5, 0, 3]),
        ("3\n3\n2\n2\n2\n", None, [3, 3, 2, 2, 2]),
        ("3\n1\n5\n", None, [3, 1, 5]),
        ("2 3 5 4 3\n", None, [2, 3, 5, 4, 3]),
    ],
)
def test_only_a_benchmark_file_states_machines(save, text, machines, durations):
    problem = makespan.read(save(text))
    assert (problem.machines, problem.durations.tolist()) == (machines, durations)
    assert problem.names is problem.unit is None


def test_the_format_settles_any_doubt(read):
    assert read("3\n3\n2\n2\n2\n", format="frangioni") == (None, [2, 2, 2])
    assert read("2\n3\n5 4 3\n", format="list") == (None, [2, 3, 5, 4, 3])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2\n4\n5 4 3\n", "states 4 jobs, but has 3"),
        ("p p_cmax 3 2\n5 4 0\n", "states 3 jobs, but has 2"),
        ("p p_cmax 2 2\n5 4 3 0\n", "states 2 jobs, but has 3"),
        ("p p_cmax 2 2\n5\nx 0\n", "line 3.*'x'"),
        ("p p_cmax 2 0\n5 4 0\n", "machines must be at least 1"),
    ],
)
def test_a_damaged_benchmark_file_is_refused(read, text, message):
    with pytest.raises(makespan.InputError, match=message):
        read(text)


@pytest.mark.long
def test_every_public_instance_is_read(shared):
    for entry in shared_data.entries():
        problem = makespan.read(entry.path)
        assert problem.machines == entry.machines
        assert problem.durations.tolist() == entry.durations()


def test_the_command_takes_machines_from_the_file_unless_told(plan_of):
    text = "2\n4\n3 3 3 3\n"
    assert plan_of(text, "")["makespan"] == 6
    assert plan_of(text, "-m 4")["makespan"] == 3


def test_a_packing_instance_has_its_capacity_as_the_deadline(run, save):
    save(BPPLIB)
    assert "10 jobs, and a capacity of 10 as the deadline" in run("solve jobs -o plan.json").stderr
    plan = makespan.read("plan.json")
    assert (plan.machines, len(plan.durations)) == (4, 10)
    run("check plan.json jobs")


def test_a_list_that_could_be_a_packing_instance_stays_a_list(plan_of, save):
    problem = makespan.read(save(BPPLIB))
    assert len(problem.durations) == 12
    assert "format='bpplib'" in problem.notes[0]
    assert plan_of(BPPLIB, "-m 1")["makespan"] == 60
    assert plan_of(BPPLIB, "--deadline 100")["makespan"] == 60
    assert plan_of(BPPLIB, "-m 1 --input-format bpplib")["makespan"] == 40
    assert plan_of(BPPLIB, "--deadline 100 --input-format bpplib")["makespan"] == 40
    assert plan_of(BPPLIB, "--input-format bpplib")["makespan"] == 10


@pytest.mark.parametrize("text", ["3\n9\n5\n4\n", "2\n9\n10\n4\n", "2\n9\n4.5\n4\n"])
def test_other_lists_still_need_machines(run, save, text):
    save(text)
    assert "add -m N" in run("solve jobs", status=2).stderr


def test_a_damaged_packing_instance_is_refused(read):
    with pytest.raises(makespan.InputError, match="states 3 jobs, but has 2"):
        read("3\n9\n5\n4\n", format="bpplib")
