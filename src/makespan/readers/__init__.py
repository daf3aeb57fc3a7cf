"""Each reader turns one format into a `Table` of text; `load` finds the jobs in that table."""
