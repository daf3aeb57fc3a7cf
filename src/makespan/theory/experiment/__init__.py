"""The paper's experiment (section 4): SLACK against LPT and COMBINE on 780 instances.

This is `makespan reproduce`. `samples` gets the instances, and `results` runs the methods on them.
`report` and `plot` show the outcome beside the paper's own figures, which are in `published`.
"""
