"""Give a count, a probability, or weights that change the best tree."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import Any

from cyklib import Chart, CyklibError, Grammar, Rule, parse
from cyklib.practice import mistakes, slips
from cyklib.practice.mark import UNANSWERED, Mark, wrong
from cyklib.practice.question import SentenceQuestion, Unreadable, read_grammar, without_stubs
from cyklib.rules import names
from cyklib.symbols import weight_sums
from cyklib.tree import walk

THREE_DIGITS = 0.005  # the most that rounding to three significant digits can change


@dataclass(frozen=True, repr=False, eq=False)
class Count(SentenceQuestion):
    @property
    def prompt(self) -> str:
        return f"How many trees does {self._quoted} have?"

    def _judge(self, answer: Any) -> Mark:
        chart, given = self._chart, read_number(answer, whole=True)
        if given == chart.count():
            return Mark(1, "That is the number of trees.")
        named = _diagnose(chart, slips.COUNT, chart.count(), lambda value: value == given)
        if given and not named and given == slips.all_backpointers(chart):
            named = (mistakes.BACKPOINTERS,)
        hints = value_hints(chart, chart.counts, "count")
        return wrong("That is not the number of trees.", *hints, mistakes=named)


@dataclass(frozen=True, repr=False, eq=False)
class Probability(SentenceQuestion):
    of: str = "best"  # or "total"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.of not in ("best", "total"):
            raise CyklibError(f'of= must be "best" or "total", not {self.of!r}.')
        self._chart.prob()  # a grammar without weights is the teacher's error, so fail now

    @property
    def prompt(self) -> str:
        what = "the best tree of " if self.of == "best" else ""
        return f"What is the probability of {what}{self._quoted}? Give three significant digits."

    def _judge(self, answer: Any) -> Mark:
        chart, given = self._chart, read_number(answer)
        best = self.of == "best"
        values = chart.best_probs if best else chart.total_probs
        right = values(0, len(chart.tokens)).get(self.grammar.start, 0.0)

        def is_given(value: float) -> bool:
            return math.isclose(value, given, rel_tol=THREE_DIGITS)

        if is_given(right):
            return Mark(1, f"The probability is {right:.6g}.")
        named = _diagnose(chart, slips.BEST if best else slips.TOTAL, right, is_given)
        near = " It is close: give more digits." * math.isclose(right, given, rel_tol=0.05)
        hints = value_hints(chart, values, f"{self.of} probability")
        return wrong(f"That is not the probability.{near}", *hints, mistakes=named)


@dataclass(frozen=True, repr=False, eq=False)
class FlipBest(SentenceQuestion):
    """The answer is the rules whose weights change, as text or as {"A -> B C": weight}."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self._chart.best_trees(2)) < 2:
            raise CyklibError("This sentence has no second tree that could win. Choose another.")

    @property
    def prompt(self) -> str:
        return (
            f"Change some weights so that another tree of {self._quoted} wins outright. "
            "The weights of each left side must keep their sum."
        )

    def _judge(self, answer: Any) -> Mark:
        changed = self._with_weights(answer)
        if changed == self.grammar:
            return UNANSWERED
        before = weight_sums(self.grammar.rules)
        for lhs, total in weight_sums(changed.rules).items():
            if not math.isclose(total, before[lhs], rel_tol=1e-3):
                return wrong(f"The weights of {lhs} now sum to {total:g}, not {before[lhs]:g}.")
        old, second = self._chart.best_trees(2)
        try:
            new = parse(changed, self.sentence).best_trees(2)
        except CyklibError as error:
            return wrong(str(error))
        if not new:
            return wrong("Now every tree has probability 0.")
        tied = len(new) > 1 and math.isclose(new[0].prob(), new[1].prob(), rel_tol=1e-9)
        if new[0] != old and not tied:
            return Mark(1, f"The best tree is now {new[0].one_line()}.")
        uses = [[str(rule) for rule in tree.productions()] for tree in (old, second)]
        more = [sorted({r for r in a if a.count(r) > b.count(r)}) for a, b in (uses, uses[::-1])]
        return wrong(
            "The two best trees are now tied." if tied else "The same tree still wins.",
            "Write down the rules of the two best trees. Those that both use cancel out.",
            f"The winner uses more of: {'; '.join(more[0]) or 'nothing'}.",
            f"Move weight from there to: {'; '.join(more[1]) or 'any other rule'}.",
        )

    def _with_weights(self, answer: Any) -> Grammar:
        if isinstance(answer, Mapping):
            answer = "\n".join(f"{rule} [{weight}]" for rule, weight in answer.items())
        typed = read_grammar(answer)[0]
        if not typed.weighted:
            raise Unreadable("Give each changed rule with its weight, as in VP -> VP PP [0.1].")
        # A few rules alone do not show which symbols are words, so compare spellings.
        weights = {_spelling(rule): rule.weight for rule in self.grammar.rules}
        for rule in typed.rules:
            if _spelling(rule) not in weights:
                raise Unreadable(f"{rule} is not a rule of the grammar. Change only weights.")
            weights[_spelling(rule)] = rule.weight
        rules = [rule._replace(weight=weights[_spelling(rule)]) for rule in self.grammar.rules]
        return Grammar(rules, self.grammar.start)


