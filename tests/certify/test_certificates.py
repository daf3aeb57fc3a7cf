"""Certificates against brute force: true bounds get one, and no false bound is ever accepted."""

import copy
import json
import random
import signal
from collections import deque
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest

import makespan
from makespan.certify import case_splits, claims, machine_sets, weights
from makespan.checker import certificate
from makespan.checker.certificate import (
    Refusal,
    ScaledProblem,
    check,
    check_proof,
    fails_by_weights,
    fitted,
    reaches,
    root_case,
    split,
    stated_problem,
)
from makespan.constraints import checked_rules
from makespan.constraints.statement import Statement
from makespan.model.workload import Workload
from oracles import all_rules, brute_force


def stated_rules(workload, machines, arguments):
    """The rules that a plan for these keyword arguments would carry."""
    keywords = {key: value for key, value in arguments.items() if key != "deadline"}
    rules = Statement(workload.durations, checked_rules(workload, machines, keywords)).rules
    if "deadline" in arguments:
        rules["deadline"] = arguments["deadline"]
    return rules


def stated(durations, machines, options):
    return durations, machines, stated_rules(Workload(durations), machines, options)


def scaled(durations, machines, rules):
    return ScaledProblem(stated_problem(durations, machines, rules))


def optimum(durations, machines, options):
    return min(all_rules.all_outcomes(durations, machines, options), default=[None])[0]


def accepted(case, bound, proof):
    try:
        check(*stated(*case), {"version": 1, "lower_bound": str(bound), "proof": proof})
    except Refusal:
        return False
    return True


@cache
def certified_cases():
    in_order = all_rules.mixtures(80, 32, all_rules.WITH_CONTIGUOUS, always=["contiguous"])
    found = []
    for case in (*all_rules.mixtures(500, seed=31), *in_order):
        if (best := optimum(*case)) is not None:
            found.append((case, best, makespan.solve(*case[:2], certify=True, **case[2])))
    return found


def test_every_small_optimum_is_certified_under_every_rule():
    for case, best, plan in certified_cases():
        bound, _ = check(*stated(*case), json.loads(json.dumps(plan.certificate)))
        assert bound <= best, case
        assert reaches(bound, plan.lower_bound), case
    assert sum(len(plan.certificate["proof"]) > 1 for *_, plan in certified_cases()) > 20


@pytest.mark.parametrize(
    "prover",
    [
        case_splits.by_case_splits,
        machine_sets.by_machine_sets,
        lambda root: weights.by_configurations(root, branch=True),
    ],
    ids=["case splits", "machine sets", "branch and price"],
)
def test_each_prover_alone_proves_only_what_is_true(prover):
    proved = 0
    for case, best, _ in certified_cases()[:250]:
        problem = scaled(*stated(*case))
        for strictly in (True, False):
            rooms = problem.rooms(best, strictly)
            if min(rooms) >= 0 and (root := root_case(problem, rooms)) and (proof := prover(root)):
                assert strictly, case
                proved += accepted(case, best, proof)
    assert proved > 20


def mutated(proof, rng):
    proof = copy.deepcopy(proof) or ["arithmetic"]
    at, kind = rng.randrange(len(proof)), rng.randrange(5)
    if kind == 0:
        del proof[at]
    elif kind == 1:
        proof[at : at + rng.randint(1, 3)] = ["arithmetic"]
    elif kind == 2:
        proof[at : at + 1] = [[rng.randrange(8), rng.randrange(8)], proof[at], "arithmetic"]
    elif isinstance(step := proof[at], dict):
        numbers = rng.choice([step["weights"], *step.get("cuts", ())])
        at = rng.randrange(len(numbers))
        numbers[at] = rng.choice((0, -numbers[at], numbers[at] + 1, 2 * numbers[at]))
    elif isinstance(step, list):
        step[rng.randrange(2)] += rng.choice((-1, 1))
    return proof


