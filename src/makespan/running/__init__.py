"""Runs a plan: decides what each free machine does next, and has it done."""
