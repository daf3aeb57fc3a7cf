from fractions import Fraction
from itertools import combinations_with_replacement, count, islice

import pytest

import makespan
from makespan.solver.heuristics import HEURISTICS
from makespan.theory import guarantee, worst_case
from makespan.theory.adversary import search
from makespan.theory.adversary.local import InstanceSearch
from oracles import brute_force


def true_ratio(jobs, machines, method):
    found = makespan.solve(jobs, machines, method=method).makespan
    return Fraction(found, brute_force.optimum(jobs, machines))


def round_robin(jobs, machines):
    return [job % machines for job in range(len(jobs))]


@pytest.mark.parametrize(
    ("method", "machines", "jobs", "ratio"),
    [
        ("lpt-rev", 2, [5, 3, 3, 3, 2, 2], "10/9"),
        ("lpt-rev", 3, [3, 3] + [2] * 6, "7/6"),
        ("lpt-rev", 4, [3, 3, 3] + [2] * 7, "7/6"),
        ("lpt-rev", 5, [5, 5, 5, 4, 4, 4] + [3] * 6, "11/9"),
        ("slack", 2, [3, 3, 2, 2, 2], "7/6"),
    ],
)
@pytest.mark.long
def test_known_bad_cases_hold_and_are_found_unaided(method, machines, jobs, ratio):
    assert true_ratio(jobs, machines, method) == Fraction(ratio)
    if machines > 2:
        assert Fraction(ratio) > Fraction(4 * machines - 1, 3 * machines + 1)
    found = worst_case(method, machines, tries=10_000 * (machines - 1))
    assert true_ratio(found.jobs, machines, method) == found.ratio >= Fraction(ratio)


def test_a_near_miss_in_large_numbers_is_rounded_to_small_ones():
    found = worst_case("lpt-rev", 7, tries=4000)
    assert (found.makespan, found.optimum) == (15, 12)


@pytest.mark.parametrize("m", [*range(3, 30), 99, 100])
def test_two_of_grahams_instances_beat_the_papers_family(m):
    t = (m + 1) // 2
    jobs = [*range(t, 2 * t)] * 4 + [t, t] + [3 * t] * (1 - m % 2)
    jobs.remove(2 * t - 1)
    jobs.remove(t + 1)
    optimum = makespan.solve(jobs, m, method="exact").makespan
    assert (makespan.solve(jobs, m, method="lpt-rev").makespan, optimum) == (4 * t - 1, 3 * t)
    assert Fraction(4 * t - 1, 3 * t) > Fraction(4 * m - 1, 3 * m + 1)


@pytest.mark.parametrize("m", [5, 6, 8])
@pytest.mark.parametrize("t", [2, 1000])
def test_slack_comes_as_close_to_four_thirds_as_one_likes(m, t):
    jobs = [6 * t - 1] * (m - 3) + [3 * t] * 4 + [2 * t] * 3
    assert true_ratio(jobs, m, "slack") == Fraction(4, 3) - Fraction(1, 6 * t)


@pytest.mark.parametrize("method", HEURISTICS)
def test_the_result_is_true_and_within_the_bound(method):
    found = worst_case(method, 3, tries=200 if method == "listfit" else 2000)
    assert found.makespan == makespan.solve(found.jobs, 3, method=method).makespan
    assert found.optimum == brute_force.optimum(found.jobs, 3)
    assert found.bound == guarantee(method, 3)
    assert found.ratio <= (found.bound or 2)


@pytest.mark.parametrize(("method", "machines"), [("lpt", 4), ("list", 4), ("lpt-rev", 3)])
def test_it_stops_at_a_tight_bound(method, machines):
    found = worst_case(method, machines, tries=100_000)
    assert found.ratio == guarantee(method, machines)
    assert found.tries < 100_000


def test_what_it_calls_exhausted_was_all_tried():
    seen = set()
    found = worst_case(
        lambda jobs, m: seen.add(tuple(jobs)) or round_robin(jobs, m), 2, tries=1000, max_jobs=4
    )
    assert (found.exhausted, found.tries, max(map(len, seen))) == (5, 1000, 4)
    for n in range(1, 5):
        for jobs in combinations_with_replacement(range(1, 6), n):
            assert {jobs, jobs[::-1]} <= seen


