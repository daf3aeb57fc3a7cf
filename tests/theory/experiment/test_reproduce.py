import math
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest

import shared_data
from makespan.theory.experiment import results, samples
from makespan.theory.experiment.published import PUBLISHED

# With 5 machines. LPT, COMBINE, SLACK and the optimum: 19, 15, 17 and 15; then 2 for all.
GRAHAM = [9, 9, 8, 8, 7, 7, 6, 6, 5, 5, 5]
EQUAL = [1] * 10


def save(name, jobs, machines=5):
    Path("set").mkdir(exist_ok=True)
    Path("set", name).write_text(f"{machines}\r\n{len(jobs)}\r\n{' '.join(map(str, jobs))} \r\n")


def squeezed(result):
    return re.sub(" +", " ", result.stdout)


def test_the_papers_rows_add_up_to_its_totals():
    totals = [list(map(sum, zip(*table.values(), strict=True))) for table in PUBLISHED.values()]
    assert totals == [[513, 224, 43], [453, 208, 119]]


def test_generated_instances_fill_the_papers_rows():
    first = samples.generated(0).samples
    assert Counter(sample.row for sample in first) == {
        row: sum(score) for row, score in PUBLISHED["lpt"].items()
    }
    assert (
        len({sample.durations.tobytes() for sample in first + samples.generated(1).samples}) == 1560
    )


def test_the_originals(cli, shared):
    folder = shared / "instances" / "frangioni"
    printed = squeezed(cli("reproduce", "--instances", folder, "--time-limit", 0))
    assert "SLACK against LPT: 513 wins, 225 draws, 42 losses" in printed
    assert "SLACK against COMBINE: 454 wins, 208 draws, 118 losses" in printed
    assert "SLACK against converged COMBINE: 302 wins, 239 draws, 239 losses" in printed
    assert "non-uniform 1-100 5 50 32 16 2 31/16/3 * wins +1, losses -1\n" in printed
    assert "non-uniform 1-100 10 40 32 8 0 32/8/0\n" in printed


def test_the_optima_are_the_published_ones(shared, tmp_path):
    entries = [e for e in shared_data.entries("frangioni") if e.name.endswith("0050_10_0.txt")]
    assert len(entries) == 6
    for entry in entries:
        shutil.copy(entry.path, tmp_path)
    found = results.run(samples.originals(tmp_path).samples, math.inf, lambda: None)
    assert [(r.lower, r.upper) for r in found] == [(e.optimum,) * 2 for e in sorted(entries)]


def test_without_files_it_says_what_it_used_and_what_is_unproven(cli):
    printed = cli("reproduce", "--time-limit", 0).stdout
    assert printed.startswith("780 generated instances")
    assert re.search(r"optimum of \d+ instances is not proven", printed)


def test_a_part_of_the_set(cli):
    save("U_1_0011_05_0.txt", GRAHAM)
    save("U_1_0010_05_1.txt", EQUAL)
    save("README", [])
    result = cli("reproduce", "--instances", "set")
    printed = squeezed(result)
    assert "uniform 1-100 5 2 1 1 0 12/37/1 (the paper has 50 instances)" in printed
    assert "SLACK against COMBINE: 0 wins, 1 draws, 1 losses" in printed
    assert "\nlpt 1 of 2 13.333%\n" in printed
    assert "\ncombine 2 of 2 0.000%\n" in printed
    assert "Every optimum is proven" in printed
    assert "skipped 1 file" in result.stderr


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("b.PDF", b"%PDF")])
def test_the_plot(cli, name, start):
    save("NU_3_0011_05_0.txt", GRAHAM)
    Path("set").rename("$\\set{$")
    cli("reproduce", "--instances", "$\\set{$", "--plot", name)
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "jobs", "flags", "message"),
    [
        ("jobs.txt", EQUAL, "", "no file with a name like"),
        ("U_1_0050_05_0.txt", EQUAL, "", "should hold 50 jobs for 5 machines"),
        ("U_1_0010_10_0.txt", EQUAL, "", "holds 10 for 5"),
        ("U_1_0010_05_0.txt", [101] * 10, "", "from 1 to 100"),
        ("U_1_0010_05_0.txt", ["x"] * 10, "", "U_1_0010_05_0.txt"),
        ("U_1_0010_05_0.txt", EQUAL, "--plot a.gif", "must end in"),
        ("U_1_0010_05_0.txt", EQUAL, "--time-limit nan", "--time-limit must be"),
        ("U_1_0010_05_0.txt", EQUAL, "--instances absent", "cannot read 'absent'"),
    ],
)
def test_bad_input(cli, name, jobs, flags, message):
    save(name, jobs)
    assert message in cli("reproduce", "--instances", "set", *flags.split(), status=2).stderr
