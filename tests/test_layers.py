"""Imports point one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "cyklib"
LAYERS = {"views": 1, "practice": 2, "grading": 3, "cli": 4, "__main__": 4}
HOOKS = {"plot", "__repr__", "__str__", "_repr_html_", "_repr_svg_"}
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports(node, function=None):
    """Each module of ours that is imported, and the function in which that happens."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from ((alias.name, function) for alias in child.names if alias.name in MODULES)
        elif isinstance(child, ast.ImportFrom) and child.module in MODULES:
            for name in (f"{child.module}.{alias.name}" for alias in child.names):
                yield name if name in MODULES else child.module, function
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from imports(
                child, child.name if isinstance(child, ast.FunctionDef) else function
            )


def imported_by(module):
    return list(imports(ast.parse(MODULES[module].read_text(encoding="utf-8"))))


def layer(module):
    return LAYERS.get(f"{module}.".split(".")[1], 0)


@pytest.mark.parametrize("module", sorted(MODULES))
def test_no_import_points_up(module):
    up = [(name, where) for name, where in imported_by(module) if layer(name) > layer(module)]
    assert [(name, where) for name, where in up if layer(name) > 1 or where not in HOOKS] == []


def test_no_imports_go_round_in_a_circle():
    graph = {m: {name for name, function in imported_by(m) if not function} for m in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)
