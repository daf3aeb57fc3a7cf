"""Whatever holds the durations, the plan is the same and the caller's data is left alone."""

import array
from collections import Counter, deque
from datetime import date, datetime, timedelta
from decimal import Decimal
from importlib.metadata import version
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest

import makespan
from makespan import InputError, fewest_machines, lower_bound, solve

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


@pytest.fixture
def pa():
    return pytest.importorskip("pyarrow")


@pytest.fixture
def pl():
    return pytest.importorskip("polars")


def test_names_from_arrow_and_polars_are_python_values(pa, pl):
    plain = pa.array(NAMES)
    columns = plain, pa.chunked_array([NAMES[:2], NAMES[2:]]), plain.dictionary_encode()
    for names in (
        *columns,
        list(plain),
        pl.Series(NAMES),
        pd.Series(NAMES, dtype="string[pyarrow]"),
    ):
        plan = solve(pa.array(DURATIONS), 2, names=names, pinned={"a": 1})
        assert "a" in plan.parts[1]
        assert {type(name) for part in plan.parts for name in part} == {str}


@pytest.mark.parametrize(
    ("unit", "first"),
    [
        ("D", date(2020, 1, 1)),
        ("s", datetime(2020, 1, 1)),
        ("ns", np.datetime64("2020-01-01", "ns")),
    ],
)
def test_dates_as_names(unit, first):
    names = np.array(["2020-01-01", "2020-01-02"], f"M8[{unit}]")
    (name,) = solve([1, 1], 2, names=names, pinned={first: 1}).parts[1]
    assert (type(name), name) == (type(first), first)


@pytest.mark.parametrize("kind", ["Int128", "UInt128", "Decimal"])
def test_polars_types_that_numpy_lacks(pl, kind):
    column = pl.Series(DURATIONS).cast(pl.Decimal(9, 2) if kind == "Decimal" else getattr(pl, kind))
    assert_usual_plan(column)
    for jobs in (column.to_frame(), column.implode(), column.extend_constant(None, 1)):
        with pytest.raises(InputError):
            solve(jobs, 2)


def test_a_polars_integer_beyond_64_bits_is_refused(pl):
    with pytest.raises(InputError, match="too large for 64 bits"):
        solve(pl.Series([1, 2**100], dtype=pl.Int128), 2)


SPANS = [timedelta(seconds=seconds) for seconds in DURATIONS]


@pytest.mark.parametrize(
    "jobs",
    [
        SPANS,
        *(np.array(SPANS, "m8[us]").astype(f"m8[{unit}]") for unit in ("s", "ns", "fs", "250ms")),
        np.array(DURATIONS, ">m8[s]"),
        [np.timedelta64(3000, "ms"), pd.Timedelta(seconds=9), np.array(1, "m8[s]"), *SPANS[3:]],
        pd.Series(SPANS),
        pd.to_timedelta(SPANS),
    ],
)
def test_timedeltas_are_seconds(jobs):
    assert assert_usual_plan(jobs).loads.dtype == np.float64


def test_durations_from_arrow_and_polars(pa, pl):
    arrow = pa.array(SPANS)
    for jobs in (arrow, list(arrow), pa.chunked_array([SPANS]), pl.Series(SPANS)):
        assert_usual_plan(jobs)
    for jobs in (pa.array([SPANS[0], None]), pl.Series([SPANS[0], None])):
        with pytest.raises(InputError, match="job 1 must be finite"):
            solve(jobs, 2)


@pytest.mark.parametrize(
    "container", [list, np.array, pd.Series, lambda p: [*map(pd.Timedelta, p)]]
)
@pytest.mark.parametrize("long", [10**9, 10**15, 10**18])
def test_no_nanosecond_is_lost(container, long):
    jobs = container([np.timedelta64(count, "ns") for count in (long + 1, long, 1)])
    plan = solve(jobs, 2)
    assert (sorted(plan.parts), plan.optimal) == ([(0,), (1, 2)], True)
    assert plan.makespan == float(Decimal(long + 1) / 10**9)


def test_timedeltas_as_initial_loads_and_deadline():
    hours = np.array([1, 2, 3], "m8[h]")
    assert lower_bound(hours, 2) == 3 * 3600
    assert solve(hours, 2, initial_loads=[timedelta(hours=2), timedelta(0)]).makespan == 4 * 3600
    for deadline in (timedelta(hours=3), np.timedelta64(180, "m"), pd.Timedelta("3h"), 3 * 3600):
        assert fewest_machines(hours, deadline).machines == 2
    tenths = [timedelta(seconds=0.1), timedelta(seconds=0.2)]
    assert fewest_machines(tenths, timedelta(seconds=0.3)).machines == 1


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ([timedelta(1), 5], "job 1 must be a timedelta like the duration of job 0, not 5"),
        ([5, timedelta(1)], "job 1 must be a number like the duration of job 0"),
        ([timedelta(1), pd.NaT], "job 1 must be .*, not NaT"),
        ([timedelta(1), timedelta(-1)], "job 1 must not be negative"),
        (np.array([1, -1], "m8[s]"), "job 1 must not be negative"),
        (pd.Series([timedelta(1), None]), "job 1 must be finite"),
        (np.array([1], "m8[M]"), "job 0 must have a unit of fixed length"),
    ],
)
def test_bad_timedeltas(jobs, message):
    with pytest.raises(InputError, match=message):
        solve(jobs, 2)


def test_the_version_is_that_of_the_installed_package():
    assert makespan.__version__ == version("makespan")
