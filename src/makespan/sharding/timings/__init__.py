"""Reads and writes how long tests took.

`stored` is the plugin's timings file. `merging` lays fresh runs over it, and `history_entries`
spells the earlier ones. `reports` are the reports of any test runner, which `report_files` finds.
"""
