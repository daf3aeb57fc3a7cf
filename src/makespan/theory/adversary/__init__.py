"""The search for instances on which a heuristic does worst: `worst_case`, `makespan worst-case`.

What it finds is a true instance, so the heuristic's worst case is at least that bad. Unlike
`ratios` it takes any heuristic, and it does not prove that nothing is worse.

    search     the interface: all small instances first, and then the local search
    local      the local search, which climbs and restarts
    moves      the random changes that it makes to an instance
    subject    runs the heuristic under study
    report     words the result
"""
