"""The shapes that jobs have in JSON, and files of test timings."""

import json

import pytest

import makespan
from makespan import InputError


@pytest.mark.parametrize(
    "text",
    [
        '{"a": 1.234, "b": 2}',
        '{"a": "1.234", "b": " 2"}',
        '[["a", 1.234], ["b", 2]]',
        '[{"a": 1.234}, {"b": 2}]',
        '[{"name": "a", "tags": [1], "seconds": 1.234}, {"Seconds": 2, "name": "b"}]',
        '{"a": {"duration": 1.234, "owner": "x"}, "b": {"duration": 2, "owner": "y"}}',
        '{"name": ["a", "b"], "duration": [1.234, 2]}',
        '{"name": {"0": "a", "1": "b"}, "duration": {"0": 1.234, "1": 2}}',
        '{"machines": 2, "jobs": [{"id": "a", "cost": 1.234}, {"id": "b", "cost": 2}]}',
        '{"machines": 2, "jobs": {"a": 1.234, "b": 2}}',
        '{"name": "a", "duration": 1.234}\r\n\r\n{"name": "b", "duration": 2}\r\n',
    ],
)
def test_the_shapes_of_json(read, text):
    assert read(text) == read(text.encode("utf-16")) == (["a", "b"], [1.234, 2])


@pytest.mark.parametrize("heading", ["duration", "seconds"])
def test_a_data_frame_with_ids_is_not_taken_for_one_job(read, heading):
    frame = {"id": {"0": "a", "1": "b"}, heading: {"0": 1, "1": 2}}
    assert read(json.dumps(frame)) == (["a", "b"], [1, 2])
    frame[heading]["1"] = None
    with pytest.raises(InputError, match=r"item 2.*an empty cell"):
        read(json.dumps(frame))


def test_json_loses_no_job(read):
    assert read("[3, 3, 2]") == read("3\n3\n2", "jobs.jsonl") == (None, [3, 3, 2])
    assert read('{"a": 1, "a": 2}') == (["a", "a"], [1, 2])
    assert read('{"jobs": 1, "machines": 2, "total": 3}')[1] == [1, 2, 3]
    assert read('{"name": "a", "duration": 1}') == (["a"], [1])
    assert read('{"task": "a", "seconds": 1}') == (["a"], [1])
    assert read('{"id": 7, "duration": 1}') == (["7"], [1])
    assert read('[\n {"name": "a", "time": 1}\n]', "jobs.jsonl") == (["a"], [1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"a": 1,\n"b": true\n}', r"line 3 \(item 2\), column 'duration': 'true'"),
        ('{"x": "]", "jobs": [\n{"time": 1},\n{"n": "a"}]}', r"line 3 \(item 2\).*an empty cell"),
        ('{"a": 1, "b": [2]}', r"item 2.*'\[2\]' is not a duration"),
        ("[1,\nNaN]", "line 2.*'NaN'"),
        ("[1,\n2,\n", "line 3, column 1: not valid JSON"),
        ('{"time": 1}\n{"time": }\n', "line 2, column 10: not valid JSON"),
        ('[{"time": 1}, 2]', "item 2.*not like the first"),
        ('[{"time": 1, "time": 2}]', "the key 'time' twice"),
        ('{"format_version": 99, "jobs": []}', "format_version 99.*upgrade"),
    ],
)
def test_bad_json(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        '{"t.py::a[1, 2]": 1.5, "t.py::b": 0}',
        '[["t.py::a[1, 2]", 1.5], ["t.py::b", 0]]',
        '<?xml version="1.0"?><testsuite><testcase classname="t.py" name="a[1, 2]" time="1.5"/>'
        '<testcase classname="t.py" name="b"/></testsuite>',
    ],
)
def test_timings_of_tests_are_in_seconds(save, text):
    problem = makespan.read(save(text, ".test_durations"))
    assert problem.names == ("t.py::a[1, 2]", "t.py::b")
    assert (problem.durations.tolist(), problem.unit) == ([1.5, 0], "seconds")


@pytest.mark.parametrize("name", ["hypha.json", "sbi.json"])
def test_real_timings(shared, run, name):
    path = shared / "durations" / name
    problem = makespan.read(path)
    assert dict(zip(problem.names, problem.durations, strict=True)) == json.loads(path.read_text())
    run(["solve", str(path), "-m", "16", "-o", "plan.json"])
    assert "is confirmed" in run(["check", "plan.json", str(path)]).stdout
