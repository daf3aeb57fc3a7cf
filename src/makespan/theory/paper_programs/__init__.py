"""The linear programs that the paper prints, each solved and checked in exact fractions.

This is `paper_program` and `makespan prove` without `--method`. It confirms the optimum of each
program, and not the prose that leads to it. For a heuristic's exact worst case, which a search
finds and proves from end to end, see `ratios`.

    programs, duals    the programs and their printed duals
    closed_forms       the solutions that the paper gives as formulas
    claims             which programs there are for each m, and the ratio that each should give
    verdicts           holds a certificate against its claim
    archive            saves certificates, and verifies saved ones
    report             words the verdicts
"""
