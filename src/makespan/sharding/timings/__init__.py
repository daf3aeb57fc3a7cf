"""Reads and writes how long tests took.

`stored` is the plugin's timings file. `reports` are the reports of any test runner, which
`report_files` finds on disk.
"""
