"""Random mixtures of all rules against brute force: through the checker and the command."""

import csv
import json
import random
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from makespan.checker.arithmetic import fit_by_arithmetic
from makespan.checker.bounds import judge_machine_bound, judge_makespan_bound
from makespan.checker.building import instance_of
from makespan.checker.instance import Allocation
from makespan.checker.packing import Answer
from makespan.checker.rules import violations

IN_ORDER = {"contiguous", "max_jobs", "initial_loads", "speeds", "resources", "level"}
UNDER_A_DEADLINE = {"contiguous", "max_jobs", "together", "apart", "setups", "level"}


def random_case(seed):
    """Durations, machines and the arguments of `solve`, with many equal and zero durations."""
    generator = random.Random(seed)
    count, machines = generator.randint(1, 6), generator.randint(1, 3)
    top, unit = generator.choice([2, 4, 20]), generator.choice([1, 1, 10])

    def numbers(length, most=top):
        whole = [generator.randint(0, most) for _ in range(length)]
        return whole if unit == 1 else [number / unit for number in whole]

    def some(share):
        return [job for job in range(count) if generator.random() < share]

    def groups():
        labels = [generator.randrange(4) for _ in range(count)]
        found = ([job for job in range(count) if labels[job] == label] for label in (0, 1))
        return [group for group in found if group]

    def resource():
        uses = numbers(count, 5)
        capacities = [(3 + generator.randint(0, 3 * count)) / unit for _ in range(machines)]
        return uses, capacities if machines > 1 and generator.random() < 0.5 else capacities[0]

    def subset():
        return sorted(generator.sample(range(machines), generator.randint(1, machines)))

    rules = {
        "max_jobs": generator.randint(2, 5),
        "equal_counts": True,
        "initial_loads": numbers(machines),
        "speeds": [generator.choice([1, 1, 2, 3, 0.7]) for _ in range(machines)],
        "resources": {name: resource() for name in ["memory", "cores"][: generator.randint(1, 2)]},
        "setups": [(numbers(1)[0], group) for group in groups()],
        "pinned": {job: generator.randrange(machines) for job in some(0.2)},
        "eligible": {job: subset() for job in some(0.6)},
        "together": groups(),
        "apart": groups(),
        "previous": {job: generator.randrange(machines + 1) for job in some(0.9)},
        "level": True,
    }
    share = generator.choice([0.15, 0.4])
    rules = {key: rule for key, rule in rules.items() if rule and generator.random() < share}
    if "previous" in rules:
        moves = {"move_costs": numbers(count, 4), "max_moves": numbers(1, 4)[0]}
        rules |= {key: rule for key, rule in moves.items() if generator.random() < 0.7}
    if generator.random() < 0.15:
        rules = {key: rules[key] for key in rules if key in IN_ORDER} | {"contiguous": True}
    return numbers(count), machines, rules


def total(numbers):
    return sum((Fraction(str(number)) for number in numbers), Fraction(0))


def outcome(plan, durations, machines, rules):
    """The loads and the cost of the moves, or None if the plan breaks a rule."""
    parts = [[job for job, own in enumerate(plan) if own == k] for k in range(machines)]
    counts, costs = list(map(len, parts)), rules.get("move_costs", [1] * len(plan))
    homes = rules.get("previous", {}).items()
    moves = total(costs[job] for job, home in homes if home < machines and home != plan[job])
    kept = [
        max(counts) <= rules.get("max_jobs", len(plan)),
        "equal_counts" not in rules or max(counts) - min(counts) <= 1,
        "contiguous" not in rules or list(plan) == sorted(plan),
        "max_moves" not in rules or moves <= total([rules["max_moves"]]),
        *(plan[job] == pin for job, pin in rules.get("pinned", {}).items()),
        *(plan[job] in own for job, own in rules.get("eligible", {}).items()),
        *(len({plan[job] for job in group}) == 1 for group in rules.get("together", ())),
        *(len({plan[job] for job in group}) == len(group) for group in rules.get("apart", ())),
        *(
            total(uses[job] for job in part) <= total([limit[k] if type(limit) is list else limit])
            for uses, limit in rules.get("resources", {}).values()
            for k, part in enumerate(parts)
        ),
    ]
    if not all(kept):
        return None
    loads = []
    for k, part in enumerate(parts):
        setups = [cost for cost, jobs in rules.get("setups", ()) if set(jobs) & set(part)]
        initial = rules.get("initial_loads", [0] * machines)[k]
        work = total([initial, *setups, *(durations[job] for job in part)])
        loads.append(work / total([rules.get("speeds", [1] * machines)[k]]))
    return loads, moves


def outcomes(durations, machines, rules):
    plans = product(range(machines), repeat=len(durations))
    return {plan: outcome(plan, durations, machines, rules) for plan in plans}


