import pytest

import makespan
import shared_data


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


def test_every_public_instance_is_read(shared):
    for entry in shared_data.entries():
        problem = makespan.read(entry.path)
        assert problem.machines == entry.machines
        assert problem.durations.tolist() == entry.durations()


def test_the_command_takes_machines_from_the_file_unless_told(plan_of):
    text = "2\n4\n3 3 3 3\n"
    assert plan_of(text, "")["makespan"] == 6
    assert plan_of(text, "-m 4")["makespan"] == 3
