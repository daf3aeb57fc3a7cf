"""The formats that jobs can be read from, one a module.

Each module has the two functions of `registry.Format`. It only turns a file into a `Table` of text.
"""

# Each name for --input-format, with its module. The first format that recognises a file reads it,
# so a tool's own format comes before the general one that it is a case of.
FORMATS = {
    "xlsx": "workbook",
    "run-log": "run_log",
    "go-test": "go_events",
    "jsonl": "json_lines",
    "jest": "jest",
    "playwright": "playwright",
    "rspec": "rspec",
    "json": "json_jobs",
    "junit": "junit_report",
    "pcmax": "pcmax",
    "frangioni": "frangioni",
    "bpplib": "bpplib",
    "ninja": "ninja",
    "ctest": "ctest",
    "pytest": "pytest_durations",
    "parallel-tests": "parallel_tests",
    "ls": "ls",
    "s3": "s3",
    "list": "plain_list",
    "du": "du",
    "wc": "du",
    "csv": "text_table",
    "tsv": "text_table",
}
