"""Makes certificates, by proving a result's bounds again in the steps that the checker knows.

This works on the checker's own form of the problem, and knows nothing of how the solver found a
bound. No proof is handed out until the checker has accepted it.
"""

import math
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import Any

from makespan.certify.claims import Clock, MachineClaim, MakespanClaim, least_standing_for
from makespan.certify.statement import reusable, stated_rules
from makespan.checker.certificate import reaches
from makespan.checker.instance import written
from makespan.model.errors import counted, term
from makespan.model.interrupted import Interrupted
from makespan.model.schedule import Schedule
from makespan.solver.objectives.request import Request
from makespan.solver.search.driver import Driver

__all__ = ["DEFAULT_SECONDS", "certificate_for", "certified", "reusable", "shortfall"]

# Without a time limit, the proof gets this long. After `exact`, it gets a multiple of the search's
# time if that is more, as checking in Python is that much slower than searching in C++.
DEFAULT_SECONDS, _TIMES_THE_SEARCH = 10.0, 20
# The number of machines is a packing's result, so its makespan's bound is left only this share.
_SCHEDULE_SHARE = 0.1


def certified(
    schedule: Schedule,
    request: Request,
    driver: Driver,
    deadline: Any = None,
    least: int | None = None,
) -> Schedule:
    """The schedule with its certificate. A packing has a deadline, and the machines it needs."""
    end, machines = driver.params.time_limit, len(schedule.loads)
    if end == math.inf:
        end = driver.elapsed() + max(DEFAULT_SECONDS, _TIMES_THE_SEARCH * driver.elapsed())
    try:
        rules = stated_rules(request.workload, machines, request.arguments | {"deadline": deadline})
        problem = request.workload.durations(), machines, rules
        found = certificate_for(
            *problem, schedule.lower_bound, least, lambda: end - driver.elapsed()
        )
    except KeyboardInterrupt:
        raise Interrupted(schedule) from None
    if missed := shortfall(found, schedule.lower_bound, least):
        message = (
            f"{missed}; no proof of more was found within its limits on size and time, of which "
            f"{term('time_limit')} sets the latter"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return replace(schedule, certificate=found)


def certificate_for(
    durations: list[Any],
    machines: int,
    rules: dict[str, Any],
    bound: Any,
    least: int | None,
    clock: Clock,
) -> dict[str, Any]:
    """For a bound on the makespan, and one on the machines; or else for smaller ones."""
    certificate: dict[str, Any] = {"version": 1}
    if least is not None:
        reserve = _SCHEDULE_SHARE * clock()
        needed, proof = MachineClaim(durations, rules).best(least, lambda: clock() - reserve)
        certificate |= {"machines_lower_bound": needed, "machines_proof": proof}
    claim = MakespanClaim(durations, machines, rules)
    proven, proof = claim.best_bound(least_standing_for(bound), clock)
    return certificate | {"lower_bound": str(proven), "proof": proof}


def shortfall(certificate: dict[str, Any], bound: Any, least: int | None) -> str:
    """In words, what the certificate shows if that is less than these bounds, and else nothing."""
    missed = []
    if (needed := certificate.get("machines_lower_bound", 0)) < (least or 0):
        missed.append(f"a need for {counted(needed, 'machine')}, not {least:,}")
    if not reaches(proven := Fraction(certificate["lower_bound"]), bound):
        missed.append(f"a lower bound of {written(proven)}, not {bound}")
    return f"the certificate shows only {', and '.join(missed)}" if missed else ""