def test_no_mutation_of_a_proof_or_its_problem_proves_a_false_bound():
    rng, still_true = random.Random(33), 0
    for (durations, machines, options), best, plan in certified_cases():
        proof, changed = plan.certificate["proof"], durations.copy()
        for _ in range(5):
            case = durations, machines, options
            assert not accepted(case, best + Fraction(1, 1000), mutated(proof, rng)), case
        job = rng.randrange(len(changed))
        changed[job] = max(0, changed[job] + rng.choice((-2, -1, 1)))
        fewer = {key: rule for key, rule in options.items() if rng.random() < 0.7}
        for case in ((changed, machines, options), (durations, machines, fewer)):
            if accepted(case, best, proof) and (now := optimum(*case)) is not None:
                assert best <= now, case
                still_true += 1
    assert still_true > 300


def random_cases_within(root, rng):
    """Follow random splits, and give each case on the way."""
    case = root
    while case is not None and case.depth < 4:
        yield case
        case = rng.choice(split(case, *rng.choices(range(len(case.kinds)), k=2)))


def feasible_sets(case, held, first=0):
    """Every set of the case that the machine could have, as the number of items of each kind."""
    yield held
    for kind in case.job_kinds():
        is_left = kind >= first and held[1].count(kind) < case.demand[kind]
        if is_left and (more := fitted(case.problem, held[0], case.kinds[kind])):
            yield from feasible_sets(case, (more, (*held[1], kind)), kind)


