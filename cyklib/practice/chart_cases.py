"""Random grammars and sentences on which to try a student's CYK, and how to make them smaller."""

import random
from collections.abc import Iterator
from itertools import combinations, product

from cyklib import Grammar, Rule, Terminal, parse
from cyklib.practice.task import Case

LABELS, WORDS = "SABC", "abc"
LENGTHS = [1] * 8 + [2] * 20 + [3] * 28 + [4] * 28 + [5] * 16
MOST_TREES = 60


def random_cases(rng: random.Random, weighted: bool, units: bool) -> list[Case]:
    """Two in three are accepted, for a rejected sentence hides most mistakes."""
    cases: list[Case] = []
    while len(cases) < len(LENGTHS):
        grammar = _random_grammar(rng, weighted, units)
        words = tuple(rng.choices(WORDS, k=LENGTHS[len(cases)]))
        chart = parse(grammar, words)
        if chart.accepted == bool(len(cases) % 3) and (units or chart.count() <= MOST_TREES):
            cases.append(Case(grammar, words))
    return cases


def _random_grammar(rng: random.Random, weighted: bool, units: bool) -> Grammar:
    pairs = rng.sample(list(product(LABELS, repeat=2)), 5)  # few, so that rules share them
    rules = [Rule(rng.choice(LABELS), (Terminal(word),)) for word in rng.choices(WORDS, k=5)]
    rules += [Rule(rng.choice(LABELS), rng.choice(pairs)) for _ in range(rng.randint(4, 8))]
    for _ in range(3 * units):
        lhs, rhs = rng.sample(LABELS, 2)
        rules.append(Rule(lhs, (rhs,)))
    rules = list(dict.fromkeys(rules))
    rng.shuffle(rules)
    if weighted:
        rules = [rule._replace(weight=rng.randint(1, 9) / 10) for rule in rules]
    return Grammar(rules, "S")


def dense(n: int, weighted: bool = False) -> Case:
    """Every split of every span fits."""
    weight = 0.5 if weighted else None
    return Case(
        Grammar([Rule("S", ("S", "S"), weight), Rule("S", (Terminal("a"),), weight)]), ("a",) * n
    )


def renamed(grammar: Grammar, names: dict[str, str]) -> Grammar:
    rules = {
        (names.get(lhs, lhs), tuple(names.get(s, s) if isinstance(s, str) else s for s in rhs)): w
        for lhs, rhs, w in grammar.rules
    }
    return Grammar([Rule(*sides, w) for sides, w in rules.items() if sides[1] != sides[:1]], "S")


def as_start(grammar: Grammar, label: str) -> Grammar:
    return renamed(grammar, {label: "S", "S": label})


def parts(case: Case) -> Iterator[Case]:
    """Each shorter stretch of the words, with each label as the start; then fewer labels."""
    grammar, words = case
    labels = sorted(grammar.nonterminals, reverse=True)
    for width, label in product(range(1, min(len(words), 6)), labels):
        for i in range(len(words) - width + 1):
            yield Case(as_start(grammar, label), words[i : i + width])
    for kept, merged in combinations(labels, 2):
        yield Case(renamed(grammar, {merged: kept}), words)
