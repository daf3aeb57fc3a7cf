import itertools
import json
import threading
from fractions import Fraction

import pytest

import makespan
from makespan.theory import guarantee, tight_ratio
from makespan.theory.ratios import api
from makespan.theory.ratios.prover import search
from oracles import published_heuristics
from oracles.brute_force import optimum


def true_ratio(jobs, m, method):
    best = makespan.solve(jobs, m, method="exact").makespan
    return Fraction(makespan.solve(jobs, m, method=method).makespan, best)


@pytest.mark.parametrize(
    ("method", "m", "ratio"),
    [
        *(("lpt", m, Fraction(4 * m - 1, 3 * m)) for m in (2, 3, 4)),
        ("lpt-rev", 2, "10/9"),
        ("lpt-rev", 3, "7/6"),
        ("lpt-rev", 4, "7/6"),
        ("slack", 2, "7/6"),
        ("slack", 3, "11/9"),
        ("slack", 4, "5/4"),
    ],
)
def test_ratios_for_any_number_of_jobs(method, m, ratio):
    found = tight_ratio(method, m)
    assert (found.ratio, found.max_jobs, found.reached) == (Fraction(ratio), None, True)
    assert true_ratio(found.jobs, m, method) == found.ratio <= (guarantee(method, m) or 2)


def test_a_ratio_that_is_only_approached():
    found = tight_ratio("slack", 5)
    assert (found.ratio, found.max_jobs, found.reached) == (Fraction(4, 3), None, False)
    assert 0 < found.ratio - true_ratio(found.jobs, 5, "slack") < Fraction(1, 10**6)


def test_the_jobs_that_approach_a_ratio_are_whole_whatever_the_scale_of_the_growth(tmp_path):
    path = tmp_path / "kept"
    tight_ratio("slack", 5, max_jobs=9, checkpoint=path)
    first, *cases = path.read_text().splitlines()
    header = json.loads(first)
    header["growth"] = [more * 10**9 for more in header["growth"]]
    path.write_text("\n".join([json.dumps(header), *cases]))
    found = tight_ratio("slack", 5, max_jobs=9, checkpoint=path)
    assert {type(job) for job in found.jobs} == {int}
    assert 0 < found.ratio - true_ratio(found.jobs, 5, "slack") < Fraction(1, 10**6)


@pytest.mark.parametrize(
    ("method", "reference"),
    [
        ("lpt", published_heuristics.lpt),
        ("lpt-rev", published_heuristics.lpt_rev),
        ("slack", published_heuristics.slack),
    ],
)
@pytest.mark.parametrize(("m", "longest"), [(2, 6), (3, 6)])
def test_each_limit_on_the_jobs_agrees_with_trying_all_small_instances(
    method, reference, m, longest
):
    worst = Fraction(1)
    for n in range(1, 8):
        for jobs in itertools.combinations_with_replacement(range(longest, 0, -1), n):
            reached = published_heuristics.makespan_of(jobs, reference(jobs, m))
            if reached > worst * max(jobs[0], Fraction(sum(jobs), m)):
                worst = max(worst, true_ratio(jobs, m, method))
        found = tight_ratio(method, m, max_jobs=n)
        assert found.max_jobs == n >= len(found.jobs)
        reached = published_heuristics.makespan_of(found.jobs, reference(found.jobs, m))
        assert found.ratio == Fraction(reached, optimum(found.jobs, m)) >= worst
        assert found.ratio == worst or max(found.jobs) > longest


def test_threads_change_nothing_in_the_proof():
    alone, together = (api.prove("lpt-rev", 3, None, threads, None, None) for threads in (1, 3))
    assert json.dumps(alone.proof) == json.dumps(together.proof)


def test_progress_shows_the_ratio_rise_and_the_verifier_finish():
    seen = []
    tight_ratio("lpt-rev", 3, progress=seen.append)
    ratios = [now.ratio for now in seen]
    assert ratios == sorted(ratios)
    assert (ratios[0], ratios[-1]) == (1, Fraction(7, 6))
    assert seen[-1].verified == seen[-1].refuted == 165 < seen[-1].programs


def interrupt_after(cases):
    def progress(now):
        if now.refuted >= cases and now.ratio == Fraction(7, 6):
            raise KeyboardInterrupt

    return progress


@pytest.fixture
def checkpoint(tmp_path, monkeypatch):
    """One that Ctrl-C left, with most cases of LPT-REV on three machines refuted."""
    monkeypatch.setattr(api, "_SECONDS_BETWEEN_REPORTS", 0)
    path, threads = tmp_path / "checkpoint", threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        tight_ratio("lpt-rev", 3, threads=2, progress=interrupt_after(150), checkpoint=path)
    assert threading.active_count() == threads
    return path


def test_a_search_goes_on_from_its_checkpoint_even_after_a_torn_line(checkpoint):
    checkpoint.write_bytes(checkpoint.read_bytes()[:-9])
    resumed, again = [], []
    found = tight_ratio("lpt-rev", 3, progress=resumed.append, checkpoint=checkpoint)
    assert found == tight_ratio("lpt-rev", 3)
    assert (resumed[0].ratio, resumed[0].refuted >= 149) == (found.ratio, True)
    assert found == tight_ratio("lpt-rev", 3, progress=again.append, checkpoint=checkpoint)
    assert again[-1].programs == 0 < resumed[-1].programs


@pytest.mark.parametrize(("old", "new"), [("sum 1*", "sum 2*"), ('"7/6"', '"6/5"')])
def test_a_checkpoint_is_not_trusted(checkpoint, old, new):
    checkpoint.write_text(checkpoint.read_text().replace(old, new, 1))
    with pytest.raises(makespan.InputError, match="is damaged"):
        tight_ratio("lpt-rev", 3, checkpoint=checkpoint)


@pytest.mark.parametrize("name", ["", " ", "notes", "n=", "n=x", "n=" + "9" * 5000], ids=len)
def test_a_checkpoint_with_an_unknown_case_is_damaged(tmp_path, name):
    path = tmp_path / "checkpoint"
    tight_ratio("lpt", 2, checkpoint=path)
    path.write_text(path.read_text() + "\n" + json.dumps([name, []]))
    with pytest.raises(makespan.InputError, match="is damaged: it has cases that do not belong"):
        tight_ratio("lpt", 2, checkpoint=path)


def test_another_file_is_never_overwritten_as_a_checkpoint(checkpoint):
    before = checkpoint.read_bytes()
    with pytest.raises(makespan.InputError, match="is for lpt-rev on 3 machines and any number"):
        tight_ratio("lpt-rev", 3, max_jobs=7, checkpoint=checkpoint)
    assert checkpoint.read_bytes() == before
    checkpoint.write_text("my notes")
    with pytest.raises(makespan.InputError, match="not a checkpoint"):
        tight_ratio("lpt-rev", 3, checkpoint=checkpoint)
    assert checkpoint.read_text() == "my notes"


def test_a_prover_that_skips_cases_gives_no_result(monkeypatch):
    monkeypatch.setattr(search, "_PASSES", [search._SearchPass(10**6, jobs_per_machine=2)])
    with pytest.raises(RuntimeError, match="the verifier rejects the proof"):
        tight_ratio("lpt-rev", 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "multifit"}, "one of lpt, lpt-rev, slack"),
        ({"method": ["lpt"]}, "one of lpt, lpt-rev, slack"),
        ({"machines": 1}, "at least 2"),
        ({"machines": 11}, "at most 10"),
        ({"max_jobs": 0}, "max_jobs must be at least 1"),
        ({"max_jobs": 2.5}, "whole number"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"progress": True}, "must be a function"),
        ({"checkpoint": 1}, "must be a path"),
        ({"checkpoint": "."}, "it is a folder"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(makespan.InputError, match=message):
        tight_ratio(**{"method": "lpt", "machines": 2} | arguments)
