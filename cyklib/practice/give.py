"""Give a derivation, a tree, or a sentence."""

import math
import re
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

import nltk

from cyklib import CyklibError, Grammar, Rule, Terminal, parse
from cyklib.derivations import Form, can_become, goal, next_steps, require_order
from cyklib.grammar import require_grammar
from cyklib.practice import languages
from cyklib.practice.mark import Mark, wrong
from cyklib.practice.question import Question, SentenceQuestion, Unreadable, quoted, read_text
from cyklib.rules import names
from cyklib.sentence import Words, composed
from cyklib.tree import Tree, fold, sides
from cyklib.views.html import tree_html
from cyklib.views.wording import number


@dataclass(frozen=True, repr=False, eq=False)
class Derive(SentenceQuestion):
    """The answer is the forms from the start to the sentence, one a line or with => between."""

    order: str = "leftmost"  # or "rightmost", or "any"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_order(self.order)
        _require_accepted(self)

    @property
    def prompt(self) -> str:
        return f"Give a {self.order} derivation of {self._quoted}.".replace("a any", "a", 1)

    def _judge(self, answer: Any) -> Mark:
        text = read_text(answer, '"S => NP VP => ..."')
        grammar, parts = self._chart.grammar, re.split(r"\n|=+>|[⇒⟹→]|-+>", text)
        forms = [self._split(grammar, part) for part in parts if part.strip()]
        if forms[:1] != [(self.grammar.start,)]:
            return wrong(f"A derivation begins with the start symbol alone: {self.grammar.start}.")
        meant: list[Form] = [(grammar.start,)]  # several, if a word is spelt like a label
        for count, (before, after) in enumerate(pairwise(forms), 1):
            if not (made := _matching(grammar, meant, after, self.order)):
                why = "is not one use of one rule"
                if _matching(grammar, meant, after, "any"):
                    why = f"does not replace the {self.order} label"
                said = f"Step {count}, from {quoted(before)} to {quoted(after)}, {why}."
                return wrong(said, *self._hints(meant[0]))
            meant = made
        if tuple(map(Terminal, goal(self._chart))) not in meant:
            said = f"Each step is allowed, but you end at {quoted(forms[-1])}, not at the sentence."
            return wrong(said, *self._hints(meant[0]))
        return Mark(1, f"That derives the sentence in {len(forms) - 1} steps.")

    @staticmethod
    def _split(grammar: Grammar, text: str) -> Words:
        known = grammar.nonterminals | grammar.terminals
        letters = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))
        symbols: list[str] = []
        for part in composed(text).split():
            part = part if part in known else part.strip("'\"")
            pieces = re.findall(letters, part)  # aSb is three symbols
            symbols += pieces if "".join(pieces) == part else [part]
        return tuple(symbol for symbol in symbols if symbol in known or symbol not in "ελϵ")

    def _hints(self, form: Form) -> tuple[str, ...]:
        chart, shown = self._chart, quoted(names(form))
        for rule, at, after in next_steps(chart.grammar, form, self.order):
            if can_become(chart.grammar, after, goal(chart)):
                where = f"In {shown}, replace the {rule.lhs} at place {at + 1} next."
                return where, f"Use {rule}.", f"That gives {quoted(names(after))}."
        tree = next(chart.trees())
        return (
            f"{shown} can no longer become the sentence, so an earlier choice was wrong.",
            f"Begin with {Rule(*sides(tree))}.",
            f"Follow this tree: {languages.brackets(tree)}",
        )


