import json
import subprocess
import sys
from fractions import Fraction
from itertools import filterfalse
from pathlib import Path

import pytest

from makespan.theory.paper_programs import closed_forms, programs

# As version 1 of the format has it. Every release must go on accepting this.
SAVED = {
    "program": "proposition-4",
    "parameters": {"m": 5, "k": 3},
    "value": "4/5",
    "primal": {"tc": "11/15", "t1": "4/5", "t2": "11/5", "pn": "4/15"}
    | {"sum_p": "4", "opt": "4/5", "sl": "0"},
    "dual": ["-1/5", "-1/5", "0", "-1/5", "-1/5", "4/5", "0"],
}


@pytest.fixture
def verify(cli):
    def verify(*entries, status):
        Path("proofs.json").write_text(json.dumps({"format_version": 1, "certificates": entries}))
        return cli("prove", "--verify", "proofs.json", status=status).stdout

    return verify


def test_by_default_it_covers_ten_machines_and_every_k(cli):
    printed = cli("prove", "-o", "proofs.json").stdout
    lines = [line.split() for line in printed.splitlines()]
    found = {(words[1], words[2]): words[3] for words in lines if words[:1] == ["proposition-4"]}
    assert found == {
        (f"m={m}", f"k={k}"): str(Fraction(k + 1, k) - Fraction(1, k * (m - 1)))
        for m in range(4, 11)
        for k in range(2, m - 1)
    }
    assert "Verified 121 certificates, and 86 closed forms" in printed
    assert "does not establish the prose" in printed
    assert cli("prove", "--verify", "proofs.json").stdout == printed


def test_a_hundred_machines(cli):
    assert "proposition-13 m=100 793/597" in " ".join(cli("prove", "-m", 100).stdout.split())


def test_verifying_needs_no_solver(cli):
    cli("prove", "-m", 3, "-o", "proofs.json")
    script = "import sys; sys.modules['highspy'] = None; from makespan.cli.main import main; main()"
    command = [sys.executable, "-c", script, "prove", "--verify", "proofs.json"]
    assert "Verified 10 certificates" in subprocess.check_output(command, text=True)


def test_a_saved_certificate_stays_valid_and_gaps_are_named(verify):
    assert "No certificate for 10 programs" in verify(SAVED, status=0)


@pytest.mark.parametrize(
    "is_removed",
    [lambda entry: entry["program"] == "later-jobs", lambda entry: entry["parameters"]["m"] == 3],
)
def test_strict_fails_if_a_program_or_a_whole_m_is_missing(cli, verify, is_removed):
    entries = []
    for m in (2, 3, 4):
        cli("prove", "-m", m, "-o", "proofs.json")
        entries += json.loads(Path("proofs.json").read_text())["certificates"]
    verify(*entries, status=0)
    cli("prove", "--verify", "proofs.json", "--strict")
    assert "No certificate for" in verify(*filterfalse(is_removed, entries), status=0)
    assert "FAILED" in cli("prove", "--verify", "proofs.json", "--strict", status=1).stdout


def test_copies_cannot_hide_that_a_machine_count_is_missing(cli, verify):
    cli("prove", "-m", 2, "-o", "proofs.json")
    printed = verify(*json.loads(Path("proofs.json").read_text())["certificates"] * 3, status=0)
    assert "Verified 2 certificates" in printed
    assert "They are for m = 2.\n" in printed


def test_a_false_value_cannot_hide_behind_a_repeated_key(cli):
    text = json.dumps({"format_version": 1, "certificates": [SAVED]})
    Path("proofs.json").write_text(text.replace('"value"', '"value": "1", "value"'))
    assert "'value' twice" in cli("prove", "--verify", "proofs.json", status=2).stderr


@pytest.mark.parametrize("change", [lambda x: -x, lambda x: x + Fraction(1, 10**20)])
def test_any_changed_sign_or_number_is_rejected(cli, verify, change):
    cli("prove", "-m", 4, "-o", "proofs.json")
    forgeries = []
    for entry in json.loads(Path("proofs.json").read_text())["certificates"]:
        forgeries.append(entry | {"value": str(change(Fraction(entry["value"])))})
        for i, text in enumerate(dual := entry["dual"]):
            if text != "0":
                forged = [*dual[:i], str(change(Fraction(text))), *dual[i + 1 :]]
                forgeries.append(entry | {"dual": forged})
    for name, text in SAVED["primal"].items():
        if text != "0":
            forgeries.append(
                SAVED | {"primal": SAVED["primal"] | {name: str(change(Fraction(text)))}}
            )
    assert f"FAILED: {len(forgeries)} of {len(forgeries) + 1}" in verify(
        SAVED, *forgeries, status=1
    )


@pytest.mark.parametrize(
    "change",
    [
        {"parameters": {"m": 6, "k": 3}},
        {"parameters": {"m": 5, "k": 4}},
        {"parameters": {"m": 10**30}},
        {"parameters": [5, 3]},
        {"program": "proposition-4-dual"},
        {"program": "\x1b[2J"},
        {"value": 0.8},
        {"value": "0"},
        {"value": "4/0"},
        {"value": "1e999999999"},
        {"primal": {}},
        {"primal": SAVED["primal"] | {"\x1b[2J": "0"}},
        {"dual": SAVED["dual"][:-1]},
        {"dual": None},
        {"value": "1", "constraints": [], "matrix": []},
    ],
)
def test_a_damaged_certificate_is_rejected(verify, change):
    printed = verify(SAVED | change, status=1)
    assert "FAILED: 1 of 1" in printed
    assert "\x1b" not in printed


def test_a_changed_coefficient_in_a_program_is_noticed(cli, verify, monkeypatch):
    original = programs.proposition_4
    monkeypatch.setattr(programs, "proposition_4", lambda m, k: original(m, k + 1))
    assert "constraint 2, 4 pn - t1 <= 0, fails" in verify(SAVED, status=1)
    assert "not the 5/4 that is claimed" in cli("prove", "-m", 5, status=1).stdout


@pytest.mark.parametrize(
    ("function", "entry", "m", "fault"),
    [
        ("proposition_12_dual", "lambda3", 5, "lambda3 is -1, and must be >= 0"),
        ("propositions_12_and_13", "p2", 3, "p2 is -1"),
        ("proposition_4", "opt", 4, "the primal solution has the value -1"),
    ],
)
def test_a_wrong_entry_in_a_closed_form_is_reported(cli, monkeypatch, function, entry, m, fault):
    original = getattr(closed_forms, function)
    monkeypatch.setattr(closed_forms, function, lambda **where: original(**where) | {entry: -1})
    assert f"in the paper's closed form, {fault}" in cli("prove", "-m", m, status=1).stdout


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not JSON"),
        (b"\xff\x00\x01", "not JSON"),
        pytest.param(b"[" * 100_000, "not JSON", id="deep"),
        (b"[]", "no certificates"),
        (b'{"format_version": 1, "certificates": []}', "no certificates"),
        (b'{"format_version": 2, "certificates": [1]}', "the file has 2"),
    ],
)
def test_a_file_that_holds_no_certificates_is_bad_input(cli, content, message):
    Path("proofs.json").write_bytes(content)
    assert message in cli("prove", "--verify", "proofs.json", status=2).stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-m 1", "at least 2"),
        ("-m 501", "at most 500"),
        ("-o nowhere/proofs.json", "folder does not exist"),
        ("--verify absent.json", "No such file"),
        ("--verify - -m 3", "neither -m nor -o"),
    ],
)
def test_bad_usage(cli, flags, message):
    assert message in cli("prove", *flags.split(), status=2).stderr
