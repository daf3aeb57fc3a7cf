"""Checks a proof of a tight ratio in exact integers, with no solver and none of the prover.

Start at `proof`. It reads the claim (`header`), checks that an instance is as bad as claimed
(`instance`), and checks that no instance is worse (`steps`). A step reasons about the `decisions`
that a worse instance would lead to, and the `inequalities` that would follow from them.
"""
