"""What the kernel is told before the first cell, so that it can guard the master's names."""

import ast
from typing import Any

from cyklib.grading import code
from cyklib.grading.master import Master
from cyklib.grading.plan import Step


def briefing(master: Master, steps: list[Step]) -> dict[str, Any]:
    solutions = [
        statement
        for cell in master.cells
        if cell.is_code and cell.role in ("answer", "written")
        for statement in code.statements(cell.source) or ()
        if not isinstance(statement, ast.Import | ast.ImportFrom)
    ]
    sources = [step.source for step in steps]
    return {
        "answers": sorted({name for statement in solutions for name in code.bound(statement)}),
        "changed": sorted({name for statement in solutions for name in _changed(statement)}),
        "dotted": sorted({n for step in steps if step.is_masters for n in _dotted(step.source)}),
        "numpy": any(word in text for text in sources for word in ("numpy", "pandas", "sklearn")),
    }


def _changed(statement: ast.stmt) -> set[str]:
    """Where the solution says `data.sort()`, a student may as well say `data = sorted(data)`."""
    targets: list[ast.AST] = []
    for node in () if isinstance(statement, code.SCOPES) else ast.walk(statement):
        match node:
            case ast.Expr(ast.Call(ast.Attribute(target))):
                targets.append(target)
            case ast.Subscript(target, ctx=ast.Store()) | ast.Attribute(target, ctx=ast.Store()):
                targets.append(target)
    return {node.id for target in targets for node in ast.walk(target) if type(node) is ast.Name}


def _dotted(source: str) -> set[str]:
    nodes = (node for statement in code.statements(source) or () for node in ast.walk(statement))
    names = {ast.unparse(node) for node in nodes if isinstance(node, ast.Attribute)}
    return {name for name in names if all(part.isidentifier() for part in name.split("."))}
