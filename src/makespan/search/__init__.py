"""Improvement and exact search: the portfolio behind `auto` and `exact`."""
