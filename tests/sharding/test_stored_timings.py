import pytest

from makespan import InputError
from makespan.sharding.timings.stored import read_timings

REPORT = """
<testsuite><testcase name="é" time="1.5"/><testcase name="twice" time="1"/>
<testcase name="twice" time="2"/><testcase name="quick" time="0.000"/><testcase name="untimed"/>
</testsuite>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ('{"é": 1.5, "b": 0}', {"é": 1.5, "b": 0}),
        ('\r\n[["é", 1.5], ["b", 2]]', {"é": 1.5, "b": 2}),
        (REPORT, {"é": 1.5, "twice": 3, "quick": 0.00025}),
    ],
)
def test_formats_are_told_by_their_content(tmp_path, text, seconds, encoding):
    (tmp_path / "times").write_text(text, encoding=encoding)
    assert read_timings(tmp_path / "times")[:2] == (seconds, text is REPORT)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n", "the file is empty"),
        pytest.param("[" * 100_000, "not valid JSON", id="deep"),
        ("[1, 2]", "expected a JSON mapping"),
        ('[["a", 1, 2]]', "expected a JSON mapping"),
        *(
            (f'{{"a": {value}}}', "'a' has .*, not a number of seconds")
            for value in ["-1", "NaN", "1e999", "9" * 400, "true", "null", '"1"', "[1]"]
        ),
        ('<testsuite>\n<testcase name="a" time="1,5"/></testsuite>', "line 2: '1,5' is not"),
    ],
)
def test_corrupt_files_are_named_with_the_cause(tmp_path, text, cause):
    (tmp_path / "times").write_text(text)
    with pytest.raises(InputError, match=f"times: {cause}"):
        read_timings(tmp_path / "times")


def test_surefire_groups_thousands(tmp_path):
    (tmp_path / "times").write_text('<testsuite><testcase name="a" time="1,234.567"/></testsuite>')
    assert read_timings(tmp_path / "times").seconds == {"a": 1234.567}
