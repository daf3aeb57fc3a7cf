"""The optimum of a small instance, by code that shares nothing with the product."""


def optimum(durations, machines):
    """Keeps every distinct multiset of loads, job by job."""
    states = {(0,) * min(machines, len(durations) + 1)}
    for duration in sorted(durations, reverse=True):
        states = {
            tuple(sorted((*loads[:i], load + duration, *loads[i + 1 :])))
            for loads in states
            for i, load in enumerate(loads)
            if i == 0 or load != loads[i - 1]
        }
    return min(loads[-1] for loads in states)


def loads_of(durations, assignment, machines):
    loads = [0] * machines
    for duration, machine in zip(durations, assignment, strict=True):
        assert 0 <= machine < machines
        loads[machine] += duration
    return loads
