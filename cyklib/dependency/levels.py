"""CYK for dependencies: each level is built from the entries that exist, and may be pruned."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from cyklib.dependency.choices import Choices

Entry = tuple[int, int, int]  # (i, j, h): word number h heads all the other words of [i,j]
UNIT = 2**36  # scores are logarithms in whole units, so that equal products tie exactly


class Way(NamedTuple):
    """One attachment: a backpointer to two entries, and the best score that it gives."""

    score: int
    head: Entry
    dependent: Entry
    relation: str
    prob: float


class Work(NamedTuple):
    pairs: int  # of neighbouring entries, looked up in the rules
    attachments: int  # made
    entries: int  # kept


class Levels:
    """The filled table. Level w holds the entries that are w words wide."""

    def __init__(self, choices: Choices, threshold: float, commit: float, beam: int | None) -> None:
        self.n = n = len(choices.words)
        self.between, self.threshold = cache(choices.between), threshold
        self.ways: dict[Entry, list[Way]] = {(i, i + 1, i + 1): [] for i in range(n)}
        self.scores = dict.fromkeys(self.ways, 0)
        self.usable = defaultdict(list, {(i, j): [(i, j, h)] for i, j, h in self.ways})
        self.pairs = self.attachments = 0
        for width in range(2, n + 1):
            level = self._build(width)
            best = {entry: max(way.score for way in ways) for entry, ways in level.items()}
            for entry in sorted(level, key=lambda entry: (-best[entry], entry))[:beam]:
                self.ways[entry], self.scores[entry] = level[entry], best[entry]
                self.usable[entry[:2]].append(entry)
                self._commit([way for way in level[entry] if way.prob > commit])

    def _build(self, width: int) -> dict[Entry, list[Way]]:
        level = defaultdict(list)
        for i in range(self.n - width + 1):
            for head, dependent in self._neighbours(i, i + width):
                self.pairs += 1
                parts = self.scores[head] + self.scores[dependent]
                for relation, prob in self.between(head[2], dependent[2]):
                    if prob >= self.threshold:
                        self.attachments += 1
                        way = Way(
                            parts + round(math.log2(prob) * UNIT), head, dependent, relation, prob
                        )
                        level[i, i + width, head[2]].append(way)
        return level

    def _neighbours(self, i: int, j: int) -> Iterator[tuple[Entry, Entry]]:
        """Each (head, dependent) that could make up [i,j].

        A head takes its left dependents before any on its right, so no tree is built twice.
        """
        for k in range(i + 1, j):
            for left in self.usable[i, k]:
                for right in self.usable[k, j]:
                    yield left, right
                    if right[2] == j:
                        yield right, left

    def _commit(self, sure: list[Way]) -> None:
        """The two parts of a sure attachment are offered to no later level."""
        for part in (part for way in sure for part in (way.head, way.dependent)):
            if part in self.usable[part[:2]]:
                self.usable[part[:2]].remove(part)
