"""From a file to its jobs, in three steps that `load` runs in turn.

1. `source` opens the file and decodes it.
2. One of the `formats` turns it into a `Table` of text, with the parsers in `syntax`.
3. `tables` finds the names and the durations in that table, in the same way for all formats.

Whatever is chosen among alternatives is said in a note. Real doubt is an error that names the
option that settles it.
"""
