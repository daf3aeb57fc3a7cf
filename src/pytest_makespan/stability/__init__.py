"""Finds the tests whose ids may differ between processes. Start at `unstable_ids`."""
