"""`parse` and the chart it returns. A table is filled only when a question needs it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from cyklib import forest
from cyklib.errors import CyklibError, SpanError
from cyklib.explain import explain
from cyklib.grammar import Grammar, require_grammar
from cyklib.rules import Terminal
from cyklib.semirings import COUNT, EXISTS, INFINITE, SMALLEST, Semiring
from cyklib.sentence import composed, tokenize
from cyklib.steps import Backpointer, Step, backpointers, cell_steps
from cyklib.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from cyklib.tree import Tree


MAX_TOKENS = 500


def parse(
    grammar: Grammar, sentence: str | Iterable[str], *, max_tokens: int = MAX_TOKENS
) -> Chart:
    """The chart of a sentence: a list of tokens, or a string to split into words or letters."""
    require_grammar(grammar)
    tokens = tokenize(sentence, grammar.terminals)
    if len(tokens) > max_tokens:
        raise CyklibError(
            f"The sentence has {len(tokens):,} tokens and the limit is {max_tokens:,}, as time "
            "grows with the cube of the length. Split it, or raise max_tokens (--max-tokens)."
        )
    return Chart(grammar, tokens)


class Chart:
    """All that a grammar can build over a sentence. Make one with `parse`."""

    def __init__(self, grammar: Grammar, tokens: tuple[str, ...]) -> None:
        self.grammar, self.tokens = grammar, tokens
        self._trie = trie = grammar._trie
        words = [Terminal(composed(token)) for token in tokens]
        self._leaves = [[trie.node[word]] if word in trie.node else [] for word in words]
        self._root = (trie.node[grammar.start], 0, len(tokens))
        self._tables: dict[Semiring, Table] = {}

    @property
    def accepted(self) -> bool:
        return self._any_table().get(*self._root) is not None

    def __getitem__(self, span: tuple[int, int]) -> frozenset[str]:
        """`chart[i, j]`: the labels over `tokens[i:j]`."""
        self._check(span)
        return frozenset(self._entries(self._any_table(), *span))

    def spans(self) -> list[tuple[int, int]]:
        """Every span with words in it, in the order in which the chart is filled."""
        n = len(self.tokens)
        return [(i, i + width) for width in range(1, n + 1) for i in range(n - width + 1)]

    def count(self) -> int | float:
        """The exact number of trees, or `math.inf`, without listing any."""
        return _as_number(self._table(COUNT).get(*self._root) or 0)

    def counts(self, i: int, j: int) -> dict[str, int | float]:
        """The number of trees for each label over [i,j]."""
        self._check((i, j))
        entries = self._entries(self._table(COUNT), i, j)
        return {label: _as_number(count) for label, count in entries.items()}

    def trees(self) -> Iterator[Tree]:
        """The trees one by one, those with the fewest nodes first. There may be no last one."""
        from cyklib.tree import Tree

        def make(way: forest.Way, children: list[Any]) -> Any:
            return Tree(way.rule.lhs, children) if way.rule else self.tokens[way.item[1]]

        for derivation in forest.derivations(self._table(SMALLEST), self._root):
            yield forest.build(derivation, make)

    def backpointers(self, label: str, i: int, j: int) -> list[Backpointer]:
        """Each way in which `label` was made over [i,j]."""
        if label not in self[i, j]:
            return []
        return backpointers(self._any_table(), self._trie.node[label], i, j)

    def steps(self) -> list[Step]:
        """The fill, one word or one split at a time."""
        table = self._any_table()
        return [step for i, j in self.spans() for step in cell_steps(table, i, j)]

    def explain(self) -> str:
        """Why the sentence was rejected: unknown words, and what could be built."""
        return explain(self)

    def plot(self, **options: Any) -> Axes:
        """Draw the chart with matplotlib. Options: layout, show, tree, step, title, ax."""
        from cyklib.views.chart_plot import plot_chart

        return plot_chart(self, **options)

    def __bool__(self) -> bool:
        return self.accepted  # so that `if parse(g, sentence):` does not mislead

    def __repr__(self) -> str:
        from cyklib.views.text import chart_text

        return chart_text(self)

    def _repr_html_(self) -> str:
        from cyklib.views.html import chart_html

        return chart_html(self)

    def _unknown_words(self) -> list[str]:
        pairs = zip(self.tokens, self._leaves, strict=True)
        return list(dict.fromkeys(token for token, nodes in pairs if not nodes))

    def _table(self, ring: Semiring) -> Table:
        if ring not in self._tables:
            self._tables[ring] = Table(self._trie, ring, self._leaves)
        return self._tables[ring]

    def _any_table(self) -> Table:
        """These tables all have the same entries, so one that is already filled will do."""
        return self._table(next((r for r in (COUNT, SMALLEST) if r in self._tables), EXISTS))

    def _entries(self, table: Table, i: int, j: int) -> dict[str, Any]:
        labels = filter(self._trie.is_label, table.nodes(i, j))
        return {self._trie.labels[node]: table.get(node, i, j) for node in labels}

    def _check(self, span: Any) -> None:
        n = len(self.tokens)
        if not isinstance(span, tuple) or len(span) != 2:
            raise CyklibError("A cell has a start and an end: write chart[i, j].")
        if not (span[0] in range(n + 1) and span[1] in range(span[0], n + 1)):
            raise SpanError(
                f"There is no cell {list(span)}. Positions lie between the words: "
                f"chart[i, j] needs 0 <= i <= j <= {n}."
            )


def _as_number(count: Any) -> int | float:
    return math.inf if count is INFINITE else count
