"""Makes certificates, by proving a result's bounds again in the steps that the checker knows.

This works on the checker's own form of the problem, and knows nothing of how the solver found a
bound. No proof is handed out until the checker has accepted it.
"""

import math
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias

from makespan.certify.claims import Clock, MachineClaim, MakespanClaim, least_standing_for
from makespan.checker.certificate import least_version, reaches
from makespan.checker.instance import written
from makespan.constraints.statement import statement_of
from makespan.constraints.values import Quantity, Rules
from makespan.model.errors import counted, term
from makespan.model.interrupted import Interrupted
from makespan.model.schedule import Schedule
from makespan.solver.search.driver import Driver

# As `Schedule.certificate` hands it to callers, and as JSON holds it.
CertificateJson: TypeAlias = dict[str, Any]

# Without a time limit, the proof gets this long.
DEFAULT_SECONDS = 10.0
# After `exact`, it gets this multiple of the search's time if that is more, as checking in Python
# is that much slower than searching in C++.
_TIMES_THE_SEARCH = 20
# The number of machines is a packing's result, so its makespan's bound is left only this share.
_SCHEDULE_SHARE = 0.1


def certified(schedule: Schedule, driver: Driver, least: int | None = None) -> Schedule:
    """The schedule with its certificate. For a packing, `least` is the bound on its machines."""
    end = driver.params.time_limit
    if end == math.inf:
        searched = driver.elapsed()
        end = searched + max(DEFAULT_SECONDS, _TIMES_THE_SEARCH * searched)
    try:
        statement = statement_of(schedule)
        certificate = certificate_for(
            statement.durations.tolist(),
            len(schedule.loads),
            statement.rules,
            schedule.lower_bound,
            least,
            clock=lambda: end - driver.elapsed(),
        )
    except KeyboardInterrupt:
        raise Interrupted(schedule) from None
    missed = shortfall(certificate, schedule.lower_bound, least)
    if missed:
        message = (
            f"{missed}; no proof of more was found within its limits on size and time, of which "
            f"{term('time_limit')} sets the latter"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return replace(schedule, certificate=certificate)


def certificate_for(
    durations: list[Quantity],
    machines: int,
    rules: Rules,
    bound: float,
    least: int | None,
    clock: Clock,
) -> CertificateJson:
    """A certificate for `bound` on the makespan, and for `least` machines if that is given.

    Where one of those cannot be proven, it certifies a smaller bound.
    """
    certificate: CertificateJson = {"version": 1}
    if least is not None:
        reserve = _SCHEDULE_SHARE * clock()
        needed, proof = MachineClaim(durations, rules).best(least, lambda: clock() - reserve)
        certificate["machines_lower_bound"] = needed
        certificate["machines_proof"] = proof
    claim = MakespanClaim(durations, machines, rules)
    proven, proof = claim.best_bound(least_standing_for(bound), clock)
    certificate["lower_bound"] = str(proven)
    certificate["proof"] = proof
    certificate["version"] = least_version(certificate)
    return certificate


def shortfall(certificate: CertificateJson, bound: float, least: int | None) -> str:
    """In words, what the certificate shows if that is less than these bounds, and else nothing."""
    missed = []
    needed = certificate.get("machines_lower_bound", 0)
    if least is not None and needed < least:
        missed.append(f"a need for {counted(needed, 'machine')}, not {least:,}")
    proven = Fraction(certificate["lower_bound"])
    if not reaches(proven, bound):
        missed.append(f"a lower bound of {written(proven)}, not {bound}")
    if not missed:
        return ""
    return "the certificate shows only " + ", and ".join(missed)
