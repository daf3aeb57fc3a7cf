import pytest

from makespan import InputError
from makespan.readers.syntax.junit import JUnitCase, read_cases

REPORT = """<?xml version="1.0" encoding="{}"?>
<testsuites><testsuite name="outer" time="99"><testsuite name="inner">
<testcase classname="pkg.test_a.TestB" name="test_c[é &amp; ::]" time=" 1.250 "/>
</testsuite>
<testcase classname="" name="pkg.test_broken"><system-out>&lt;testcase/&gt;</system-out></testcase>
</testsuite></testsuites>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1", "windows-1252"])
def test_cases_of_nested_suites_are_read_in_the_declared_encoding(encoding):
    assert read_cases(REPORT.format(encoding).encode(encoding)) == [
        JUnitCase("pkg.test_a.TestB::test_c[é & ::]", "1.250", 3),
        JUnitCase("pkg.test_broken", "", 5),
    ]


def test_an_external_document_type_is_not_loaded(tmp_path):
    definition = tmp_path / "junit.dtd"
    definition.write_text('<!ATTLIST testcase time CDATA "7">')
    report = f'<!DOCTYPE x SYSTEM "{definition}"><testsuite><testcase name="a"/></testsuite>'
    assert read_cases(report) == [JUnitCase("a", "", 1)]


@pytest.mark.parametrize(
    ("report", "cause"),
    [
        (b'<!DOCTYPE testsuite [<!ENTITY a "aa">]><testsuite>&a;</testsuite>', "DOCTYPE"),
        (b'<!DOCTYPE testsuite [<!ENTITY a SYSTEM "a.txt">]><testsuite/>', "DOCTYPE"),
        (b"<coverage/>", "the root is 'coverage'"),
        (b'<testsuite>\n<testcase name="a"', "not valid XML.*line 2"),
        (b'<?xml version="1.0" encoding="nonsense"?><testsuite/>', "not valid XML.*nonsense"),
        (b"", "not valid XML"),
    ],
)
def test_bad_reports_are_refused(report, cause):
    with pytest.raises(InputError, match=cause):
        read_cases(report)
