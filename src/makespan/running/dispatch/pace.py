"""What the finished tasks say about the clock, the machines and the estimates."""

import math
from dataclasses import dataclass

# The caller's noise counts as this many observations, so that a few odd times do not overrule it.
_PRIOR_WEIGHT = 10.0
# A machine is taken to differ from its stated speed only beyond this many standard errors. At 2.5,
# one in 80 sound machines does so by chance, and then by little.
_SIGNIFICANCE = 2.5
# Below this, the noise is that of adding floats.
_NEGLIGIBLE_NOISE = 1e-6


@dataclass(slots=True)
class _MachineTimes:
    """Sums over the tasks that one machine has finished."""

    expected: float = 0.0
    expected_squares: float = 0.0
    actual: float = 0.0
    last_expected: float = 0.0
    last_log_ratio: float = 0.0


class Pace:
    """Learns from pairs of an expected time, in the plan's unit, and an actual one, by the clock.

    Sums are compared and not single ratios, since the time of a tiny job is mostly overhead.

    Attributes:
        rate: The clock's time for a unit of the plan's. It is None until a task has finished.
        noise: The standard deviation of log(actual / expected), apart from rate and slowness.
    """

    def __init__(self, machines: int, noise: float) -> None:
        self.rate: float | None = None
        self.noise = noise
        self._machines = [_MachineTimes() for _ in range(machines)]
        self._expected = 0.0
        self._actual = 0.0
        self._finished = 0
        self._variance_sum = _PRIOR_WEIGHT * noise * noise
        self._variance_weight = _PRIOR_WEIGHT

    @property
    def is_exact(self) -> bool:
        """Whether the caller expects no noise, and none has been seen."""
        return self.noise < _NEGLIGIBLE_NOISE

    def observe(self, machine: int, expected: float, actual: float) -> None:
        """Learn from one finished task. Both times must be above 0."""
        self._expected += expected
        self._actual += actual
        self._finished += 1
        self.rate = self._actual / self._expected

        own = self._machines[machine]
        log_ratio = math.log(actual) - math.log(expected)
        if own.last_expected:
            self._learn_noise(log_ratio - own.last_log_ratio, min(expected, own.last_expected))
        own.expected += expected
        own.expected_squares += expected * expected
        own.actual += actual
        own.last_expected = expected
        own.last_log_ratio = log_ratio

    def slowness(self, machine: int) -> float:
        """How many times as long this machine takes as its stated speed suggests.

        The observed factor is shrunk towards 1, all the way where noise can explain it.
        """
        own = self._machines[machine]
        if self.rate is None or not own.expected:
            return 1.0
        observed = math.log(own.actual / own.expected / self.rate)
        standard_error = self.noise * math.sqrt(own.expected_squares) / own.expected
        threshold = _SIGNIFICANCE * standard_error
        if abs(observed) <= threshold:
            return 1.0
        return math.exp(observed - threshold * threshold / observed)

    def _learn_noise(self, difference: float, shorter: float) -> None:
        """Two log ratios on one machine differ by noise alone, with twice its variance."""
        mean_expected = self._expected / self._finished
        weight = min(shorter / mean_expected, 1.0)
        self._variance_sum += weight * difference * difference / 2
        self._variance_weight += weight
        self.noise = math.sqrt(self._variance_sum / self._variance_weight)
