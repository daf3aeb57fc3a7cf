"""The result of checking a plan."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Report:
    """What `check` found. It is true just where it is `ok`.

    Attributes:
        faults: What is wrong, in words. After the first 20 comes "and more".
        confirmed: Whether every claim was confirmed, the lower bounds too. A plan can be `ok`
            without that, where a bound could be neither proved nor beaten in the time allowed.
        verdicts: What was and was not confirmed of a plan without faults, in words.
    """

    faults: tuple[str, ...] = ()
    confirmed: bool = False
    verdicts: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether no fault was found."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok
