"""Whatever holds the durations, the plan is the same and the caller's data is left alone."""

import array
from collections import Counter, deque
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest

from makespan import InputError, solve

DURATIONS = [3, 9, 1, 7, 5, 5]
NAMES = list("abcdef")


class Tensor:
    """Behaves as PyTorch's do: no array while it tracks gradients, is bfloat16 or is on a GPU."""

    def __init__(self, values, dtype="int64", *, tracked=False, device="cpu"):
        self.values, self.dtype, self.tracked, self.device = values, dtype, tracked, device

    def detach(self):
        return Tensor(self.values, self.dtype, device=self.device)

    def float(self):
        return Tensor(self.values, "float32", tracked=self.tracked, device=self.device)

    def __array__(self, dtype=None, copy=None):
        if self.tracked:
            raise RuntimeError("the tensor tracks gradients")
        if self.device != "cpu" or self.dtype == "bfloat16":
            raise TypeError(f"no array from {self.dtype} on {self.device}")
        return np.array(self.values, self.dtype)


class OnlyDlpack:
    def __init__(self, values):
        self.values = np.array(values)

    def __dlpack__(self, **options):
        return self.values.__dlpack__(**options)


CONTAINERS = {
    "tuple": tuple,
    "iterator": iter,
    "deque": deque,
    "dictionary values": lambda p: dict(enumerate(p)).values(),
    "array.array": lambda p: array.array("H", p),
    "memoryview": lambda p: memoryview(array.array("d", p)),
    "NumPy scalars": lambda p: list(np.array(p, np.uint8)),
    "mixed scalars": lambda p: [np.int8(p[0]), np.float32(p[1]), np.array(p[2]), *p[3:]],
    "strided": lambda p: np.repeat(p, 3)[::3],
    "reversed": lambda p: np.array(p[::-1])[::-1],
    "column": lambda p: np.array([p, p], float).T.copy()[:, 1],
    "read-only and unaligned": lambda p: np.frombuffer(b"." + np.int64(p).tobytes(), "i8", -1, 1),
    "nothing masked": np.ma.array,
    "Series": pd.Series,
    "nullable Series": lambda p: pd.Series(p, dtype="Int64"),
    "Index": pd.Index,
    "tensor": Tensor,
    "tracked tensor": lambda p: Tensor(p, "float32", tracked=True),
    "bfloat16 tensor": lambda p: Tensor(p, "bfloat16"),
    "DLPack": OnlyDlpack,
}


def assert_usual_plan(jobs):
    plan = solve(jobs, 2, method="lpt")
    assert (plan.parts, plan.loads.tolist()) == (((1, 2, 5), (0, 3, 4)), [15, 15])
    return plan


@pytest.mark.parametrize("container", CONTAINERS)
def test_containers(container):
    assert_usual_plan(CONTAINERS[container](DURATIONS))


@pytest.mark.parametrize("code", [*"bBhHiIqQefdgO", ">i4", ">f8"])
def test_array_types(code):
    jobs = np.array(DURATIONS, code)
    plan = assert_usual_plan(jobs)
    assert plan.loads.dtype == (np.float64 if jobs.dtype.kind == "f" else np.int64)


@pytest.mark.parametrize("jobs", [(), {}, range(0), np.array([]), pd.Series([], dtype=object)])
def test_no_jobs(jobs):
    plan = solve(jobs, 2)
    assert (plan.parts, plan.loads.tolist(), plan.optimal) == (((), ()), [0, 0], True)


@pytest.mark.parametrize("mapping", [dict, Counter, MappingProxyType, pd.Series])
def test_keys_are_names(mapping):
    jobs = mapping(dict(zip(NAMES, DURATIONS, strict=True)))
    assert solve(jobs, 2, method="lpt").parts == (("b", "c", "f"), ("a", "d", "e"))


@pytest.mark.parametrize("container", [list, iter, np.array, pd.Series, pd.Index])
def test_names_may_repeat(container):
    plan = solve(DURATIONS, 2, names=container(list("aabbcc")), method="lpt")
    assert plan.parts == (("a", "b", "c"), ("a", "b", "c"))
    assert type(plan.parts[0][0]) is str


@pytest.mark.parametrize(
    "index",
    [["detach", "filled"], ["mask", "iloc"], [1, 0], range(1, 3), range(0, 4, 2), [(1, 2), (1, 3)]],
)
def test_any_index_gives_the_names(index):
    plan = solve(pd.Series([2, 1], pd.Index(index)), 2, method="lpt")
    assert plan.parts == tuple((name,) for name in index)


def test_names_replace_an_index():
    assert solve(pd.Series([1], ["old"]), 1, names=["new"]).parts == (("new",),)


def test_a_tensor_on_a_gpu_is_refused():
    with pytest.raises(InputError, match=r"on the CPU.*cuda"):
        solve(Tensor(DURATIONS, device="cuda"), 2)


@pytest.mark.parametrize("jobs", [DURATIONS, np.array(DURATIONS), np.array(DURATIONS) / 7])
def test_the_callers_data_is_neither_changed_nor_kept(jobs):
    mine, names = jobs.copy(), NAMES.copy()
    plan = solve(mine, 2, names=names)
    assert list(mine) == list(jobs)
    mine[0], names[0] = 100, "changed"
    expected = solve(jobs, 2, names=NAMES)
    assert (plan, plan.parts) == (expected, expected.parts)
