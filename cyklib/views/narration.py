"""The fill of the chart in plain sentences, as HTML. Cells are marked as they are in the chart."""

from collections.abc import Sequence
from html import escape

from cyklib.chart import Chart
from cyklib.rules import Symbol, Terminal
from cyklib.sentence import composed
from cyklib.steps import Backpointer, Step
from cyklib.views.html import tag
from cyklib.views.layouts import cell_name
from cyklib.views.text import shorten

MAX_LINES = 30


def symbols(sequence: Sequence[Symbol]) -> str:
    return escape(" ".join(map(str, sequence)))


def tell_steps(chart: Chart, steps: Sequence[Step], layout: str) -> str:
    """One step, or all the steps of one cell."""
    i, k, j = steps[0].i, steps[0].k, steps[0].j
    splits = sum(step.kind == "split" for step in steps)
    opening = _heading(chart, i, j, layout)
    if splits > 1:
        opening += f": try all {splits} splits."
    elif splits:
        left, right = _words(chart, i, k), _words(chart, k, j)
        opening += f": split into {tag('span', left, 'entry left')} and "
        opening += f"{tag('span', right, 'entry right')}."
    elif steps[0].kind == "word":
        opening += ": look the word up."
    else:
        opening += ": apply the rules that need only what this cell already has."
    lines = [_firing(pointer, layout) for step in steps for pointer in step.fired]
    if not lines:
        begun = any(step.prefixes for step in steps)
        lines = ["No rule fires yet." if begun else _why_nothing(chart, steps[0], splits, layout)]
    for prefix in dict.fromkeys(prefix for step in steps for prefix in step.prefixes):
        lines.append(f"Keep <i>{symbols(prefix)} …</i>: a longer rule begins that way.")
    return "<br>".join([opening, *shorten(lines, MAX_LINES)])


def tell_cell(chart: Chart, i: int, j: int, pointers: Sequence[Backpointer], layout: str) -> str:
    """How each entry of a finished cell was made."""
    ending = ": how each entry was made." if pointers else ": no nonterminal covers this span."
    lines = shorten([_firing(pointer, layout) for pointer in pointers], MAX_LINES)
    return "<br>".join([_heading(chart, i, j, layout) + ending, *lines])


def _words(chart: Chart, i: int, j: int) -> str:
    return f"“{escape(' '.join(chart.tokens[i:j]))}”"


def _heading(chart: Chart, i: int, j: int, layout: str) -> str:
    name = tag("span", cell_name(layout, i, j), "entry target")
    return f"Cell {name} for {_words(chart, i, j)}"


def _firing(pointer: Backpointer, layout: str) -> str:
    """Such as: NP in [0,1] and VP in [1,5] make S, by the rule S → NP VP."""
    rule, i, k, j = pointer.rule, pointer.i, pointer.k, pointer.j

    def part(found: Sequence[Symbol], start: int, end: int, role: str) -> str:
        if start == end:
            return f"an empty {symbols(found)}"
        if len(found) == 1 and isinstance(found[0], Terminal):
            text = f"the word {symbols(found)}"
        else:
            text = f"{symbols(found)} {'in' if len(found) == 1 else 'across'} "
            text += cell_name(layout, start, end)
        return tag("span", text, f"entry {role}") if i < k < j else text

    parts = [part(rule.rhs[:-1], i, k, "left")] if len(rule.rhs) > 1 else []
    parts.append(part(rule.rhs[-1:], k, j, "right"))
    made = f"{' and '.join(parts)} {'make' if len(parts) > 1 else 'makes'}"
    written = f"{escape(rule.lhs)} → {symbols(rule.rhs)}"
    return f"The rule <b>{written}</b> fires: {made} <b>{escape(rule.lhs)}</b>."


def _why_nothing(chart: Chart, step: Step, splits: int, layout: str) -> str:
    if splits > 1:
        return "No rule fires at any of them."
    if step.kind == "word":
        if composed(chart.tokens[step.i]) in chart.grammar.terminals:
            return "No rule fires: the grammar uses this word only beside other symbols."
        return "No rule fires: the grammar does not have this word."
    halves = (step.i, step.k), (step.k, step.j)
    if bare := [cell_name(layout, *half) for half in halves if not chart[half]]:
        return f"No rule fires: there is no label in {' or '.join(bare)}."
    left, right = (escape(" or ".join(shorten(sorted(chart[half]), 6))) for half in halves)
    return f"No rule fires: none joins {left} on the left with {right} on the right."
