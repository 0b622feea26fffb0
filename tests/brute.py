"""Slow, plain answers to test against. Nothing here uses cyklib's algorithms."""

import json
import math
import random
from functools import cache
from itertools import product
from pathlib import Path

from cyklib import Grammar, Rule, Terminal

CASES = json.loads((Path(__file__).parent / "cases.json").read_text(encoding="utf-8"))


def cases(kind):
    """(grammar text, tokens, expected values) for each sentence of the cases of one kind."""
    return [
        (
            case["grammar"],
            s["tokens"],
            {**s, "count": math.inf if s["count"] == "inf" else s["count"]},
        )
        for case in CASES[kind]
        for s in case["sentences"]
    ]


def random_grammar(seed, weighted=False):
    """Small, with empty rules, unit rules, long rules and cycles all likely."""
    rng = random.Random(seed)
    names = "SABC"[: rng.randint(1, 4)]
    symbols = [*names, Terminal("a"), Terminal("b")]
    rules = [Rule(rng.choice(names), (Terminal(word),)) for word in "ab"]
    for lhs in names:
        for _ in range(rng.randint(1, 3)):
            rules.append(
                Rule(lhs, tuple(rng.choices(symbols, k=rng.choice([0, 1, 1, 2, 2, 2, 3]))))
            )
    rules = list(dict.fromkeys(rules))
    if weighted:
        return Grammar([r._replace(weight=rng.randint(1, 9)) for r in rules], "S").normalized()
    return Grammar(rules, "S")


def strings(longest):
    return [tokens for n in range(longest + 1) for tokens in product("ab", repeat=n)]


def _cuts(rhs, i, j):
    if not rhs:
        return [[]] if i == j else []
    return [[(rhs[0], i, k), *rest] for k in range(i, j + 1) for rest in _cuts(rhs[1:], k, j)]


def forest(grammar, tokens):
    """{(symbol, i, j): [(rule, parts)]} for all that can be built, trying until nothing is new."""
    n = len(tokens)
    built = {(Terminal(word), i, i + 1): [] for i, word in enumerate(tokens)}
    tries = [
        ((rule.lhs, i, j), rule, parts)
        for rule in grammar.rules
        for i in range(n + 1)
        for j in range(i, n + 1)
        for parts in _cuts(rule.rhs, i, j)
    ]
    while True:
        later = []
        for item, rule, parts in tries:
            if all(part in built for part in parts):
                built.setdefault(item, []).append((rule, parts))
            else:
                later.append((item, rule, parts))
        if len(later) == len(tries):
            return built
        tries = later


def count(grammar, tokens):
    built, known = forest(grammar, tokens), {}

    def trees_of(item):
        if isinstance(item[0], Terminal):
            return 1
        if item not in known:
            known[item] = math.inf  # met again below itself: a cycle
            known[item] = sum(math.prod(map(trees_of, parts)) for _, parts in built.get(item, []))
        return known[item]

    return trees_of((grammar.start, 0, len(tokens)))


def trees(grammar, tokens, most):
    """Every tree with at most `most` rule uses, as nested tuples, with its weight."""
    built = forest(grammar, tokens)

    @cache
    def sized(item, size):
        if isinstance(item[0], Terminal):
            return [(item[0].word, 1.0)] if size == 0 else []
        return [
            ((item[0], *children), weight * (1 if rule.weight is None else rule.weight))
            for rule, parts in (built.get(item, []) if size else [])
            for children, weight in rows(tuple(parts), size - 1)
        ]

    @cache
    def rows(parts, size):
        if not parts:
            return [((), 1.0)] if size == 0 else []
        return [
            ((first, *rest), a * b)
            for used in range(size + 1)
            for rest, b in rows(parts[1:], size - used)
            for first, a in sized(parts[0], used)
        ]

    root = (grammar.start, 0, len(tokens))
    return dict(pair for size in range(most + 1) for pair in sized(root, size))


def as_tuple(tree):
    return tree if isinstance(tree, str) else (tree.label(), *map(as_tuple, tree))


def size(tree):
    return len(list(tree.subtrees()))


def is_tree_of(grammar, tree):
    rules = {rule[:2] for rule in grammar.rules}
    return tree.label() == grammar.start and all(
        (t.label(), tuple(Terminal(c) if isinstance(c, str) else c.label() for c in t)) in rules
        for t in tree.subtrees()
    )
