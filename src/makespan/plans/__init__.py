"""Plans as files: saving, loading, replaying and checking them.

- `plan` has a plan as the writers and charts take it.
- `saving` writes one, by `json_writer` or `csv_writer`.
- `saved` reads back what a file records, and believes none of it.
- `replay` works out its sums and a bound afresh, and `loading` adds what can be confirmed.
- `checking` hands it to the checker.

Nothing here prints. A function that has something to remark takes a `Note` to call.
"""
