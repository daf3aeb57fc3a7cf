"""Seeded random files: whole ones come back as written, and mangled ones fail cleanly."""

import csv
import io
import json
import random
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

import makespan
from tool_samples import SAMPLES


def delimited(separator, encoding, mark="."):
    def write(names, durations):
        text = io.StringIO()
        cells = (str(duration).replace(".", mark) for duration in durations)
        rows = [("name", "duration"), *zip(names, cells, strict=True)]
        csv.writer(text, delimiter=separator).writerows(rows)
        return text.getvalue().encode(encoding)

    return write


def xlsx(names, durations):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("name", "duration"), *zip(names, durations, strict=True)]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 1).data_type = "s"
    book.save(file)
    return file.getvalue()


def lines(form, start="", end="", quote=str):
    def write(names, durations):
        body = "".join(map(form.format, map(quote, names), durations))
        return (start.format(n=len(names)) + body + end.format(sum=sum(durations))).encode()

    return write


def attribute(name):
    return "".join(f"&#{ord(char)};" for char in name)


FORMATS = {
    "csv": delimited(",", "utf-8"),
    "tsv": delimited("\t", "utf-16"),
    "european": delimited(";", "cp1252", ","),
    "xlsx": xlsx,
    "pairs": lambda *columns: json.dumps(list(zip(*columns, strict=True))).encode(),
    "mapping": lambda *columns: json.dumps(dict(zip(*columns, strict=True))).encode(),
    "jsonl": lines('{{"name": {}, "time": {}}}\n', quote=json.dumps),
    "junit": lines('<testcase name="{}" time="{}"/>\n', "<testsuite>", "</testsuite>", attribute),
    "du": lines("{1}\t{0}\n"),
    "wc": lines("{1:>8} {0}\n", end="{sum:>8} total\n"),
    "list": lines("{1}\n"),
    "pcmax": lines("{1} ", "p p_cmax {n} 3\n", "0\n"),
    "frangioni": lines(" {1} ", "3\r\n{n}\r\n"),
}
WHOLE, NAMELESS = ("du", "wc", "pcmax", "frangioni"), ("list", "pcmax", "frangioni")


def random_jobs(generator, form):
    letters = "abé0123 ,;|\"'=+-@#[]{}$<&\\" + ("" if form in WHOLE else "\n\t")
    count = generator.randint(2, 12)
    names = ["".join(generator.choices(letters, k=5)).strip() + f"x{n}" for n in range(count)]
    durations = [generator.randint(0, 99_999) for _ in names]
    if form not in WHOLE and generator.random() < 0.5:
        durations = [duration / 100 for duration in durations]
    return names, durations


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_round_trips_through_every_plan(read, run, form):
    generator = random.Random(form)
    for _ in range(15):
        names, durations = random_jobs(generator, form)
        content = FORMATS[form](names, durations)
        assert read(content) == (None if form in NAMELESS else names, durations)
        if form in NAMELESS:
            names = [str(job + 1) for job in range(len(names))]
        plan = generator.choice(["plan.json", "plan.csv", "plan.tsv"])
        run(f"solve jobs -m 3 --method lpt -o {plan}")
        run(f"check {plan} jobs")
        assert read(Path(plan).read_bytes()) == (names, durations)


def mangled(generator, content):
    pieces = [*(bytes([byte]) for byte in b'\0\xff\r\n\t ",;:.-[]{}09e'), b"null", b"9" * 30, b""]
    content = bytearray(content)
    for _ in range(generator.randint(1, 4)):
        at = generator.randrange(len(content) + 1)
        piece = generator.choice([*pieces, content[generator.randint(0, at) : at]])
        content[at : at + generator.choice([0, 0, 1, 1, 5, 50, 10_000])] = piece
    return bytes(content)


@pytest.mark.parametrize("form", FORMATS)
def test_a_mangled_file_gives_a_plan_or_an_input_error(save, form):
    generator = random.Random(form)
    content, solved = FORMATS[form](*random_jobs(generator, form)), 0
    for attempt in range(200):
        with suppress(makespan.InputError):
            problem = makespan.read(save(mangled(generator, content) if attempt else content))
            plan = makespan.solve(problem.durations, 2, names=problem.names, method="lpt")
            assert len(plan.assignment) == len(problem.durations)
            solved += 1
    assert 0 < solved < 200


@pytest.mark.parametrize("form", SAMPLES)
def test_a_mangled_report_gives_jobs_or_an_input_error(save, form):
    generator, read = random.Random(form), 0
    for _ in range(150):
        with suppress(makespan.InputError):
            problem = makespan.read(save(mangled(generator, SAMPLES[form][0].encode())))
            assert (problem.durations >= 0).all()
            read += 1
    assert 0 < read < 150


@pytest.mark.parametrize("form", ["json", "csv"])
def test_a_mangled_plan_gives_no_traceback(run, form):
    generator = random.Random(form)
    flags = "--initial-loads 1,2.5 --max-jobs 3 --pin-column pin --group-column set"
    plan = run(f"solve - {flags} --format {form}", input="job,time,pin,set\na,1,1,\nb,2,,x\nc,3,,x")
    for _ in range(150):
        for line in ("check -", "solve -", "solve - --only 1"):
            run(line, status=None, input=mangled(generator, plan.stdout_bytes))
