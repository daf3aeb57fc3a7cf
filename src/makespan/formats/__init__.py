"""Files in and out. Importing this package imports none of its readers or writers."""
