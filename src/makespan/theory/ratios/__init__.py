"""Tight ratios: the exact worst case of LPT, LPT-REV or SLACK on a given number of machines.

This is `tight_ratio` and `makespan prove --method`. The ratios are found by a search, and a proof
covers everything from the heuristic's decisions to the ratio. For the fixed linear programs that
the paper prints, see `paper_programs`.

    methods      describes each heuristic as cases that are linear in the durations
    job_limit    proves that instances of a few jobs are enough
    prover/      finds the ratio, and writes a proof that no case holds a worse instance
    verifier/    checks that proof
    api          runs the prover, and returns only what the verifier accepts
    report       words the result

A result rests on `methods`, `job_limit` and `verifier` alone. Nothing in `prover` is trusted.
"""
