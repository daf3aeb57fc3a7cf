"""The shape of the source: its layers, no circle of imports, and one class for each name."""

import ast
import graphlib
from collections import defaultdict
from pathlib import Path

import pytest

import makespan

SOURCE = Path(makespan.__file__).parents[1]
PACKAGES = ["makespan", "pytest_makespan"]
LAYERS = [
    "makespan._core",
    "makespan.model",
    "makespan.cells",
    "makespan.constraints",
    "makespan.solver.presolve",
    "makespan.solver.bounds",
    "makespan.solver.heuristics",
    "makespan.solver.search",
    "makespan.solver.objectives",
    "makespan.solver",
    "makespan.checker",
    "makespan.certify",
    "makespan.api",
    "makespan.readers",
    "makespan.plans",
    "makespan.display",
    "makespan.running",
    "makespan.sharding",
    "makespan",
    "makespan.theory",
    "makespan.cli",
    "makespan.__main__",
    "pytest_makespan",
]


def is_within(module, package):
    return module == package or module.startswith(package + ".")


def layer_of(module):
    """The place in `LAYERS` of the innermost package that holds the module."""
    holders = [layer for layer in LAYERS if is_within(module, layer)]
    return LAYERS.index(max(holders, key=len))


@pytest.fixture(scope="module")
def trees():
    """The syntax tree of each module, by its name."""
    found = {}
    for package in PACKAGES:
        for path in (SOURCE / package).rglob("*.py"):
            parts = path.relative_to(SOURCE).with_suffix("").parts
            module = ".".join(parts).removesuffix(".__init__")
            found[module] = ast.parse(path.read_text(encoding="utf-8"))
    return found


@pytest.fixture(scope="module")
def imports(trees):
    """Our modules that each one imports, also inside a function or for type checking."""
    found = {module: set() for module in trees}
    for module, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                found[module].update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                for alias in node.names:
                    submodule = f"{node.module}.{alias.name}"
                    found[module].add(submodule if submodule in trees else node.module)
    ours = {*trees, "makespan._core"}
    return {module: imported & ours for module, imported in found.items()}


def test_every_folder_has_a_layer(trees):
    at_the_top = {module for module in trees if module.count(".") == 1}
    unlisted = {module for module in at_the_top if is_within(module, "makespan")} - set(LAYERS)
    assert unlisted == set()


def test_no_folder_imports_from_a_later_one(imports):
    assert "makespan.model.problem_data" in imports["makespan.solver.heuristics.lpt"]
    backwards = [
        (module, other)
        for module, imported in imports.items()
        for other in imported
        if layer_of(module) < layer_of(other)
    ]
    assert backwards == []


def test_modules_import_each_other_in_no_circle(imports):
    order = list(graphlib.TopologicalSorter(imports).static_order())  # raises on a circle
    assert order.index("makespan.model.errors") < order.index("makespan.api")


def test_the_checker_imports_only_itself(imports):
    imported = set()
    for module in imports:
        if is_within(module, "makespan.checker"):
            imported |= imports[module]
    assert imported
    assert [module for module in imported if not is_within(module, "makespan.checker")] == []


def test_no_two_classes_share_a_name(trees):
    modules_of = defaultdict(list)
    for module, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                modules_of[node.name.lstrip("_")].append(module)
    assert modules_of["Schedule"] == ["makespan.model.schedule"]
    assert {name: modules for name, modules in modules_of.items() if len(modules) > 1} == {}