@dataclass(frozen=True, repr=False, eq=False)
class GiveTree(SentenceQuestion):
    """A tree in brackets. It may have to be the `best`, or to have some words `together`."""

    _: KW_ONLY
    together: str | None = None
    best: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_accepted(self)
        if self._model() is None:
            raise CyklibError(f"No tree keeps {self.together!r} together. Choose other words.")

    @property
    def prompt(self) -> str:
        which = "the most probable tree" if self.best else "a tree"
        wish = f", in which “{self.together}” is a constituent" if self.together else ""
        return f"Give {which} of {self._quoted}{wish}."

    def _judge(self, answer: Any) -> Mark:
        try:
            tree = self._unquoted(read_tree(answer))
        except Unreadable as problem:
            return wrong(str(problem), *self._hints())
        if fault := self._fault(tree):
            return wrong(fault, *self._hints(), picture=tree_html(tree))
        return Mark(1, "That is such a tree.", _picture=tree_html(tree))

    def _unquoted(self, tree: Tree) -> Tree:
        """A grammar prints its words in quotes, so a student may copy them so."""
        plain = {f"{q}{word}{q}": word for word in self._chart.tokens for q in "'\""}
        plain |= {word: word for word in self._chart.tokens}

        def make(node: Tree, children: list[Any]) -> list[Tree]:
            return [
                Tree(node.label(), [plain.get(c, c) if type(c) is str else c for c in children])
            ]

        return fold(tree, make)[0]

    def _hints(self) -> tuple[str, ...]:
        model = self._model()
        fork = next((node for node in model.subtrees() if len(node) > 1), model)
        parts = " | ".join(c if isinstance(c, str) else " ".join(c.leaves()) for c in fork)
        return (
            f"At the top, the sentence falls into: {parts}.",
            f"The rule there is {Rule(*sides(fork))}.",
            f"The tree is {languages.brackets(model)}",
        )

    def _fault(self, tree: Tree) -> str | None:
        chart = self._chart
        if tuple(tree.leaves()) != tuple(map(composed, chart.tokens)):
            return f"Its words are {quoted(tuple(tree.leaves()))}, which is not the sentence."
        if tree.label() != self.grammar.start:
            return f"Its top is {tree.label()}, not the start symbol {self.grammar.start}."
        weights = {(r.lhs, *names(r.rhs)): r.weight for r in self.grammar.rules}
        weights |= dict.fromkeys(zip(chart.tags or (), chart.tokens, strict=False), 1.0)
        used = [
            (n.label(), *(c if isinstance(c, str) else c.label() for c in n))
            for n in tree.subtrees()
        ]
        for lhs, *rhs in (rule for rule in used if rule not in weights):
            return f"It uses {lhs} -> {' '.join(rhs) or 'ε'}, which the grammar does not have."
        if not self._keeps_together(tree):
            return f"It is a tree of the sentence, but no node has just “{self.together}” below it."
        prob = math.prod(weights[rule] or 0 for rule in used)
        if self.best and prob < self._model().prob() * (1 - 1e-9):
            return f"It is a tree of the sentence, with probability {prob:.6g}. Another has more."
        return None

    def _keeps_together(self, tree: Tree) -> bool:
        words = "".join((self.together or "").split())
        return not words or any("".join(node.leaves()) == words for node in tree.subtrees())

    def _model(self) -> Any:
        trees = self._chart.best_trees(1000) if self.best else islice(self._chart.trees(), 1000)
        return next(filter(self._keeps_together, trees), None)


@dataclass(frozen=True, repr=False, eq=False)
class FindSentence(Question):
    """Any sentence with exactly this many trees."""

    grammar: Grammar
    trees: int | float

    def __post_init__(self) -> None:
        require_grammar(self.grammar)

    @property
    def prompt(self) -> str:
        return f"Give a sentence with exactly {number(self.trees)} trees."

    @cached_property
    def _model(self) -> Words | None:
        tried = languages.language(_one_word_of_each_kind(self.grammar), 15, languages.MOST)
        return next((s for s in tried if parse(self.grammar, s).count() == self.trees), None)

    def _judge(self, answer: Any) -> Mark:
        chart = read_sentence(self.grammar, answer)
        if chart.count() == self.trees:
            return Mark(1, f"{quoted(chart.tokens)} has {number(self.trees)}.")
        has = f"{quoted(chart.tokens)} has {number(chart.count())}, not {number(self.trees)}."
        hints = []
        if (model := self._model) is not None:
            hints = [
                f"The shortest such sentence has {len(model)} words.",
                f"One of them begins with {quoted(model[: (len(model) + 1) // 2])}.",
                f"Try {quoted(model)}.",
            ]
        return wrong(has if chart.accepted else languages.why_rejected(chart), *hints)


def read_sentence(grammar: Grammar, answer: Any) -> Any:
    """The chart of a student's sentence."""
    if not isinstance(answer, list | tuple):
        answer = read_text(answer, '"the cat ate"').strip().removeprefix("ε")
    try:
        return parse(grammar, answer, max_tokens=60)
    except CyklibError:
        raise Unreadable("Give a sentence of at most 60 words, as text in quotes.") from None


def read_tree(answer: Any) -> Tree:
    if isinstance(answer, nltk.Tree):
        answer = answer.pformat()
    text = composed(read_text(answer, '"(S (NP I) (VP eat))"')).strip()
    opening, closing = brackets = "[]" if text.startswith("[") else "()"
    if (more := text.count(opening) - text.count(closing)) or not text.startswith(opening):
        count = f" You have {abs(more)} too many {closing if more < 0 else opening}." * bool(more)
        raise Unreadable(f"Write the tree in matching brackets, as in (S (NP I) (VP eat)).{count}")
    try:
        return Tree.fromstring(re.sub(r"(?<=\s)ε(?=\s*[\])])", "", text), brackets=brackets)
    except ValueError:
        raise Unreadable("That is not one tree: a bracket closes too early.") from None


def _one_word_of_each_kind(grammar: Grammar) -> Grammar:
    """Words with the same labels give the same number of trees, so one of them will do."""
    lexical = [rule for rule in grammar.rules if rule.is_lexical]
    kinds = {frozenset(r.lhs for r in lexical if r.rhs == rule.rhs): rule.rhs for rule in lexical}
    kept = [rule for rule in grammar.rules if not rule.is_lexical or rule.rhs in kinds.values()]
    return Grammar(kept, grammar.start)


def _matching(grammar: Grammar, forms: list[Form], typed: Words, order: str) -> list[Form]:
    """What one step can make of these forms that is written as `typed`."""
    made = (step.form for form in forms for step in next_steps(grammar, form, order))
    return list(dict.fromkeys(form for form in made if names(form) == typed))


def _require_accepted(question: SentenceQuestion) -> None:
    if not question._chart.accepted:
        raise CyklibError(f"This question has no answer. {question._chart.explain()}")