def optimum(found):
    return min((max(result[0]) for result in found.values() if result), default=None)


def test_the_checker_judges_plans_and_bounds_as_brute_force_does():
    decided = by_arithmetic = 0
    for seed in range(500):
        durations, machines, rules = case = random_case(seed)
        instance, found = instance_of(np.array(durations), machines, rules, str), outcomes(*case)
        for plan in random.Random(seed).choices(list(found), k=8):
            solution, true = Allocation(instance, np.array(plan)), found[plan]
            assert (next(violations(solution), None) is None) == (true is not None), (case, plan)
            if true:
                assert (solution.makespan, solution.moves) == (max(true[0]), true[1])
                # No argument may refute capacities that a plan fits exactly.
                assert fit_by_arithmetic(instance, solution.loads) is not Answer.INFEASIBLE, case
                by_arithmetic += 1
        if (best := optimum(found)) is not None:
            assert judge_makespan_bound(instance, best, []) == (True, None), case
            false = judge_makespan_bound(instance, best + Fraction(1, 1000), [])
            assert max(found[tuple(false.counterexample.assignment)][0]) == best, case
            decided += 1
    assert decided > 300
    assert by_arithmetic > 1500


@pytest.mark.parametrize(
    ("rules", "best"),
    [
        ({"speeds": [1, 3]}, 100),
        ({"setups": [(7, list(range(400)))]}, 207),
        ({"eligible": dict.fromkeys(range(300), (1,))}, 300),
        (
            {"previous": dict.fromkeys(range(400), 0), "move_costs": [2, 5] * 200, "max_moves": 61},
            370,
        ),
        ({"contiguous": True, "resources": {"memory": ([2] * 400, [200, 800])}}, 300),
    ],
    ids=["speeds", "setups", "eligible", "moves", "runs"],
)
def test_a_bound_that_a_rule_forces_is_confirmed_on_many_jobs(rules, best):
    instance = instance_of(np.ones(400, int), 2, rules, str)
    assert judge_makespan_bound(instance, Fraction(best), []).confirmed
    assert not judge_makespan_bound(instance, Fraction(best + 1), []).confirmed


def test_a_bound_on_machines_is_confirmed_exactly_when_it_is_true():
    confirmed = 0
    for seed in range(300):
        durations, machines, rules = random_case(seed)
        rules = {key: rules[key] for key in rules if key in {"resources", *UNDER_A_DEADLINE}}
        deadline = sum(durations) * 0.7 + 1.01
        optima = {m: optimum(outcomes(durations, m, rules)) for m in range(1, machines + 1)}
        enough = [m for m, best in optima.items() if best is not None and best <= deadline]
        instance = instance_of(np.array(durations), machines, rules | {"deadline": deadline}, str)
        for bound in range(2, machines + 1):
            verdict = judge_machine_bound(instance, bound, [])
            assert verdict.confirmed == all(bound <= m for m in enough), seed
            assert verdict.confirmed == (verdict.counterexample is None)
            confirmed += verdict.confirmed
    assert confirmed > 50


