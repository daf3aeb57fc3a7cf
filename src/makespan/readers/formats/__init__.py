"""One module for each file format. `makespan.readers.registry` says what each provides."""
