"""The CYK programs that can be set. All take (lexical, binary, words), and the start is S."""

import math
import random
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from html import escape
from numbers import Real
from typing import Any

import nltk

from cyklib import Chart, Terminal, parse
from cyklib.practice import chart_cases, mistakes, slips
from cyklib.practice.fill_chart import cell_hints
from cyklib.practice.mark import side_by_side
from cyklib.practice.question import Unreadable
from cyklib.practice.running import Run, run
from cyklib.practice.slips import Method, Span
from cyklib.practice.task import Case, Function, Task
from cyklib.practice.watching import watch
from cyklib.tree import Tree
from cyklib.views.html import chart_table
from cyklib.views.text import shorten

Entries = dict[Span, dict[str, Any]]  # label -> what to show beside it, or True


class ChartTask(Task):
    """A subclass says what is `right`, how to `read` a result, and what a slip would `give`."""

    parameters: tuple[str, ...] = ("lexical", "binary", "words")
    method, weighted = slips.RECOGNISE, False

    def __init__(self, prompt: str) -> None:
        self.prompt, self.large = prompt, chart_cases.dense(24, self.weighted)

    def right(self, chart: Chart) -> Any:
        raise NotImplementedError

    def read(self, value: Any, chart: Chart) -> Any:
        raise NotImplementedError

    def give(self, chart: Chart, method: Method) -> Any:
        return slips.top_value(chart, method)

    def same(self, a: Any, b: Any) -> bool:
        return bool(a == b)

    def cases(self, rng: random.Random) -> list[Case]:
        return chart_cases.random_cases(rng, self.weighted, "unary" in self.parameters)

    def arguments(self, case: Case) -> tuple[Any, ...]:
        data: dict[str, list[Any]] = {"lexical": [], "unary": [], "binary": []}
        for rule in (rule for rule in case.grammar.rules if rule.rhs):
            kind = "lexical" if rule.is_lexical else "unary" if rule.is_unit else "binary"
            names = [s.word if isinstance(s, Terminal) else s for s in rule.rhs]
            data[kind].append((rule.lhs, *names, *[rule.weight] * self.weighted))
        return (*(data[name] for name in self.parameters[:-1]), list(case.words))

    def smaller(self, case: Case) -> Iterator[Case]:
        yield from super().smaller(case)
        yield from chart_cases.parts(case)

    def fault(self, case: Case, value: Any) -> str | None:
        chart = parse(*case)
        mine, right = self.read(value, chart), self.right(chart)
        return None if self.same(mine, right) else self.tell(mine, right)

    def tell(self, mine: Any, right: Any) -> str:
        return f"It returns {_shown(mine)}, and should return {_shown(right)}."

    def diagnose(self, function: Function, runs: list[tuple[Case, Run]]) -> tuple[str, ...]:
        seen = watch(function, lambda n: self.arguments(chart_cases.dense(n, self.weighted)))
        if mistakes.SHARED_SET in seen:
            return (mistakes.SHARED_SET,)
        if any(result.error for _, result in runs):
            return tuple(seen) if isinstance(runs[0][1].error, KeyError) else ()
        with suppress(Unreadable):
            charts = [parse(*case) for case, _ in runs]
            results = [(c, self.read(r.value, c)) for c, (_, r) in zip(charts, runs, strict=True)]
            names = list(dict.fromkeys(self.fitting(results)))
            if set(names) & {mistakes.ONE_SPLIT, mistakes.LAST_SPLIT, mistakes.WRONG_ORDER}:
                return tuple(seen or names[:1])
            return tuple(names[:2])
        return ()

    def fitting(self, results: list[tuple[Chart, Any]]) -> Iterator[str]:
        for name, slip in slips.slips(self.method):
            if all(self.same(mine, self.give(chart, slip)) for chart, mine in results):
                yield name

    def entries(self, function: Function, case: Case, value: Any) -> tuple[Entries, Entries]:
        """The student's chart and the right one. A function that keeps its chart to itself is
        asked about each span, with each label in turn as the start."""
        charts: tuple[Entries, Entries] = {}, {}
        for i, j in parse(*case).spans():
            mine, right = (chart.setdefault((i, j), {}) for chart in charts)
            for label in sorted(case.grammar.nonterminals):
                part = Case(chart_cases.as_start(case.grammar, label), case.words[i:j])
                right[label] = self.right(chart := parse(*part))
                with suppress(Unreadable):
                    mine[label] = self.read(run(function, self.arguments(part)).value, chart)
        return charts

    def explain(self, function: Function, case: Case, value: Any) -> tuple[str, tuple[str, ...]]:
        chart = parse(*case)
        mine, right = (
            {span: {a: v for a, v in cell.items() if v} for span, cell in entries.items()}
            for entries in self.entries(function, case, value)
        )
        wrong = [span for span in chart.spans() if not self._agree(mine[span], right[span])]
        if not wrong:
            return "", ()
        i, j = span = wrong[0]
        title = f"Your chart: the first wrong cell is [{i},{j}]"
        picture = {title: _table(chart, mine, span, "wrong")}
        picture["The right chart"] = _table(chart, right, span, "good")
        good = {
            a
            for a in mine[span]
            if a not in right[span] or self.same(mine[span][a], right[span][a])
        }
        where, rule, _ = cell_hints(chart, span, good)
        entry = f"[{i},{j}] should hold {', '.join(_lines(right[span])) or 'nothing'}."
        return side_by_side(picture), (where.replace("is missing", "is amiss"), rule, entry)

    def _agree(self, mine: dict[str, Any], right: dict[str, Any]) -> bool:
        return mine.keys() == right.keys() and all(self.same(mine[a], right[a]) for a in mine)


