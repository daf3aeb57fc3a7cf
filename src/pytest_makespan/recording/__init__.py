"""Times tests and their fixtures while they run, and stores the timings."""
