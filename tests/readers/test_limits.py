"""A file that is past a limit is refused, with a message that names the limit."""

import io
import json
import zipfile

import pytest

import makespan
from makespan.readers import limits


@pytest.mark.parametrize(
    ("limit", "value", "content", "message"),
    [
        ("MAX_BYTES", 10, "1\n" * 6, "10 bytes"),
        ("MAX_ROWS", 5, "1\n" * 6, "5 rows"),
        ("MAX_ROWS", 5, str([1] * 6), "5 rows"),
        ("MAX_COLUMNS", 3, "a,1,x,y\n", "3 columns"),
        ("MAX_CELLS", 5, "a,1\nb,2\nc,3\n", "5 cells"),
        (None, None, "name,time\n" + "a" * 200_000 + ",1\n", "131,072 characters"),
        (None, None, json.dumps({"a" * 200_000: 1}), "131,072 characters"),
        (None, None, "[" * 65 + "]" * 65, "64 levels"),
        (None, None, "[" * 100_000, "64 levels"),
    ],
    ids=range(9),
)
def test_limits(read, monkeypatch, limit, value, content, message):
    if limit:
        monkeypatch.setattr(limits, limit, value)
    with pytest.raises(makespan.InputError, match=f"past the limit of {message}"):
        read(content)


def test_a_workbook_is_measured_before_it_is_unpacked(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.filelist[0].file_size = limits.MAX_UNPACKED_BYTES + 1
    with pytest.raises(makespan.InputError, match="bytes in an unpacked workbook"):
        read(file.getvalue())


def test_json_may_be_as_deep_as_the_limit(read):
    text = '[{"name": "[[", "time": 1, "more": ' + "[" * 62 + "]" * 62 + "}]"
    assert read(text) == (["[["], [1])