def _spelling(rule: Rule) -> tuple[str, str]:
    return rule.lhs, "".join(names(rule.rhs))


def read_number(answer: Any, whole: bool = False) -> Any:
    if isinstance(answer, str):
        text = without_stubs(answer).strip().lower()
        if text in ("∞", "inf", "infinity", "infinite", "infinitely many"):
            return math.inf
        text = text.replace(",", "" if whole else ".")  # 1,430 trees, but a probability of 0,5
        try:
            return Fraction(text) if whole and text.isdigit() or "/" in text else float(text)
        except (ValueError, ZeroDivisionError):
            pass
    elif isinstance(answer, Real) and not isinstance(answer, bool):
        return answer if whole or answer < 1e300 else math.inf
    example = "14, or math.inf" if whole else "0.0012, with a point and no comma"
    raise Unreadable(f"Give a number, such as {example}. A sum or a product takes no quotes.")


def _diagnose(
    chart: Chart, method: slips.Method, right: float, is_given: Callable[[Any], bool]
) -> tuple[str, ...]:
    """One number says little: only slips of arithmetic are tried, and only if just one fits."""
    if not chart.tokens or right == math.inf or is_given(0):
        return ()
    if not math.isclose(slips.top_value(chart, method), right, rel_tol=1e-7):
        return ()  # empty rules or cycles are at work, which the slips leave out
    fits = {
        name
        for name, slip in slips.slips_of_arithmetic(method)
        if name != mistakes.ONE_WAY and is_given(slips.top_value(chart, slip))
    }
    return tuple(fits) if len(fits) == 1 else ()


def value_hints(chart: Chart, values: Callable[[int, int], Any], what: str) -> tuple[str, ...]:
    """Point at the shortest entry of the sentence's trees that can be made in several ways."""
    if not chart.accepted:
        return ("Does the start symbol reach the top cell at all?", chart.explain())
    root = (chart.grammar.start, 0, len(chart.tokens))
    nodes = (row for tree in islice(chart.trees(), 20) for row in walk(tree))
    used = {(node.label(), i, j) for node, _, i, j in nodes if not isinstance(node, str)}
    entries = sorted(used, key=lambda entry: (entry[2] - entry[1], entry))
    below = [entry for entry in entries if entry != root] or [root]  # the root is the answer
    label, i, j = next((e for e in below if len(chart.backpointers(*e)) > 1), below[-1])
    ways = "; ".join(map(str, chart.backpointers(label, i, j)[:6]))
    return (
        f"Work out the {what} of {label} over [{i},{j}] first.",
        f"It is made like this: {ways}.",
        f"Its {what} is {values(i, j)[label]:.6g}.",
    )
