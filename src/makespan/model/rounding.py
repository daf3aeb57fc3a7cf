"""Rounding in Python's integers, which is exact at any size."""


def divide_up(dividend: int, divisor: int) -> int:
    """The quotient, rounded up."""
    return -(-dividend // divisor)


def next_multiple(value: int, step: int) -> int:
    """The least multiple of `step` from `value` on."""
    return value + -value % step