class Recognise(ChartTask):
    def right(self, chart: Chart) -> bool:
        return chart.accepted

    def read(self, value: Any, chart: Chart) -> bool:
        if not isinstance(value, Real) and type(value).__name__ not in ("bool", "bool_"):
            raise _expected("True or False", value)
        return bool(value)

    def fitting(self, results: list[tuple[Chart, Any]]) -> Iterator[str]:
        if all(mine == bool(chart[0, len(chart.tokens)]) for chart, mine in results):
            yield mistakes.ANY_TOP
        yield from super().fitting(results)


class Table(ChartTask):
    def right(self, chart: Chart) -> Any:
        return {span: dict.fromkeys(chart[span], True) for span in chart.spans()}

    def give(self, chart: Chart, method: Method) -> Any:
        cells = slips.labels(slips.fill(chart, method))
        return {span: dict.fromkeys(cell, True) for span, cell in cells.items()}

    def read(self, value: Any, chart: Chart) -> Any:
        cells: Entries = {span: {} for span in chart.spans()}
        if not isinstance(value, Mapping):
            raise _expected("a dict from spans (i, j) to sets of labels", value)
        for span, cell in value.items():
            if cell and span not in cells:
                raise Unreadable(f"It has labels at {span!r}, which is no span (i, j) with i < j.")
            labels = [cell] if isinstance(cell, str) or not isinstance(cell, Iterable) else cell
            if cell:
                cells[span] = dict.fromkeys(map(str, labels), True)
        return cells

    def tell(self, mine: Any, right: Any) -> str:
        i, j = span = next(span for span in right if mine[span] != right[span])
        has, should = (", ".join(_lines(cell[span])) or "nothing" for cell in (mine, right))
        return f"Its cell [{i},{j}] holds {has}, and should hold {should}."

    def entries(self, function: Function, case: Case, value: Any) -> tuple[Entries, Entries]:
        return self.read(value, parse(*case)), self.right(parse(*case))


class Units(Table):
    parameters = ("lexical", "unary", "binary", "words")


class Backpointers(Table):
    def right(self, chart: Chart) -> Any:
        return self._cells(
            chart,
            {
                (a, i, j): [(p.k, *p.rule.rhs) for p in chart.backpointers(a, i, j) if p.is_split]
                for i, j in chart.spans()
                for a in chart[i, j]
            },
        )

    def give(self, chart: Chart, method: Method) -> Any:
        cells = slips.fill(chart, method)
        back: dict[tuple[str, int, int], list[Any]] = {}
        for i, j in cells:
            for found in method.keep(list(slips.uses(chart, cells, i, j, method.orders)), i, j):
                pointers = back.setdefault((found.rule.lhs, i, j), [])
                pointers += [(found.k, *found.rule.rhs)]
        return self._cells(chart, back)

    def fitting(self, results: list[tuple[Chart, Any]]) -> Iterator[str]:
        yield from super().fitting(results)
        pairs = [
            (mine[s], cell) for chart, mine in results for s, cell in self.right(chart).items()
        ]
        if all(
            mine.keys() == right.keys()
            and all(mine[a] is True or len(mine[a]) == 1 and mine[a][0] in right[a] for a in mine)
            for mine, right in pairs
        ):
            yield mistakes.ONE_WAY

    def read(self, value: Any, chart: Chart) -> Any:
        try:
            return self._cells(chart, value)
        except (AttributeError, KeyError, TypeError, ValueError):
            raise _expected("a dict from entries (A, i, j) to lists of (k, B, C)", value) from None

    def _cells(self, chart: Chart, back: Any) -> Entries:
        cells: Entries = {span: {} for span in chart.spans()}
        for (label, i, j), pointers in back.items():
            cells[i, j][str(label)] = j == i + 1 or sorted(f"({k},{b},{c})" for k, b, c in pointers)
        return {span: {a: v for a, v in cell.items() if v} for span, cell in cells.items()}


