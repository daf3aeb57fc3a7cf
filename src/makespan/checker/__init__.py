"""Verifies a plan and what it claims, in exact integer arithmetic.

The checker is a second opinion on the solver, so it imports nothing from the rest of the package.

- `instance` holds the problem and a solution to it, and is the one place that adds up loads.
  `building` makes an instance from a plan's rules, and `fixed_point` makes its numbers integers.
  `amounts`, `groups` and `arrays` have the data that several rules share.
- `rules` has a file for each rule. A rule applies to the plan and to every counterexample.
- `claims` verifies the loads, makespan, gap, moves and times that a plan states.
- `jobs` compares a plan with the file that it was made from.
- `bounds` confirms or refutes a lower bound, by `arithmetic` or by `search`, which both answer the
  question of `packing`.
- `certificate` checks the proof that a plan brings along. It stands alone, without even NumPy.

Machines count from 0 here, and from 1 in messages.
"""
