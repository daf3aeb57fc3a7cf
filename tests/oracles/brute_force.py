"""The optimum of a small instance without rules, by code that shares nothing with the product."""


def optimum(durations, machines):
    """Places each job on every machine in turn, and keeps every distinct set of loads.

    The machines are alike, so loads are kept sorted, and equal loads are tried only once.
    """
    machines = min(machines, len(durations) + 1)  # any further ones stay empty
    states = {(0,) * machines}
    for duration in sorted(durations, reverse=True):
        next_states = set()
        for loads in states:
            for load in set(loads):
                grown = list(loads)
                grown[loads.index(load)] = load + duration
                next_states.add(tuple(sorted(grown)))
        states = next_states
    return min(max(loads) for loads in states)


def loads_of(durations, assignment, machines):
    """The load of each machine, for a plan that must give every job a machine that exists."""
    loads = [0] * machines
    for duration, machine in zip(durations, assignment, strict=True):
        assert 0 <= machine < machines
        loads[machine] += duration
    return loads
