"""The sentences of a grammar, shortest first: the chart's recurrence, over lengths, not spans."""

from collections.abc import Iterator
from functools import cache
from itertools import count, islice

from cyklib.closure import Cell, add, prepare
from cyklib.rules import Terminal
from cyklib.semirings import Semiring
from cyklib.sentence import Words
from cyklib.trie import Trie


def sentences(trie: Trie, start: str, longest: int | None = None) -> Iterator[Words]:
    """Each sentence once. Without `longest`, the trie must have no useless symbols."""
    most, last_built = 16, 0
    cells = [prepare(trie, _first(most))[0]]
    for n in count() if longest is None else range(longest + 1):
        # Every long constituent has a part at least half as long, so this gap is the end.
        if n > 2 * last_built + 1:
            return
        given = 0
        while True:
            while len(cells) <= n:
                cells.append(_next_cell(trie, _first(most), cells))
            found = cells[n].get(trie.node[start], ())
            yield from found[given:]
            if (given := len(found)) < most:
                break
            most, cells = 4 * most, cells[:1]  # there may be more: start again with more room
        last_built = n if cells[n] else last_built


@cache
def _first(most: int) -> Semiring:
    """A value is the first `most` strings in alphabetical order. All of them could be billions."""
    return Semiring(
        plus=lambda xs, ys: tuple(sorted(dict.fromkeys(xs + ys))[:most]),
        times=lambda xs, ys: tuple(islice((x + y for x in xs for y in ys), most)),
        one=((),),
        weigh=lambda rule: ((),),
        star=lambda xs: ((),),
    )


def _next_cell(trie: Trie, ring: Semiring, cells: list[Cell]) -> Cell:
    n, cell = len(cells), {}
    if n == 1:
        cell = {node: ((s.word,),) for s, node in trie.node.items() if isinstance(s, Terminal)}
    for prefix, (left, last) in trie.halves.items():
        for k in range(1, n):
            if left in cells[k] and last in cells[n - k]:
                add(cell, prefix, ring.times(cells[k][left], cells[n - k][last]), ring)
    return prepare(trie, ring)[1].close(cell)
