"""Reports that real runners wrote, of one small suite in three languages.

`db` has a hook of 1.2 s and two quick tests. Each folder holds the reports of three shards, run by
the recipes of the guide to shards, and each file an unsharded run. Only the checkout's path and the
host's name were changed. The runners were Jest 30.5 with jest-junit 17, Vitest 4.1, Go 1.26 with
gotestsum 1.8, and RSpec 3.12 with rspec_junit_formatter 0.4.
"""

from pathlib import Path

import pytest

REPORTS = Path(__file__).parent / "reports"
FILES = ["db/index", "pay", "cart/cart", "gift card", "pages/[id]", "cart/index", "cart/pay"]
JS = [f"src/{file}.test.js" for file in FILES]
RUBY = [f"spec/{file.replace('[id]', 'id')}_spec.rb" for file in FILES]
GO = [f"example.com/shop{path}" for path in ("/db", "/pay", "/cart", "/gift", "", "/cart/pay")]


@pytest.mark.parametrize(
    ("report", "names", "seconds"),
    [
        ("jest", JS, [1.47, 0.94, 0.6, 0.45, 0.25, 0.21, 0.13]),
        ("jest.xml", JS, [1.55, 0.85, 0.69, 0.46, 0.3, 0.31, 0.22]),
        ("vitest", JS, [1.34, 0.77, 0.55, 0.33, 0.18, 0.11, 0.1]),
        ("vitest.json", JS, [0.05, 0.71, 0.51, 0.32, 0.16, 0.1, 0.06]),  # it leaves out the hook
        ("go", [*GO, "example.com/shop/money"], [1.29, 0.74, 0.55, 0.32, 0.15, 0.07, 0]),
        ("gotestsum.xml", [*GO, "example.com/shop/money"], [1.27, 0.72, 0.53, 0.32, 0.19, 0.1, 0]),
        ("go", ["./db", "./pay", "./cart", "./cart/pay"], [1.29, 0.74, 0.55, 0.07]),
        ("rspec", RUBY, [0.04, 0.82, 0.51, 0.31, 0.15, 0.1, 0.16]),  # without the hook
        ("rspec.xml", RUBY, [0.26, 1.1, 0.77, 0.52, 0.25, 0.2, 0.39]),  # hook shared out
        ("rspec", ["./spec/pay_spec.rb[1:1]", "spec/pay_spec.rb[1:2]"], [0.4, 0.3]),
    ],
)
def test_each_name_gets_the_time_in_the_report(shards, report, names, seconds):
    assert shards.seconds(names, REPORTS / report) == pytest.approx(seconds, abs=0.011)
    assert f"{len(names)} of {len(names)} names matched" in shards.said


def test_go_tests_by_their_own_names_pay_for_their_packages_hook(shards):
    names = [
        f"example.com/shop/{package}::TestCase{n}" for package in ("db", "pay") for n in (0, 1)
    ]
    assert sorted(shards.split(names, 2, f"--timings={REPORTS / 'go'}")) == [names[:2], names[2:]]
    assert sorted(shards.predicted) == [0.74, 1.29]


def test_a_report_that_names_no_files_is_warned_of(shards):
    shards.split(JS, 3, f"--timings={REPORTS / 'jest-without-files.xml'}")
    assert "Warning: only 0 of 7 names matched a timing, so the split is by count" in shards.said


@pytest.mark.parametrize(
    ("folder", "names"),
    [("jest", JS), ("vitest", JS), ("rspec", RUBY), ("go", [*GO, "example.com/shop/money"])],
)
def test_the_reports_show_whether_every_name_ran(shards, folder, names):
    shards.run("1/1", "-o", "record.json", names=names)
    reports = [f"--timings={path}" for path in sorted((REPORTS / folder).iterdir())]
    shards.check("record.json", *reports)
    assert "no report shows" in shards.check("record.json", *reports[1:], status=1)