class Number(ChartTask):
    def read(self, value: Any, chart: Chart) -> Any:
        if not isinstance(value, Real) or isinstance(value, bool):
            raise _expected("a number, which is 0 if there is no tree", value)
        return value


class CountTrees(Number):
    method = slips.COUNT

    def right(self, chart: Chart) -> Any:
        return chart.count()

    def fitting(self, results: list[tuple[Chart, Any]]) -> Iterator[str]:
        yield from super().fitting(results)
        long = [(c, mine) for c, mine in results if c.accepted and len(c.tokens) > 1]
        if long and all(mine == slips.all_backpointers(chart) for chart, mine in long):
            yield mistakes.BACKPOINTERS


class Viterbi(Number):
    method, weighted = slips.BEST, True

    def right(self, chart: Chart) -> float:
        return chart.best_probs(0, len(chart.tokens))["S"] if chart.accepted else 0.0

    def same(self, a: Any, b: Any) -> bool:
        return abs(a) < 1e300 and math.isclose(a, b, rel_tol=1e-6)


class Inside(Viterbi):
    method = slips.TOTAL

    def right(self, chart: Chart) -> float:
        return chart.prob() if chart.accepted else 0.0


class Trees(ChartTask):
    method = slips.COUNT

    def __init__(self, prompt: str) -> None:
        self.prompt = prompt  # there is no quick way to list the trees of a large case

    def right(self, chart: Chart) -> list[str]:
        return sorted(tree.one_line() for tree in chart.trees())

    def read(self, value: Any, chart: Chart) -> list[str]:
        try:
            if not isinstance(value, str | nltk.Tree):
                return sorted(Tree.fromstring(_brackets(tree)).one_line() for tree in value)
        except (TypeError, ValueError, RecursionError):
            pass
        raise _expected('a list of trees such as "(S (A a) (B b))", empty if there is none', value)

    def same(self, a: Any, b: Any) -> bool:
        return bool(len(a) == b if isinstance(b, int) else a == b)  # a slip gives just the number

    def tell(self, mine: Any, right: Any) -> str:
        if missing := [tree for tree in right if tree not in mine]:
            return f"It misses the tree {missing[0]}."
        extra = next(tree for tree in mine if mine.count(tree) > right.count(tree))
        return f"It gives {extra}" + (" twice." if extra in right else ", which is no tree of it.")


def _brackets(tree: Any) -> str:
    """Nested tuples are trees too."""
    if isinstance(tree, nltk.Tree):
        tree = [tree.label(), *tree]
    return tree if isinstance(tree, str) else f"({' '.join(map(_brackets, tree))})"


def _expected(what: str, value: Any) -> Unreadable:
    forgot = " Is a return missing?" * (value is None)
    return Unreadable(f"It should return {what}, but returns {repr(value)[:120]}.{forgot}")


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(shorten(value, 4))
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _lines(cell: dict[str, Any]) -> list[str]:
    return [a if value is True else f"{a}: {_shown(value)}" for a, value in sorted(cell.items())]


def _table(chart: Chart, entries: Entries, span: Span, role: str) -> str:
    cells = {at: [escape(line) for line in _lines(cell)] for at, cell in entries.items()}
    return chart_table(chart.tokens, cells, {span: role})


_WEIGHTS = "Rules are (A, word, p) and (A, B, C, p)."
TASKS: dict[str, Task] = {
    "recognise": Recognise("says whether S covers the words."),
    "table": Table("returns a dict from each span (i, j) to its set of labels."),
    "units": Units("returns a dict from each span (i, j) to its set of labels."),
    "backpointers": Backpointers(
        "returns a dict from each entry (A, i, j) to a list of (k, B, C)."
    ),
    "trees": Trees('returns a list of all trees of S, each like "(S (A a) (B b))".'),
    "count": CountTrees("returns the number of trees of S, without listing them."),
    "viterbi": Viterbi(f"returns the probability of the best tree of S, or 0. {_WEIGHTS}"),
    "inside": Inside(f"returns the total probability of all trees of S. {_WEIGHTS}"),
}
