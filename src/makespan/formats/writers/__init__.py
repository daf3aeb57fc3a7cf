"""Each writer shows a `Plan` in one format."""