def write_case(durations, rules):
    """Writes jobs.csv, and returns the flags that `check` takes too and those that it does not."""
    jobs = range(len(durations))
    columns, checked, others = {"name": [f"j{job}" for job in jobs], "time": durations}, [], []

    def listed(numbers):
        return ",".join(map(str, numbers)) if type(numbers) is list else str(numbers)

    def add(flag, heading, cells, value=""):
        columns[heading] = [cells.get(job, "") for job in jobs]
        checked.extend([flag, heading + value])

    def labels(groups):
        return {job: f"g{index}" for index, group in enumerate(groups) for job in group}

    for key, rule in rules.items():
        if key == "resources":
            for name, (uses, capacity) in rule.items():
                add("--resource", name, dict(enumerate(uses)), f"={listed(capacity)}")
        elif key == "setups":
            add("--setup", "file", labels(jobs for _, jobs in rule), "=startup")
            costs = {members[0]: cost for cost, members in rule}
            columns["startup"] = [costs.get(job, "") for job in jobs]
        elif key == "pinned":
            add("--pin-column", "host", {job: pin + 1 for job, pin in rule.items()})
        elif key == "eligible":
            sets = {job: listed([k + 1 for k in own]) for job, own in rule.items()}
            add("--eligible-column", "hosts", sets)
        elif key in ("together", "apart"):
            add("--group-column" if key == "together" else "--apart-column", key, labels(rule))
        elif key == "move_costs":
            add("--move-cost-column", "bulk", dict(enumerate(rule)))
        elif key == "previous":
            rows = [f"j{job},0,{home + 1},0,0\n" for job, home in reversed(rule.items())]
            Path("old.csv").write_text("name,time,machine,start,end\n" + "".join(rows))
            checked += ["--previous", "old.csv"]
        else:
            flag = ["--" + key.replace("_", "-"), *([] if rule is True else [listed(rule)])]
            (checked if key == "max_moves" else others).extend(flag)
    with open("jobs.csv", "w", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    return checked, others


def placed(plan):
    return tuple(job["machine"] - 1 for job in plan["jobs"])


@pytest.mark.parametrize("seed", range(100))
def test_a_plan_is_optimal_and_survives_saving_checking_and_replaying(run, seed):
    durations, machines, rules = case = random_case(seed)
    checked, others = write_case(durations, rules)
    line = ["solve", "jobs.csv", "-m", str(machines), "--method", "exact", *checked, *others]
    if (best := optimum(found := outcomes(*case))) is None:
        assert run(line, 2).stderr.splitlines()[-1].startswith("Error: ")
        return
    plan = json.loads(run([*line, "--format", "json"]).stdout)
    loads, moves = found[placed(plan)]
    assert plan["loads"] == list(map(float, loads))
    assert (max(loads), plan["optimal"], plan.get("moves", 0)) == (best, True, float(moves))
    is_old = rules.keys() <= {
        *("max_jobs", "equal_counts", "initial_loads", "pinned", "together", "contiguous")
    }
    assert plan["format_version"] == (1 if is_old else 2)
    Path("plan.json").write_text(json.dumps(plan))
    assert "so the plan is optimal" in run(["check", "plan.json", "jobs.csv", *checked]).stdout
    replayed = json.loads(run("solve plan.json --format json").stdout)
    assert replayed["lower_bound"] <= plan["lower_bound"]
    assert replayed | {key: plan[key] for key in ("lower_bound", "gap", "optimal")} == plan
    again = json.loads(run("solve plan.json --method exact --format json").stdout)
    assert (again["makespan"], again.get("moves")) == (plan["makespan"], plan.get("moves"))
    run("solve plan.json")

    for name, command in (("plan.csv", line), ("plan.tsv", ["solve", "plan.json"])):
        run([*command, "-o", name])
        run(["check", name, "jobs.csv", *checked])
    used = set(placed(plan))
    if "speeds" in rules and len(used) <= max(used):
        assert "does not show its speed" in run("solve plan.tsv", 2).stderr
    else:
        replayed = json.loads(run("solve plan.tsv --format json").stdout)
        assert [job["end"] for job in replayed["jobs"]] == [job["end"] for job in plan["jobs"]]
        assert len(used) < machines or replayed["lower_bound"] <= float(best)


@pytest.mark.parametrize("seed", range(100, 160))
def test_check_passes_an_edited_plan_exactly_when_it_is_right(run, seed):
    durations, machines, rules = case = random_case(seed)
    checked, others = write_case(durations, rules)
    if (best := optimum(found := outcomes(*case))) is None:
        return
    run(["solve", "jobs.csv", "-m", str(machines), *checked, *others, "-o", "plan.json"])
    plan = json.loads(Path("plan.json").read_text())
    for edited in random.Random(seed).choices(list(found), k=4):
        for job, machine in zip(plan["jobs"], edited, strict=True):
            job.update(machine=machine + 1)
            job.pop("start", None), job.pop("end", None)
        # The sums are made right even where a rule is broken, so that only the rule is at fault.
        timing = ("initial_loads", "speeds", "setups", "previous", "move_costs")
        loads, moves = outcome(edited, *case[:2], {k: rules[k] for k in timing if k in rules})
        plan.update(loads=list(map(float, loads)), makespan=float(max(loads)), moves=float(moves))
        for bound in (0, max(loads)):
            claims = {key: value for key, value in plan.items() if key != "gap"}
            claims.update(lower_bound=float(bound), optimal=bound == max(loads))
            is_right = found[edited] is not None and bound <= best
            run("check -", 0 if is_right else 1, input=json.dumps(claims))


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_plan_for_a_deadline_survives_checking_and_replaying(run, seed):
    durations, _, rules = random_case(seed)
    resources = {name: (uses, 5) for name, (uses, _) in rules.get("resources", {}).items()}
    rules = {key: rules[key] for key in rules if key in UNDER_A_DEADLINE} | {"resources": resources}
    checked, others = write_case(durations, rules)
    deadline = optimum(outcomes(durations, 3, rules))
    if deadline is not None:
        optima = {m: optimum(outcomes(durations, m, rules)) for m in (1, 2, 3)}
        least = min(m for m, best in optima.items() if best is not None and best <= deadline)
        line = ["solve", "jobs.csv", "--deadline", str(float(deadline)), "--time-limit", "9"]
        run([*line, *checked, *others, "-o", "plan.json"])
        report = run(["check", "plan.json", "jobs.csv", *checked]).stdout
        assert f"confirmed that the deadline needs at least {least} machine" in report
        assert f"machines     {least} (" in run("solve plan.json").stdout
