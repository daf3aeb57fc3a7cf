"""A *record* is the file in which one shard says what was planned, and what it ran.

`record` has its contents and `files` its JSON. `previous` reads an earlier plan from one.
`checking` checks the records of one run against each other, and `reported` against the test
runner's reports.
"""
