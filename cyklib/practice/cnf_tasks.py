"""The passes of the conversion as programs: from a list of rules (A, (B, "b")) to another."""

import random
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from cyklib import Grammar, Rule, Terminal
from cyklib.practice import convert, languages
from cyklib.practice.forms import FORMS, offence
from cyklib.practice.mark import side_by_side
from cyklib.practice.question import Unreadable
from cyklib.practice.running import Run
from cyklib.practice.task import Case, Function, Task
from cyklib.views.html import rule_table

UP_TO = 6
WORDS = ("a", "b")


class Pass(Task):
    parameters = ("rules",)

    def __init__(self, name: str, lengths: list[int], wish: str) -> None:
        self.name, self.lengths = name, lengths
        self.prompt = (
            f"returns rules for the same language, {wish} A rule is (A, (B, 'b', ...)). "
            "Labels begin with a capital, words do not, and the start is S."
        )

    def cases(self, rng: random.Random) -> list[Case]:
        cases: list[Case] = []
        while len(cases) < 40:
            grammar = self._random_grammar(rng)
            if offence(grammar, [self.name]) and len(languages.language(grammar, UP_TO, 2)) == 2:
                cases.append(Case(grammar))
        return cases

    def _random_grammar(self, rng: random.Random) -> Grammar:
        labels = ["S", "A", "B", rng.choice(["C", "C", "X1"])]  # X1 is there to be clashed with
        inner = labels[1:] if self.name == "remove_empty" else labels
        rules = []
        for lhs in labels + rng.choices(labels, k=rng.randint(1, 4)):
            size = rng.choice(self.lengths)
            symbols: list[str | Terminal] = [*inner, *map(Terminal, WORDS)]
            rules.append(Rule(lhs, tuple(rng.choices(symbols, k=size))))
        rules += [Rule(rng.choice(labels[1:]), (Terminal(word),)) for word in WORDS]
        return Grammar(rules, "S")

    def arguments(self, case: Case) -> tuple[Any, ...]:
        return (
            [
                (lhs, tuple(s if isinstance(s, str) else s.word for s in rhs))
                for lhs, rhs, _ in case.grammar.rules
            ],
        )

    def smaller(self, case: Case) -> Iterator[Case]:
        yield from super().smaller(case)
        rules = case.grammar.rules
        for at, (lhs, rhs, _) in enumerate(rules):
            for gone in range(len(rhs)) if len(rhs) > 1 else ():
                shorter = Rule(lhs, rhs[:gone] + rhs[gone + 1 :])
                yield Case(Grammar([*rules[:at], shorter, *rules[at + 1 :]], "S"))

    def read(self, value: Any) -> Grammar:
        try:
            rules = [Rule(_label(lhs), tuple(map(_symbol, _sequence(rhs)))) for lhs, rhs in value]
            if isinstance(value, set | frozenset):
                rules.sort(key=str)
            return Grammar(rules, "S0" if self.name == "new_start" else "S")
        except (TypeError, ValueError):
            raise Unreadable(
                "It should return a list of rules such as ('S', ('A', 'b')), each right side a "
                f"tuple, but returns {repr(value)[:120]}."
            ) from None

    def fault(self, case: Case, value: Any) -> str | None:
        fault = convert.conversion_fault(case.grammar, self.read(value), [self.name], UP_TO)
        return fault[0] if fault else None

    def diagnose(self, function: Function, runs: list[tuple[Case, Run]]) -> tuple[str, ...]:
        with suppress(Unreadable):
            pairs = [(case.grammar, self.read(run.value)) for case, run in runs]
            return convert.diagnose(pairs, [self.name], UP_TO)
        return ()

    def explain(self, function: Function, case: Case, value: Any) -> tuple[str, tuple[str, ...]]:
        answer = self.read(value)
        grammars = {"Given": case.grammar, "Your result": answer}
        picture = side_by_side({title: rule_table(g.rules) for title, g in grammars.items()})
        return picture, convert.conversion_fault(case.grammar, answer, [self.name], UP_TO)[1:]


def _sequence(rhs: Any) -> Any:
    if not isinstance(rhs, tuple | list):
        raise TypeError
    return rhs


def _label(name: Any) -> str:
    return name if isinstance(name, str) else repr(name)  # a helper may be any value


def _symbol(name: Any) -> str | Terminal:
    return Terminal(name) if name in WORDS else _label(name)


_WISHES = {
    "remove_useless": ([1, 2, 2, 3], "with only the rules that are in some tree."),
    "new_start": ([0, 1, 2, 3], "with a new start S0 that is on no right side."),
    "wrap_words": ([1, 2, 2, 3], "in which a word only ever stands alone."),
    "binarize": ([1, 2, 3, 3, 4, 5], "with no right side longer than two."),
    "remove_empty": ([0, 0, 1, 2, 2, 3], "with no empty rule but S -> ε. S is on no right side."),
    "remove_units": ([1, 1, 1, 2], "with no unit rule. Unit rules may form cycles."),
}
TASKS: dict[str, Task] = {name: Pass(name, *_WISHES[name]) for name in FORMS}
