"""Finds a tight ratio and writes its proof, which the verifier then has to accept.

`search` goes through the cases, and `instances` makes the most of each counterexample that it
meets. `draft` holds the proof so far, and `checkpoint` keeps a copy of that in a file.
"""
