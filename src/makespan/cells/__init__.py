"""Numbers, times and sizes as text, in and out."""