@pytest.mark.parametrize("cells", [(1, 8), (2**12,)], ids=["coarse tables", "exact tables"])
def test_weights_close_a_case_just_where_no_set_is_worth_more_than_nothing(monkeypatch, cells):
    monkeypatch.setattr(certificate, "_TABLE_CELLS", cells)
    rng, closed = random.Random(34), 0
    for original, best, _ in certified_cases():
        problem = scaled(*stated(*original))
        for case in random_cases_within(
            root_case(problem, problem.rooms(best, rng.random() < 0.7)), rng
        ):
            kinds, machines = range(len(case.kinds)), case.machine_kinds()
            values = [rng.randint(-2, 9) for _ in kinds]
            cuts = [[rng.randint(0, 4), *rng.choices(kinds, k=3)] for _ in range(rng.randint(0, 2))]

            def worth(members, values=values, cuts=cuts):
                pairs = (sum(map(members.count, cut[1:])) // 2 * cut[0] for cut in cuts)
                return sum(values[kind] for kind in members) - sum(pairs)

            unused = case.most_empty_places()
            for machine in machines:
                worths = [
                    worth(members)
                    for item, members in feasible_sets(case, (case.kinds[machine], (machine,)))
                    if 0 <= -item.time <= case.spare_time() and 0 <= -item.places <= unused
                ]
                values[machine] -= max(worths, default=-99)
                if worths and not case.kinds[machine].is_overfull():
                    values[machine] += 1
                    assert not fails_by_weights(case, {"weights": values, "cuts": cuts}), original
                    values[machine] -= 1
            total = worth([kind for kind in kinds for _ in range(case.demand[kind])])
            assert fails_by_weights(case, {"weights": values, "cuts": cuts}) == (total > 0), (
                original
            )
            closed += total > 0
    assert closed > 200


def test_weights_prove_what_no_cheap_bound_does():
    rng, leaves = random.Random(35), 0
    for _ in range(12):
        durations = [rng.randint(200, 900) for _ in range(32)]
        options = rng.choice([{}, {"equal_counts": True}, {"speeds": [1, 1, 1.5] * 4}])
        plan = makespan.solve(durations, 12, method="exact", certify=True, **options)
        case, proof = (durations, 12, options), plan.certificate["proof"]
        assert reaches(check(*stated(*case), plan.certificate)[0], plan.makespan)
        assert not accepted(case, Fraction(plan.makespan) + Fraction(1, 1000), proof)
        leaves += any(isinstance(step, dict) for step in proof)
    assert leaves > 5


def test_a_packing_certifies_its_machines_and_its_schedule():
    rules = ("together", "apart", "setups", "max_jobs")
    for durations, machines, options in all_rules.mixtures(100, 36, rules, most_jobs=6):
        deadline = max(*durations, sum(durations) // machines + 4)
        try:
            packing = makespan.fewest_machines(durations, deadline, certify=True, **options)
        except makespan.InfeasibleError:
            continue
        problem = stated(durations, packing.machines, options | {"deadline": deadline})
        assert check(*problem, packing.certificate) == (
            packing.schedule.lower_bound,
            packing.machines,
        )
        with pytest.raises(Refusal):
            check(*problem, packing.certificate | {"machines_lower_bound": packing.machines + 1})


@pytest.mark.parametrize("kind", [float, Decimal, Fraction, lambda text: float(text) * 3.1**0.5])
def test_the_bound_is_certified_for_the_callers_own_numbers(kind):
    texts = ["0.3", "0.31", "0.1", "0.2", "0.7", "0.45", "0.52", "0.52"]
    durations = list(map(kind, texts))
    plan = makespan.solve(dict(zip("abcdefgh", durations, strict=True)), 3, certify=True)
    bound, _ = check(durations, 3, {}, plan.certificate)
    assert reaches(bound, plan.lower_bound)
    assert bound <= brute_force.optimum([Fraction(str(number)) for number in durations], 3)


def test_no_jobs_need_no_proof():
    assert makespan.solve([], 2, certify=True).certificate["lower_bound"] == "0"
    assert makespan.fewest_machines([], 5, certify=True).certificate["machines_lower_bound"] == 0
    assert makespan.solve([1], 1).certificate is None


HARD = random.Random(0).sample(range(200, 900), 32)


def test_where_the_bound_gets_no_proof_a_smaller_one_does_with_a_warning(monkeypatch):
    monkeypatch.setattr(weights, "by_configurations", lambda *_, **__: [{"weights": []}])
    with pytest.warns(RuntimeWarning, match="the certificate shows only a lower bound of"):
        plan = makespan.solve(HARD, 12, method="exact", certify=True)
    bound, _ = check(HARD, 12, {}, plan.certificate)
    assert makespan.lower_bound(HARD, 12) <= bound < plan.lower_bound


def test_ctrl_c_during_the_proof_keeps_the_plan(monkeypatch):
    monkeypatch.setattr(claims, "fails_at_once", lambda *_: signal.raise_signal(signal.SIGINT))
    with pytest.raises(makespan.Interrupted) as caught:
        makespan.solve([3, 3, 2], 2, certify=True)
    assert (caught.value.schedule.makespan, caught.value.schedule.certificate) == (5, None)


def test_a_proof_that_takes_too_much_work_is_refused(monkeypatch):
    monkeypatch.setattr(certificate, "MOST_WORK", 10**6)
    problem = scaled(HARD, 12, {})
    with pytest.raises(Refusal, match="too long to check"):
        check_proof(problem, problem.rooms(Fraction(10**4), True), [[0, 0]] * 10**5)


@pytest.mark.parametrize(
    ("durations", "machines", "rules", "proof"),
    [
        ([1] * 999, 2, {"together": [range(999)], "apart": [[job] for job in range(999)]}, [0]),
        ([1], 1000, {"resources": {at: ([0], 1) for at in range(1000)}}, []),
        ([10**900], 1000, {}, []),
    ],
    ids=["growing items", "many resources", "long numbers"],
)
def test_the_size_of_the_problem_counts_as_work(monkeypatch, durations, machines, rules, proof):
    monkeypatch.setattr(certificate, "MOST_WORK", 8 * 10**5)
    claim = {"version": 1, "lower_bound": str(sum(durations)), "proof": proof}
    with pytest.raises(Refusal, match="too long to check"):
        check(durations, machines, rules, claim)


def test_a_deep_proof_is_refused_before_it_fills_the_memory():
    with pytest.raises(Refusal, match="too deep"):
        check([1], 1, {}, {"version": 1, "lower_bound": "9", "proof": [[1, 1]] * 10**4})


def test_no_proof_is_given_that_fits_the_limit_only_without_the_work_of_reading(monkeypatch):
    case, proofs = ([4, 1], 2, {"together": [[0, 1]], "resources": {"gb": ([0, 0], 1)}}), 0
    claim = claims.MakespanClaim(*case)
    value = claim.value_of(5)
    for limit in range(2000, 7000, 50):
        monkeypatch.setattr(certificate, "MOST_WORK", limit)
        proof = claim.proof(value, lambda: 1, lambda _: ["arithmetic"])
        assert (proof is not None) == accepted(case, 5, ["arithmetic"])
        proofs += proof is not None
    assert 0 < proofs < 100


def test_a_problem_too_large_for_the_checker_gets_the_bound_0(monkeypatch):
    monkeypatch.setattr(certificate, "MOST_WORK", 500)
    assert claims.MakespanClaim([10**300], 2, {}).best_bound(10**300, lambda: 1) == (0, [])


def test_no_bound_rests_on_a_sum_that_passes_its_limit_by_a_rounding():
    """As they are written, 0.1 + 0.2 and 0.7 are more than 1. For the solver they are not."""
    sizes = [0.1 + 0.2, 0.7, 1.0]
    moves = {"previous": [0, 0, 0], "move_costs": [*sizes[:2], 2.0], "max_moves": 1}
    for options in ({"resources": {"gb": (sizes, 1)}}, moves):
        case = [1, 1, 2], 2, options
        assert makespan.solve(*case[:2], **options).makespan == 2
        claim = claims.MakespanClaim(*stated(*case))
        assert claim.proof(claim.value_of(3), lambda: 1) is None
    assert makespan.fewest_machines(sizes, 1).machines == 2
    assert claims.MachineClaim(sizes, {"deadline": 1}).proof(3, lambda: 1) is None


def test_integers_and_short_decimals_get_no_leeway():
    for sizes, limit in (([10**17, 1], 10**17), ([0.5, 0.5000000001], 1)):
        for rules in ({"deadline": limit}, {"deadline": 10**18, "resources": {0: (sizes, limit)}}):
            assert claims.MachineClaim(sizes, rules).proof(2, lambda: 1) is not None


def test_the_solver_and_the_checker_read_a_long_speed_alike():
    rng = random.Random(38)
    for _ in range(50):
        case = [rng.randint(1, 99)], 1, {"speeds": [1 + rng.random()]}
        plan = makespan.solve(*case[:2], certify=True, **case[2])
        assert reaches(check(*case, plan.certificate)[0], plan.lower_bound)


def test_a_bound_halfway_between_two_floats_is_certified():
    for duration in (2**54 + 2, 2**54 + 6):  # the first is rounded down, and the second up
        plan = makespan.solve([duration], 1, speeds=[1], certify=True)
        assert reaches(check([duration], 1, {}, plan.certificate)[0], plan.lower_bound)


def test_a_float_stands_for_its_decimal_even_beside_its_binary_value():
    for durations in ([0.1, Fraction(0.1)], [Fraction(0.1), 0.1]):
        total = Fraction(1, 10) + Fraction(0.1)
        problem = scaled(durations, 1, {})
        assert Fraction(sum(problem.durations), problem.scale) == total


def test_a_stated_bound_may_pass_the_proven_one_by_its_rounding_alone():
    assert reaches(Fraction(5, 7), 5 / 7)
    assert reaches(Fraction(17 * 10**307 - 1), 1.7e308)
    assert not reaches(Fraction(5), Decimal("5.0000000000000000001"))
    assert not reaches(Fraction(2**54 - 1), 2.0**54, rounded=False)


def test_rules_that_come_as_iterators_are_certified_as_lists_are():
    def rules(listed):
        return {
            "speeds": listed([1, 2]),
            "apart": listed([listed([0, 1])]),
            "eligible": {2: listed([0])},
            "setups": [(2, listed([0, 3]))],
            "resources": {"gb": (listed([1, 1, 2, 2]), listed([3, 3]))},
        }

    lists, iterators = (
        makespan.solve([7, 6, 5, 4], 2, certify=True, **rules(listed)) for listed in (list, iter)
    )
    assert iterators.certificate == lists.certificate
    packing = makespan.fewest_machines([1, 1], 5, apart=deque([iter([0, 1])]), certify=True)
    assert packing.certificate["machines_lower_bound"] == 2


def test_a_smaller_bound_stays_short_enough_to_check_among_many_speeds(monkeypatch):
    monkeypatch.setattr(claims.BoundClaim, "best", lambda claim, *_: (claim._trivial(), []))
    rng = random.Random(37)
    case = [1] * 300, 120, {"speeds": [rng.randint(10**14, 2 * 10**14) for _ in range(120)]}
    bound, proof = claims.MakespanClaim(*case).best_bound(1, lambda: 1)
    assert bound > 0
    assert accepted(case, bound, proof)