@pytest.mark.parametrize(("machines", "max_jobs"), [(2, 7), (3, 2), (3, 7)])
def test_the_local_search_never_understates_an_optimum(machines, max_jobs):
    walk = InstanceSearch(lambda jobs: sum(jobs[::2]), machines, max_jobs, True, seed=1).walk()
    for tried in islice(walk, 2000):
        jobs = tried.durations
        assert min(jobs) >= 1
        assert len(jobs) <= max_jobs
        assert brute_force.optimum(jobs, machines) <= tried.capacity


def test_a_users_heuristic_is_searched_repeatably():
    reports = []
    found = worst_case(round_robin, 3, tries=3000, seed=4, progress=reports.append)
    loads = brute_force.loads_of(found.jobs, round_robin(found.jobs, 3), 3)
    assert found.ratio == Fraction(max(loads), brute_force.optimum(found.jobs, 3)) > 2
    assert found.bound is None
    assert found == worst_case(round_robin, 3, tries=3000, seed=4)
    assert [report.ratio for report in reports] == sorted(report.ratio for report in reports)
    assert reports[-1].jobs == found.jobs


@pytest.mark.parametrize("answer", [None, 1, [], [0, 0, 0], [2], [-1], [0.0], "0", {0: 1}])
def test_a_heuristic_must_place_every_job(answer):
    with pytest.raises(makespan.InputError, match=r"a machine from 0 to 1 for each job.* \[1\]"):
        worst_case(lambda jobs, m: answer, 2)


def test_a_heuristic_that_sorts_its_list_is_not_judged_on_the_wrong_order():
    def sorting(jobs, machines):
        jobs.sort(reverse=True)
        return round_robin(jobs, machines)

    with pytest.raises(makespan.InputError, match=r"reordered its list, from \[1, 2\] to"):
        worst_case(sorting, 2)


def test_a_heuristics_own_error_names_the_instance():
    with pytest.raises(IndexError) as raised:
        worst_case(lambda jobs, m: jobs[1], 2)
    assert "the jobs [1] and 2 machines" in raised.value.__notes__[0]


def test_it_obeys_the_time_limit(monkeypatch):
    monkeypatch.setattr(search.time, "monotonic", count().__next__)
    assert 0 < worst_case("slack", 3, time_limit=500).tries < 500
    assert worst_case("slack", 3, time_limit=0).ratio == 1


@pytest.mark.parametrize(
    "wrong",
    [
        {"method": "exact"},
        {"method": None},
        {"machines": 1},
        {"machines": 101},
        {"time_limit": -1},
        {"tries": 0},
        {"max_jobs": 0},
        {"seed": -1},
        {"progress": 1},
    ],
)
def test_bad_arguments(wrong):
    with pytest.raises(makespan.InputError, match=next(iter(wrong))):
        worst_case(**{"method": "lpt", "machines": 2} | wrong)


def test_the_command_prints_the_instance_beside_the_bound(cli):
    result = cli("worst-case", "--method", "lpt-rev", "-m", 3)
    assert " ".join(result.stdout.split()).startswith(
        "machines 3 jobs 3, 3, 2, 2, 2, 2, 2, 2 lpt-rev makespan 7 optimal makespan 6 "
        "ratio 7/6 = 1.1667 proven bound 7/6 = 1.1667, so it is tight"
    )
    assert "worst so far 7/6" in result.stderr


def test_a_broken_bound_fails_the_command(cli, monkeypatch):
    monkeypatch.setattr(search, "guarantee", lambda *_: Fraction(11, 10))
    assert "BREAKS" in cli("worst-case", "--method", "lpt", "-m", 2, status=1).stdout


def test_ctrl_c_prints_the_worst_so_far(cli, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(InstanceSearch, "walk", interrupted)
    printed = cli("worst-case", "--method", "slack", "-m", 2, "--tries", 999, status=130).stdout
    assert "3, 3, 2, 2, 2" in printed
