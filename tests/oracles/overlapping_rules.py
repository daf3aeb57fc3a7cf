"""Brute force for groups that overlap, repeat a job or are empty, with fractions as numbers."""

import random
from fractions import Fraction
from itertools import combinations, product


def random_groups(rng, jobs):
    return [rng.choices(range(jobs), k=rng.randint(0, 3)) for _ in range(rng.randint(0, 3))]


def random_case(seed):
    rng = random.Random(seed)
    jobs, machines = rng.randint(1, 5), rng.randint(1, 3)
    denominators = rng.choice([[1], [1, 3, 7]])

    def numbers(count, least=0):
        drawn = [Fraction(rng.randint(least, 9), rng.choice(denominators)) for _ in range(count)]
        return [int(number) if number.denominator == 1 else number for number in drawn]

    rules = {
        "together": random_groups(rng, jobs),
        "apart": random_groups(rng, jobs),
        "setups": [(numbers(1)[0], group) for group in random_groups(rng, jobs)],
    }
    rules = {key: rule for key, rule in rules.items() if rng.random() < 0.7}
    others = [
        {"initial_loads": numbers(machines)},
        {"speeds": numbers(machines, least=1)},
        {"resources": {"memory": (numbers(jobs), sum(numbers(3)))}},
        {"pinned": {rng.randrange(jobs): rng.randrange(machines)}},
        {
            "previous": {job: rng.randrange(machines) for job in range(jobs)},
            "move_costs": numbers(jobs),
            "max_moves": numbers(1)[0],
        },
    ]
    for rule in others:
        if rng.random() < 0.25:
            rules |= rule
    return numbers(jobs), machines, rules


def keeps_rules(plan, rules):
    kept = [plan[job] == pin for job, pin in rules.get("pinned", {}).items()]
    for group in rules.get("together", ()):
        kept += [plan[a] == plan[b] for a, b in combinations(group, 2)]
    for group in rules.get("apart", ()):
        kept += [plan[a] != plan[b] for a, b in combinations(set(group), 2)]
    for uses, capacity in rules.get("resources", {}).values():
        for machine in set(plan):
            kept.append(sum(uses[job] for job in jobs_on(plan, machine)) <= capacity)
    if "previous" in rules:
        moved = [job for job, home in rules["previous"].items() if plan[job] != home]
        kept.append(sum(rules["move_costs"][job] for job in moved) <= rules["max_moves"])
    return all(kept)


def jobs_on(plan, machine):
    return {job for job, own in enumerate(plan) if own == machine}


def makespan_of(plan, durations, machines, rules):
    times = []
    for machine in range(machines):
        jobs = jobs_on(plan, machine)
        work = Fraction(rules.get("initial_loads", [0] * machines)[machine])
        work += sum(durations[job] for job in jobs)
        work += sum(cost for cost, group in rules.get("setups", ()) if jobs & set(group))
        times.append(work / rules.get("speeds", [1] * machines)[machine])
    return max(times)


def valid_plans(durations, machines, rules):
    """The makespan of each."""
    plans = product(range(machines), repeat=len(durations))
    valid = [plan for plan in plans if keeps_rules(plan, rules)]
    return {plan: makespan_of(plan, durations, machines, rules) for plan in valid}
