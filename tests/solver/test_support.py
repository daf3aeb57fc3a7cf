"""Support is opt-in: a new primitive is supported by nothing until it is named."""

import ast
import importlib
import inspect
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import makespan
from makespan.model.params import SearchParams
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support, UnsupportedPrimitiveError
from makespan.solver.bounds import root, simple
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.objectives.request import METHODS
from makespan.solver.presolve import Presolved
from makespan.solver.search.context import Context
from makespan.solver.search.driver import Driver
from makespan.solver.search.feasibility import packing_subsolvers
from makespan.solver.search.portfolio import portfolio, subsolvers
from makespan.solver.search.state import SearchState

PACKAGE = Path(makespan.__file__).parent
SOURCES = sorted([*(PACKAGE / "solver").rglob("*.py"), *(PACKAGE / "model").rglob("*.py")])
PRIMITIVES = set(ProblemData.__annotations__) - {"primitives", "order", "_kernel_data"}
JOBS = [9, 8, 7, 6, 5, 4, 3]
# A primitive that could shorten loads, so that every bound which ignored it would be false.
NEW = {"discounts": np.array([5])}
RULES = {
    "none": {},
    "max_jobs": {"max_jobs": 4},
    "together": {"together": [[0, 6]]},
    "apart": {"apart": [[0, 1]]},
    "resources": {"resources": {"memory": ([2] * 7, 8)}},
    "setups": {"setups": [(2, [0, 1, 2])]},
    "contiguous": {"contiguous": True},
    "level": {"level": True},
}
RULES_OF_SOLVE = RULES | {
    "initial_loads": {"initial_loads": [0, 1, 2]},
    "pinned": {"pinned": {0: 1}},
    "eligible": {"eligible": {0: [1, 2]}},
    "speeds": {"speeds": [1, 2, 3]},
    "previous": {"previous": [0, 0, 0, 1, 1, 2, 2], "max_moves": 2},
}


def plain():
    return ProblemData(np.array(JOBS), 3).sorted()


def module_of(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return importlib.import_module(".".join(parts).removesuffix(".__init__"))


def declarations():
    """The syntax of the primitives in each `Support(...)` of the source, with its place."""
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "Support":
                yield f"{path.name}:{node.lineno}", node.args[1]


def test_every_declaration_spells_out_primitives_that_exist():
    found = list(declarations())
    assert len(found) > 40
    for place, primitives in found:
        # This refuses a set that is computed, from which a new primitive could slip in.
        assert ast.literal_eval(primitives) <= PRIMITIVES, place


def test_whatever_is_added_to_the_data_counts_as_a_primitive():
    data = plain().replace(**NEW)
    assert data.primitives == {"discounts"}
    assert data.tells_jobs_apart
    assert data.replace(discounts=None).primitives == set()


def test_no_registered_bound_or_subsolver_takes_a_new_primitive():
    data = plain().replace(**NEW)
    assert not any(bound.supports.covers(data) for bound in root.FIRST_BOUNDS + root.LATER_BOUNDS)
    context = Context(data, SearchState(), Driver(SearchParams(deterministic=False)), portfolio)
    for subsolver in subsolvers(plain(), threads=2) + subsolvers(data, threads=2):
        assert not subsolver.can_run(context)
    assert packing_subsolvers(data) == []


def test_a_bound_takes_it_once_it_is_named(monkeypatch):
    data = plain().replace(**NEW)
    assert root.root_bound(data) == 0
    monkeypatch.setattr(simple, "SUPPORT", Support("the simple bound", {"discounts"}))
    assert root.root_bound(data) == root.root_bound(plain()) > 0


def functions_on_data():
    """Each public function of the bounds, reductions and heuristics that is given the data."""
    for path in SOURCES:
        if path.parent.name in ("bounds", "presolve", "heuristics"):
            module = module_of(path)
            for name, function in inspect.getmembers(module, inspect.isfunction):
                is_own = function.__module__ == module.__name__ and not name.startswith("_")
                if is_own and "data" in inspect.signature(function).parameters:
                    yield function


# What the functions that may be skipped give, which claims nothing.
SKIPPED = {root.root_bound: 0, root.improved_bound: 1, contradiction: None}


@pytest.mark.parametrize("function", list(functions_on_data()), ids=lambda one: one.__name__)
def test_a_direct_call_refuses_a_new_primitive_or_claims_nothing(function):
    parameters = inspect.signature(function).parameters.values()
    required = [one.name for one in parameters if one.default is one.empty]
    arguments = dict.fromkeys(required, Fraction(1)) | {"data": plain().replace(**NEW)}

    def call():
        result = function(**arguments)
        return list(result) if inspect.isgenerator(result) else result

    if function in SKIPPED:
        assert call() == SKIPPED[function]
    else:
        with pytest.raises(UnsupportedPrimitiveError, match="discounts"):
            call()


@pytest.mark.parametrize(
    "use",
    [
        lambda data: data.sorted(),
        lambda data: data.regrouped(np.arange(data.jobs, dtype=np.int32)),
        lambda data: data.on(2),
        lambda data: data.horizon,
        lambda data: data.kernel_data(),
        lambda data: data.loads(np.zeros(data.jobs, np.int32)),
    ],
)
def test_the_data_does_not_drop_a_new_primitive(use):
    with pytest.raises(UnsupportedPrimitiveError, match="discounts"):
        use(plain().replace(**NEW))


@pytest.fixture(params=["before presolve", "after presolve"])
def bounds_raised(request, monkeypatch):
    """Gives every problem a new primitive, and collects the bounds that any search records."""

    def presolved(data, describe):
        if request.param == "before presolve":
            return Presolved(data.replace(**NEW), describe)
        result = Presolved(data, describe)
        result.data = result.data.replace(**NEW)
        return result

    raised = []
    monkeypatch.setattr("makespan.solver.objectives.request.Presolved", presolved)
    monkeypatch.setattr(SearchState, "raise_bound", lambda _, bound: raised.append(bound))
    return raised


@pytest.mark.parametrize("rule", RULES_OF_SOLVE)
def test_solve_fails_loudly_under_any_rule(rule, bounds_raised):
    with pytest.raises(UnsupportedPrimitiveError, match="does not support discounts"):
        makespan.solve(JOBS, 3, **RULES_OF_SOLVE[rule])
    assert not any(bounds_raised)


@pytest.mark.parametrize("method", METHODS)
def test_solve_fails_loudly_with_any_method(method, bounds_raised):
    with pytest.raises(UnsupportedPrimitiveError, match="does not support discounts"):
        makespan.solve(JOBS, 3, method=method, gap=0.1)
    assert not any(bounds_raised)


@pytest.mark.parametrize("rule", RULES)
def test_fewest_machines_fails_loudly(rule, bounds_raised):
    with pytest.raises(UnsupportedPrimitiveError, match="does not support discounts"):
        makespan.fewest_machines(JOBS, 20, **RULES[rule])
    assert not any(bounds_raised)
