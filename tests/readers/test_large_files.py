"""Files that are read in blocks and batches, and the limits that are checked before parsing."""

import io
import json
import random
import zipfile

import openpyxl
import pytest

from makespan import InputError
from makespan.readers import limits, source
from makespan.readers.formats import json_plans
from makespan.readers.load import RepeatedKeyError, load
from makespan.readers.options import Options
from makespan.readers.packed import PackedColumn


@pytest.mark.parametrize("layout", [None, {}, {"indent": 2, "sort_keys": True}])
@pytest.mark.parametrize("flags", ["", "--group-column group"])
def test_a_plan_in_batches_equals_the_plan_parsed_whole(run, save, monkeypatch, layout, flags):
    monkeypatch.setattr(json_plans, "_BATCH", 150)
    generator = random.Random(1)
    pieces = ["a", "é", '}, {"name":', "\\", "\0", "\n", "]", "::"]
    jobs = [
        {"name": "".join(generator.choices(pieces, k=2)), "time": n / 7, "group": "x" * (n > 70)}
        for n in range(80)
    ]
    text = run(f"solve - -m 3 --method auto --format json {flags}", input=json.dumps(jobs)).stdout
    plan = json.loads(text)
    table = load(save(text if layout is None else json.dumps(plan, **layout)), Options()).table
    assert set(table.headings) == {key for job in plan["jobs"] for key in job}
    for key, cells in zip(table.headings, table.columns, strict=True):
        assert list(cells) == [str(job.get(key, "")) for job in plan["jobs"]]
    assert table.saved.fields == {key: value for key, value in plan.items() if key != "jobs"}


@pytest.mark.parametrize("key", ["makespan", "jobs", "max_jobs", "machine", "name"])
@pytest.mark.parametrize("colon", [":", " :"])
def test_a_plan_with_a_repeated_key_is_refused(run, read, key, colon):
    text = run("solve - -m 2 --max-jobs 2 --format json", input="3 4 5").stdout
    with pytest.raises(RepeatedKeyError, match=f"the key '{key}' twice"):
        read(text.replace(f'"{key}":', f'"{key}"{colon} 1, "{key}":', 1))


def test_a_packed_column_behaves_as_a_list():
    generator, cells, column = random.Random(0), [], PackedColumn()
    for _ in range(12):
        block = generator.choices(["", "a", "b c", "\0"], [5, 5, 5, 1], k=generator.randint(0, 4))
        cells += block
        column.extend(block)
    for start in range(-3, len(cells)):
        assert column[start] == cells[start]
        for stop in range(len(cells) + 2):
            assert list(column[start:stop]) == cells[start:stop]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_character_may_straddle_two_blocks(read, monkeypatch, encoding):
    monkeypatch.setattr(source, "_BLOCK", 7)
    names = [f"{'x' * n}é€" for n in range(9)]
    assert read("".join(f"{name},5\n" for name in names).encode(encoding))[0] == names


@pytest.mark.parametrize(
    ("start", "repeated", "end", "limit"),
    [
        ("", "a", "", "characters in a cell"),
        ("name,time\n", "a,", "", "columns"),
        ("4\ta\n5\t", "a b", "", "characters in a cell"),
        ("", "1 ", "", "rows"),
        ("[", "1,", "1]", "rows"),
        ("[[", "1,", "1]]", "columns"),
        ('{"', "a ", '": 1}', "characters in a cell"),
    ],
)
def test_a_long_line_names_its_limit(read, monkeypatch, start, repeated, end, limit):
    monkeypatch.setattr(limits, "MAX_ROWS", 100_000)
    monkeypatch.setattr(limits, "MAX_UNBROKEN_TEXT", 200_000)
    with pytest.raises(InputError, match=f"past the limit of [0-9,]+ {limit}"):
        read(start + repeated * 300_000 + end)


@pytest.mark.parametrize(
    ("rows", "limit"),
    [
        (b"<row>" + b"<c/>" * 50_000 + b"</row>", "columns"),
        (b'<row r="2000000"/>', "rows in a sheet"),
        (b'<row r="99999"><c r="XFD99999"/></row>', "cells"),
        (b"<row><c><v>" + b"1" * 2_000_000 + b"</v></c></row>", "characters in a cell"),
    ],
    ids=range(4),
)
def test_a_workbook_is_refused_before_it_is_opened(read, monkeypatch, rows, limit):
    plain, padded = io.BytesIO(), io.BytesIO()
    book = openpyxl.Workbook()
    book.active.append(["a", 1])
    book.save(plain)
    with zipfile.ZipFile(plain) as parts, zipfile.ZipFile(padded, "w") as copy:
        for name in parts.namelist():
            copy.writestr(name, parts.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    monkeypatch.setattr(openpyxl, "load_workbook", None)
    with pytest.raises(InputError, match=f"past the limit of [0-9,]+ {limit}"):
        read(padded.getvalue())
