"""Small master notebooks, for the tests of releasing and grading."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook


def cell(role, name, source, points=None):
    made = (new_markdown_cell if role == "written" else new_code_cell)(source, id=f"id-{name}")
    made.metadata["nbgrader"] = {
        "grade": role in ("check", "written"),
        "grade_id": name,
        "locked": role in ("check", "given"),
        "schema_version": 3,
        "solution": role in ("answer", "written"),
    } | ({} if points is None else {"points": points})
    return made


def solution(text, indent=""):
    lines = ["### BEGIN SOLUTION", *text.split("\n"), "### END SOLUTION"]
    return "\n".join(indent + line for line in lines)


def hidden(text):
    return f"\n### BEGIN HIDDEN TESTS\n{text}\n### END HIDDEN TESTS"


def write(path, cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells), path)
    return path
