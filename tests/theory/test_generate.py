import pytest

import makespan
import shared_data
from oracles import brute_force


@pytest.fixture
def generate(cli):
    """The durations in the file, as `makespan.read` finds them."""

    def generate(family, machines, flags=""):
        cli("generate", family, "-m", machines, *flags.split(), "-o", "jobs.txt")
        problem = makespan.read("jobs.txt")
        assert problem.machines == machines
        return problem.durations.tolist()

    return generate


def test_uniform_covers_its_range(generate):
    jobs = generate("uniform", 7, "-n 250000 --low 0 --high 9")
    assert len(jobs) == 250_000
    assert all(24_000 < jobs.count(duration) < 26_000 for duration in range(10))


@pytest.mark.parametrize(("n", "short"), [(1, 1), (10, 1), (99, 1), (100, 2), (1000, 11)])
def test_non_uniform_has_one_short_job_more_than_one_in_a_hundred(generate, n, short):
    jobs = generate("non-uniform", 5, f"-n {n}")
    assert [job <= 20 for job in jobs] == [False] * (n - short) + [True] * short


def test_non_uniform_ranges(generate):
    assert set(generate("non-uniform", 5, "-n 50000")) == {*range(1, 21), *range(90, 101)}


def test_the_original_files_have_the_same_shape(shared):
    for entry in shared_data.entries("frangioni"):
        if entry.name.startswith("NU"):
            high = 10 ** (int(entry.name[3]) + 1)
            short = [job for job in entry.durations() if job < 0.9 * high]
            assert len(short) == entry.jobs // 100 + 1
            assert max(short) <= high / 5


@pytest.mark.parametrize("m", [3, 4, 5])
def test_the_worst_case_families(generate, m):
    for family, method, n, optimum in (("graham", "lpt", 1, 0), ("paper", "lpt-rev", 2, 1)):
        jobs = generate(family, m)
        assert len(jobs) == 2 * m + n
        assert makespan.solve(jobs, m, method=method).makespan == 4 * m - 1
        assert brute_force.optimum(jobs, m) == 3 * m + optimum


def test_a_seed_gives_the_same_jobs_in_every_release(cli):
    assert (
        cli("generate", "uniform", "-n", 4, "--seed", 1).stdout == "p p_cmax 4 5\n28 87 86 79 0\n"
    )
    assert cli("generate", "uniform", "--seed", 2).stdout != cli("generate", "uniform").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("uniform -n 0", "jobs must be at least 1"),
        ("uniform -n 99999999999", "jobs must be at most"),
        ("uniform -m 0", "machines must be at least 1"),
        ("uniform --low 5 --high 4", "high must be at least 5"),
        ("uniform --seed -1", "seed must be at least 0"),
        ("non-uniform --low 50", "raise high or lower low"),
        ("paper -m 2", "machines must be at least 3"),
        ("uniform -o jobs.json", "plain text"),
        ("graham -n 9", "leave out --jobs"),
    ],
)
def test_bad_usage(cli, line, message):
    assert message in cli("generate", *line.split(), status=2).stderr
