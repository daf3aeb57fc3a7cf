"""A saved plan's certificate: what it proves, and a new one where the plan has none."""

import time
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from makespan.certify import DEFAULT_SECONDS, CertificateJson, certificate_for, shortfall
from makespan.certify.claims import Clock, MachineClaim, MakespanClaim
from makespan.checker.certificate import Refusal, check, exact, least_version, reaches
from makespan.checker.packing import has_understood_loads
from makespan.plans.plan import Note, Plan
from makespan.plans.saved import SavedPlan

# With more jobs, only arithmetic could give a proof, and `check` has tried that already.
_MOST_JOBS = 100_000
_LEAST_SECONDS = 1.0  # so that even `check --time-limit 0` proves small cases


class Proven(NamedTuple):
    """A certificate, and the bounds that it has been found to prove."""

    certificate: CertificateJson | None = None
    makespan: Fraction = Fraction(0)
    machines: int = 0

    def covers(self, bound: object, least_machines: object) -> bool:
        """Whether both bounds are numbers that the certificate reaches. The second may be None."""
        try:
            return reaches(self.makespan, bound) and self.machines >= exact(least_machines or 0)
        except Refusal:
            return False


def proven_by(saved: SavedPlan) -> Proven:
    """What the plan's certificate proves. Raises `Refusal` if it does not hold."""
    certificate = saved.claims.get("certificate")
    if certificate is None:
        return Proven()
    instance = saved.solution.instance
    if instance.unknown_rules or not has_understood_loads(instance):
        raise Refusal("it cannot speak of every rule of the plan")
    bounds = check(saved.durations.tolist(), saved.machines, saved.rules, certificate)
    assert isinstance(certificate, dict)
    return Proven(certificate, bounds.makespan, bounds.machines)


def proves_makespan(bound: Fraction, saved: SavedPlan, seconds: float) -> bool:
    """Whether a new proof of the bound, which the checker accepts, is found in time."""
    if len(saved.durations) > _MOST_JOBS:
        return False
    claim = MakespanClaim(saved.durations.tolist(), saved.machines, saved.rules)
    try:
        return claim.proof(claim.value_of(bound), _clock(seconds)) is not None
    except Refusal:
        return False


def proves_machines(least_machines: int, saved: SavedPlan, seconds: float) -> bool:
    """Whether a new proof that the deadline needs this many machines is found in time."""
    if not least_machines <= len(saved.durations) <= _MOST_JOBS:
        return False
    claim = MachineClaim(saved.durations.tolist(), saved.rules)
    return claim.proof(least_machines, _clock(seconds)) is not None


def with_saved_certificate(plan: Plan, saved: SavedPlan, note: Note) -> Plan:
    """A replay with the saved certificate, if that holds, and the bounds that it proves."""
    try:
        proven = proven_by(saved)
    except Refusal as refusal:
        note(
            "the plan is replayed without a certificate, since its own does not fit these jobs "
            f"and rules ({refusal}); for a new one, add --certify"
        )
        return plan
    if not proven.covers(plan.schedule.lower_bound, plan.least_machines):
        note("a higher bound holds than is certified; to prove it, add --certify")
        claims = saved.claims
        was_certified = proven.covers(claims.get("lower_bound"), claims.get("machines_lower_bound"))
        if was_certified and min(proven.makespan, saved.solution.makespan) > 0:
            plan = _without_bounds(plan)  # a plan that was certified in full stays so
    return with_proven_bounds(plan, saved, proven)


def _without_bounds(plan: Plan) -> Plan:
    schedule = replace(plan.schedule, lower_bound=0, optimal=False)
    if not plan.least_machines:
        return replace(plan, schedule=schedule)
    return replace(plan, schedule=schedule, least_machines=1)  # which any job needs


def with_new_certificate(plan: Plan, saved: SavedPlan, note: Note) -> Plan:
    """A replay with a proof of as much as can be proved of its bounds and those that were saved.

    A saved proof that holds is kept unless a better one is found.
    """
    own_bound = plan.schedule.lower_bound
    own_least = plan.least_machines or 0
    try:
        proven = proven_by(saved)
        bound, least_machines = _highest_claims(plan, saved)
    except Refusal:  # the jobs or rules were edited, so the saved bounds are for another problem
        proven = Proven()
        bound, least_machines = own_bound, own_least
    proven = _improved(plan, proven, bound, least_machines)
    aimed_higher = bound != own_bound or least_machines != own_least
    if aimed_higher and not proven.covers(own_bound, own_least):  # the saved ones may be false
        proven = _improved(plan, proven, own_bound, own_least)
    assert proven.certificate is not None
    missed = shortfall(proven.certificate, bound, least_machines)
    if missed:
        note(f"{missed}; no proof of more was found within its limits")
    return with_proven_bounds(plan, saved, proven)


def _highest_claims(plan: Plan, saved: SavedPlan) -> tuple[float, int]:
    """The replay's bounds on the makespan and on the machines, or the saved ones if higher."""
    bound = plan.schedule.lower_bound
    claimed = saved.claimed_number("lower_bound")
    if claimed is not None and claimed > bound:
        bound = min(claimed, plan.schedule.makespan)
    least_machines = plan.least_machines or 0
    claimed = saved.claimed_number("machines_lower_bound")
    if least_machines and isinstance(claimed, int):
        least_machines = max(least_machines, min(claimed, plan.machines, plan.jobs))
    return bound, least_machines


def _improved(plan: Plan, before: Proven, bound: float, least_machines: int) -> Proven:
    """What is proven after a search for proofs of these bounds. The better of each is kept."""
    new = certificate_for(
        plan.durations.tolist(),
        plan.machines,
        plan.rules,
        bound=0 if reaches(before.makespan, bound) else bound,
        least=least_machines if least_machines > before.machines else None,
        clock=_clock(DEFAULT_SECONDS),
    )
    best = dict(before.certificate or new)
    for key, proof in (("lower_bound", "proof"), ("machines_lower_bound", "machines_proof")):
        if Fraction(new.get(key, 0)) > Fraction(best.get(key, 0)):
            best[key] = new[key]
            best[proof] = new[proof]
    best["version"] = least_version(best)
    return Proven(best, Fraction(best["lower_bound"]), best.get("machines_lower_bound", 0))


def with_proven_bounds(plan: Plan, saved: SavedPlan, proven: Proven) -> Plan:
    """The plan with this certificate, and with its bounds where they are higher."""
    schedule = plan.schedule
    makespan = saved.solution.makespan
    number_type = type(schedule.makespan)
    bound = max(schedule.lower_bound, number_type(min(proven.makespan, makespan)))
    tolerance = saved.solution.instance.optimality_tolerance
    schedule = replace(
        schedule,
        # A bound for decimals as they are written may be a rounding above the sums of their floats.
        lower_bound=min(bound, schedule.makespan),
        optimal=schedule.optimal or makespan <= proven.makespan * (1 + tolerance),
        certificate=proven.certificate,
    )
    if not plan.least_machines:
        return replace(plan, schedule=schedule)
    least_machines = max(plan.least_machines, proven.machines)
    return replace(plan, schedule=schedule, least_machines=least_machines)


def _clock(seconds: float) -> Clock:
    end = time.perf_counter() + max(seconds, _LEAST_SECONDS)
    return lambda: end - time.perf_counter()
