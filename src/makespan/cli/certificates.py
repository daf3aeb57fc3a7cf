"""A saved plan's certificate: what it proves, and a new one where the plan has none."""

import time
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from makespan.certify import DEFAULT_SECONDS, certificate_for, shortfall
from makespan.certify.claims import Clock, MachineClaim, MakespanClaim
from makespan.checker.certificate import Refusal, check, exact, reaches
from makespan.cli.output import note
from makespan.plans.plan import Plan, Rules
from makespan.readers.load import JobFile

# With more jobs, only arithmetic could give a proof, and `check` has tried that already.
_MOST_JOBS = 100_000
_LEAST_SECONDS = 1.0  # so that even `check --time-limit 0` proves small cases


class Proven(NamedTuple):
    """The bounds that a certificate has been found to prove."""

    makespan: Fraction = Fraction(0)
    machines: int = 0

    def covers(self, bound: Any, least: Any) -> bool:
        """Whether these are numbers that it reaches. There may be no `least` number of machines."""
        try:
            return reaches(self.makespan, bound) and self.machines >= exact(least or 0)
        except Refusal:
            return False


def proven_by(certificate: Any, jobs: JobFile, rules: Rules) -> Proven:
    """Raises `Refusal` if the certificate does not hold for these jobs and rules."""
    if certificate is None:
        return Proven()
    return Proven(*check(jobs.durations.tolist(), jobs.machines or 0, rules, certificate))


def for_replay(plan: Plan) -> tuple[Any, Proven]:
    """A certificate for as much as can be proved of a replay's bounds and those that were saved.

    A saved proof that holds is kept unless a better one is found.
    """
    jobs, claims = plan.jobs, plan.jobs.table.saved or {}
    try:
        before = proven_by(saved := claims.get("certificate"), jobs, plan.rules)
    except Refusal:  # the jobs or rules were edited, so the saved bounds are for another problem
        before, saved, claims = Proven(), None, {}
    bound, least = own = plan.schedule.lower_bound, plan.least_machines or 0
    claimed: Any = claims.get("lower_bound")
    if type(claimed) in (int, float) and claimed > bound:
        bound = min(claimed, plan.schedule.makespan)
    if least and type(claimed := claims.get("machines_lower_bound")) is int:
        least = max(least, min(claimed, plan.machines, len(jobs.durations)))
    best, proven = _improved(plan, saved, before, bound, least)
    if (bound, least) != own and not proven.covers(*own):  # the saved ones may be false
        best, proven = _improved(plan, best, proven, *own)
    if missed := shortfall(best, bound, least):
        note(f"{jobs.source}: {missed}; no proof of more was found within its limits")
    return best, proven


def _improved(plan: Plan, old: Any, before: Proven, bound: Any, least: int) -> tuple[Any, Proven]:
    """The certificate with whichever proofs are better after a search for these bounds."""
    unproven = (
        0 if reaches(before.makespan, bound) else bound,
        least if least > before.machines else None,
    )
    durations, clock = plan.jobs.durations.tolist(), _clock(DEFAULT_SECONDS)
    new = certificate_for(durations, plan.machines, plan.rules, *unproven, clock)
    best = dict(old or new)
    for key, proof in (("lower_bound", "proof"), ("machines_lower_bound", "machines_proof")):
        if Fraction(new.get(key, 0)) > Fraction(best.get(key, 0)):
            best |= {key: new[key], proof: new[proof]}
    return best, Proven(Fraction(best["lower_bound"]), best.get("machines_lower_bound", 0))


def fit_to_save(plan: Plan) -> Plan:
    """Without its certificate, if that needs digits of the rules which a JSON plan rounds off."""
    if (rules := _as_saved(plan.rules)) != plan.rules:
        try:
            check(plan.jobs.durations.tolist(), plan.machines, rules, plan.schedule.certificate)
        except Refusal:
            note(
                "the plan has no certificate, since it holds its constraints to fewer digits than "
                "they were given; to certify it as it is, run `makespan solve PLAN --certify`"
            )
            return replace(plan, schedule=replace(plan.schedule, certificate=None))
    return plan


def _as_saved(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_saved(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return (tuple if isinstance(value, tuple) else list)(map(_as_saved, value))
    return Decimal(repr(float(value))) if isinstance(value, Decimal) else value


def proves_makespan(bound: Fraction, jobs: JobFile, rules: Rules, seconds: float) -> bool:
    """Whether a new proof of the bound, which the checker accepts, is found in time."""
    if len(jobs.durations) > _MOST_JOBS:
        return False
    claim = MakespanClaim(jobs.durations.tolist(), jobs.machines or 0, rules)
    try:
        return claim.proof(claim.value_of(bound), _clock(seconds)) is not None
    except Refusal:
        return False


def proves_machines(least: int, jobs: JobFile, rules: Rules, seconds: float) -> bool:
    """The same for the number of machines that the deadline needs."""
    if not least <= len(jobs.durations) <= _MOST_JOBS:
        return False
    claim = MachineClaim(jobs.durations.tolist(), rules)
    return claim.proof(least, _clock(seconds)) is not None


def _clock(seconds: float) -> Clock:
    end = time.perf_counter() + max(seconds, _LEAST_SECONDS)
    return lambda: end - time.perf_counter()
