"""Verifies a saved plan. Nothing here uses the solver's code, its scaling or its kernels."""
