"""The values that a plan keeps of its rules: the caller's own numbers, with jobs by index."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")

Quantity: TypeAlias = int | float | Decimal | Fraction

# Keyword arguments of `solve`, and perhaps "deadline", to be passed on with **. Each keyword has a
# type of its own, which its `Form` states: `SpeedsForm.of(rules)` gives the speeds with theirs.
Rules: TypeAlias = dict[str, Any]


class Labelled(list[T]):
    """Groups of jobs, or setups, with what the user calls each."""

    def __init__(self, by_label: Mapping[str, T]) -> None:
        super().__init__(by_label.values())
        self.labels = list(by_label)

    def by_label(self) -> dict[str, T]:
        """Each group or setup under its label."""
        return dict(zip(self.labels, self, strict=True))


class Measured(list[Quantity]):
    """A number for each job, with the name of the notation that shows them, such as "binary"."""

    def __init__(self, numbers: Iterable[Quantity], notation: object = "plain") -> None:
        super().__init__(numbers)
        self.notation = notation


Groups: TypeAlias = Labelled[list[int]]


def in_force(rules: Rules) -> Rules:
    """The rules without those that ask for nothing, such as an empty list."""
    return {argument: value for argument, value in rules.items() if _asks_for_something(value)}


def _asks_for_something(value: object) -> bool:
    if isinstance(value, bool):
        return value
    is_limit = isinstance(value, Quantity)  # even a limit of 0 asks for something
    return is_limit or bool(value)


def labels_by_job(groups: Mapping[str, list[int]]) -> dict[int, str | list[str]]:
    """The label of each job that is in a group, or a list of labels if it is in several."""
    labels_of: dict[int, str | list[str]] = {}
    for label, jobs in groups.items():
        for job in jobs:
            earlier = labels_of.get(job)
            if earlier is None:
                labels_of[job] = label
            elif isinstance(earlier, str):
                labels_of[job] = [earlier, label]
            else:
                earlier.append(label)
    for labels in labels_of.values():
        if isinstance(labels, list):
            labels.sort(key=lambda label: (len(label), label))  # so that "2" comes before "10"
    return labels_of


def overlap(groups: Iterable[list[int]]) -> bool:
    """Whether some job is in more than one of the groups."""
    members = [job for group in groups for job in group]
    return len(set(members)) < len(members)
