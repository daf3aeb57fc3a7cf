"""`makespan prove --method`, and `--verify` on its proofs and on forgeries of them."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from makespan.cli import progress_lines
from makespan.theory import proof_file
from makespan.theory.ratios.api import prove
from makespan.theory.ratios.methods import METHODS
from makespan.theory.ratios.verifier.fault import Fault
from makespan.theory.ratios.verifier.header import read_claim
from makespan.theory.ratios.verifier.proof import verify
from makespan.theory.ratios.verifier.steps import check_case

# As version 1 of the format has it. Every release must go on accepting this.
SAVED = {
    "proves": "tight-ratio",
    "format_version": 1,
    "method": "lpt",
    "machines": 2,
    "max_jobs": 3,
    "ratio": "1",
    "jobs": [1],
    "growth": None,
    "optimal_plan": [0],
    "cases": {
        "n=1": ["0/1 sum 1*c0.0.3 2*f1.1 2*r 2*l0", "/1 branch 0 0", "/ branch 1 1"],
        "n=2": [
            "10/ sum 2*c0.1.2 1*s0 1*t 2*r 2*l0",
            "1/ branch 0 0",
            "0/2 sum 2*f1.1 1*c0.0.3 2*s1 2*r 2*l0",
            "0/110 sum 2*f3.1 1*c0.0.3 2*r 2*l0",
            "0/11 branch 1 3",
            "0/1 branch 1 4",
            "0/ branch 1 5 2",
            "/ branch 0 6 1",
        ],
        "n=3": [
            "2/3 sum 1*c0.0.3 1*s0 2*s1 2*s2 2*f1.1 2*r 2*l0",
            "1/3 sum 1*c0.0.3 1*s0 1*s1 3*s2 2*f1.1 2*r 2*l0",
            "0/3 sum 1*c0.0.3 2*s1 4*s2 2*f1.1 2*r 2*l0",
            "/3 branch 0 2 1 0",
            "20/2 sum 1*c0.1.2 1*f1.1 1*r 1*l0",
            "2/2 branch 0 4",
            "10/2 sum 1*c0.1.2 1*s2 1*f1.1 1*r 1*l0",
            "1/2 branch 0 6",
            "0/211 sum 2*f3.2 1*c0.0.3 2*r 2*l0",
            "0/210 sum 2*f3.1 1*c0.0.3 2*s2 2*r 2*l0",
            "0/21 branch 1 9 8",
            "0/2 branch 1 10",
            "/2 branch 0 11 7 5",
            "/ branch 1 12 3",
        ],
    },
}


@pytest.fixture(scope="module")
def proof():
    return prove("lpt-rev", 2, None, 1, None, None).proof


@pytest.fixture
def rejected(cli):
    def rejected(forgery):
        Path("proof.json").write_text(json.dumps(forgery))
        printed = cli("prove", "--verify", "proof.json", status=1).stdout
        assert printed.startswith("FAILED: ")
        assert "\x1b" not in printed
        return printed

    return rejected


def test_it_prints_saves_and_verifies_without_a_solver(cli):
    printed = cli("prove", "--method", "lpt-rev", "-m", 2, "-o", "proof.json").stdout
    for text in ("10/9 = 1.1111", "any number of jobs", "5, 3, 3, 3, 2, 2", "9/8", "up to 8 jobs"):
        assert text in printed
    script = (
        "import sys, makespan._core; del makespan._core.CaseSearch; sys.modules['highspy'] = None\n"
        "from makespan.cli.main import main; main()"
    )
    words = [sys.executable, "-c", script, "prove", "--verify", "proof.json", "--strict"]
    assert subprocess.check_output(words, text=True) == printed


def test_it_says_when_the_jobs_are_limited_or_nothing_reaches_the_ratio(cli):
    printed = cli("prove", "--method", "slack", "-m", 5, "--max-jobs", 9).stdout
    assert re.search(
        r"4/3 .*\nholds for +up to 9 jobs\nreached by +no instance\napproached", printed
    )
    assert "any number" not in printed
    assert "More jobs" not in printed


def test_it_names_the_lemma_wherever_a_proof_may_rest_on_it(cli):
    assert "by a lemma" in cli("prove", "--method", "lpt-rev", "-m", 2, "--max-jobs", 6).stdout
    assert "lemma" not in cli("prove", "--method", "slack", "-m", 2, "--max-jobs", 4).stdout


def test_a_long_run_shows_progress_on_standard_error(cli, monkeypatch):
    monkeypatch.setattr(progress_lines, "_SECONDS_BETWEEN_LINES", 0)
    result = cli("prove", "--method", "lpt", "-m", 2, "--threads", 2, "--checkpoint", "kept")
    assert "at least 7/6" in result.stderr
    assert "verified 4 of 4 cases" in result.stderr
    assert len(Path("kept").read_text().splitlines()) == 5


def test_a_saved_proof_stays_valid(cli):
    Path("proof.json").write_text(json.dumps(SAVED))
    assert "up to 3 jobs" in cli("prove", "--verify", "proof.json").stdout


def test_a_missing_case_is_named(proof, rejected):
    cases = {name: steps for name, steps in proof["cases"].items() if name != "n=7 j=6 k=3"}
    assert "the case n=7 j=6 k=3 is missing" in rejected(proof | {"cases": cases})


def forgeries(steps):
    """The steps with one missing, or with one branch, term, multiplier or decision changed."""
    for number, step in enumerate(steps):
        yield steps[:number] + steps[number + 1 :]
        paths, reason, *words = step.split()
        changed = [[*words[:i], *words[i + 1 :]] for i in range(len(words))]
        for i, word in enumerate(words if reason == "sum" else ()):
            multiplier, name = word.split("*")
            for forged in (int(multiplier) + 1, -int(multiplier), 0):
                changed.append([*words[:i], f"{forged}*{name}", *words[i + 1 :]])
        if reason == "branch":
            changed += [[*words[:i], str(number), *words[i + 1 :]] for i in range(1, len(words))]
        lines = [" ".join([paths, reason, *others]) for others in changed]
        for last in re.finditer(r"\w(?=/|$)", paths):
            lines.append(step[: last.start()] + step[last.end() :])
        for line in lines:
            yield [*steps[:number], line, *steps[number + 1 :]]


def test_no_step_branch_term_or_decision_can_be_changed(proof):
    claim, tried = read_claim(proof), 0
    for case in METHODS["lpt-rev"](6, 2):
        for forgery in forgeries(proof["cases"][case.name]):
            with pytest.raises(Fault):
                check_case(claim, case, forgery)
            tried += 1
    assert tried > 1000


@pytest.mark.parametrize(
    ("steps", "fault"),
    [
        ([], "no last step"),
        ([None], "not paths and a reason"),
        (["/ sum"], "not paths and a reason"),
        (["// sum 1*t"], "wrong number of paths"),
        (["/ trust 1"], "neither a sum nor a branch"),
        (["/ branch 0"], "one branch for each decision"),
        (["/ branch 2"], "path that does not exist"),
        (["/ branch 0 -1"], "more than numbers"),
        (["00/ branch 0"], "a whole path"),
        (["/100 branch 1"], "a whole path"),
        (["/ sum 1*p0.0.1"], "decision that is not made"),
        (["00/ sum 1*p0.0.0"], "do not add up"),  # 0 >= 0, which is no contradiction
        (["0z/ sum 1*e0.0"], "job or machine too many"),
        (["/ sum 1*x"], "does not exist"),
        (["/ sum 1*l1"], "does not exist"),
        (["/ sum 1*f0.1"], "does not exist"),
        (["/ sum 0*s0"], "not a positive whole number"),
        ([f"/ sum {2**100}*s0"], "not a positive whole number"),
        (["/ sum" + " 1*s0" * 101], "too many terms"),
        (["/ sum 1*\x1b[2J"], "not a positive whole number"),
    ],
)
def test_a_malformed_step_is_rejected(rejected, steps, fault):
    assert fault in rejected(SAVED | {"cases": SAVED["cases"] | {"n=1": steps}})


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"ratio": "9/8"}, "gives 10 against 9"),
        ({"ratio": "1", "jobs": [1], "optimal_plan": [0]}, "could have more than"),
        ({"ratio": "1", "jobs": [1], "optimal_plan": [0], "max_jobs": 8}, "do not add up"),
        ({"ratio": "1", "jobs": [1], "optimal_plan": [0], "growth": [1]}, "only approached"),
        ({"growth": [5, 3, 3, 3, 2, 2]}, "do not add up"),  # it claims that nothing reaches 10/9
        ({"ratio": 10 / 9}, "not a fraction"),
        ({"method": "lpt"}, "is missing"),
        ({"method": "\x1b[2J"}, "not one of"),
        ({"machines": 3}, "not 10/9"),
        ({"machines": 10**30}, "from 2 to 10"),
        ({"max_jobs": 5}, "more than 'max_jobs'"),
        ({"max_jobs": 7}, "do not belong"),
        ({"max_jobs": True}, "neither null nor"),
        ({"jobs": [2, 2, 3, 3, 3, 5]}, "not sorted"),
        ({"jobs": [5, 3, 3, 3, 2, 0]}, "whole numbers from 1"),
        ({"optimal_plan": [0, 1, 1, 1, 0]}, "differ in length"),
        ({"optimal_plan": [0, 1, 1, 1, 0, 2]}, "from 0 to 1"),
        ({"cases": None}, "'cases' is missing"),
    ],
)
def test_a_changed_claim_is_rejected(proof, rejected, change, fault):
    assert fault in rejected(proof | change)


def test_a_proof_for_few_jobs_does_not_pass_for_any_number(rejected):
    few = prove("lpt-rev", 2, 6, 1, None, None).proof
    assert verify(few).claim.max_jobs == 6
    assert "n=7 j=1 k=1 is missing" in rejected(few | {"max_jobs": None})


def test_only_the_proof_of_a_tight_ratio_may_be_large(cli, monkeypatch):
    monkeypatch.setattr(proof_file, "MAX_BYTES", 100)
    cli("prove", "-m", 2, "-o", "paper.json")
    assert "at most 100 bytes" in cli("prove", "--verify", "paper.json", status=2).stderr
    cli("prove", "--method", "lpt", "-m", 2, "-o", "proof.json")
    cli("prove", "--verify", "proof.json")
    monkeypatch.setattr(proof_file, "MAX_TIGHT_RATIO_BYTES", 500)
    assert "at most 500 bytes" in cli("prove", "--verify", "proof.json", status=2).stderr


def test_a_later_format_is_bad_input(cli):
    Path("proof.json").write_text(json.dumps(SAVED | {"format_version": 2}))
    assert "the file has 2" in cli("prove", "--verify", "proof.json", status=2).stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--method lpt", "needs -m"),
        ("--method multifit -m 2", "not one of"),
        ("--method lpt -m 11", "-m must be at most 10"),
        ("--method lpt -m 2 --max-jobs 0", "--max-jobs must be at least 1"),
        ("--method lpt -m 2 --threads 0", "--threads must be at least 1"),
        ("--method lpt -m 2 -o nowhere/proof.json", "folder does not exist"),
        ("--method lpt -m 2 -o same --checkpoint ./same", "both name it"),
        ("--max-jobs 5", "--max-jobs needs --method"),
        ("--verify - --method lpt", "nor --method"),
    ],
)
def test_bad_usage(cli, flags, message):
    assert message in cli("prove", *flags.split(), status=2).stderr
