"""What all questions share: checking, hints, grading, and reading what was typed."""

import warnings
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any

from IPython.display import display

from cyklib import Chart, CyklibError, Grammar, GrammarWarning, parse
from cyklib.practice.mark import UNANSWERED, Mark, NoMarks, feedback, wrong
from cyklib.sentence import Sentence, Words
from cyklib.views import style
from cyklib.views.html import block, rule_table, tag

NBGRADER_STUBS = ("# YOUR CODE HERE", "raise NotImplementedError()", "### BEGIN", "### END")


class Unreadable(CyklibError):
    """An answer that is not of the kind asked for. It gets a mark that says so."""


@dataclass(frozen=True, repr=False, eq=False)
class Question:
    """A kind of question is a subclass with a `prompt` and a `_judge`."""

    _hints_left: list[str] = field(default_factory=list, init=False)

    @property
    def prompt(self) -> str:
        raise NotImplementedError

    def _judge(self, *answer: Any) -> Mark:
        raise NotImplementedError

    def judge(self, *answer: Any) -> Mark:
        """The mark for an answer, without showing anything."""
        if all(map(is_blank, answer)):
            return UNANSWERED
        try:
            return self._judge(*answer)
        except Unreadable as problem:
            return wrong(str(problem))

    def check(self, *answer: Any) -> Mark:
        """Show what is right or wrong with an answer."""
        mark = self.judge(*answer)
        self._hints_left[:] = numbered_hints(mark)
        display(feedback(mark), raw=True)
        return mark

    def hint(self) -> None:
        """Print the next hint on the answer last checked: where, which rule, the entry."""
        hints = self._hints_left or ["Run the check on an attempt first. Hints start from that."]
        print(hints.pop(0) if len(hints) > 1 else hints[0])

    def grade(self, *answer: Any, points: float | None = None, **changes: Any) -> Mark:
        """The hidden check: it fails if nothing is earned. `changes` vary the question."""
        mark = replace(self, **changes).judge(*answer)
        if not mark.share:
            raise NoMarks(mark)
        return replace(mark, _points=points)

    def _shown(self) -> Grammar | None:
        return getattr(self, "grammar", None)

    def __repr__(self) -> str:
        return f"{self.prompt}\n{self._shown() or ''}".strip()

    def _repr_html_(self) -> str:
        rules = rule_table(grammar.rules) if (grammar := self._shown()) else ""
        return block(tag("p", escape(self.prompt)) + rules, style.STATIC)


@dataclass(frozen=True, repr=False, eq=False)
class SentenceQuestion(Question):
    grammar: Grammar
    sentence: Sentence

    def __post_init__(self) -> None:
        # The chart's own grammar, in which a compound such as 'credit card' is spelt out.
        object.__setattr__(self, "grammar", self._chart.grammar)

    @property
    def _chart(self) -> Chart:
        return parse(self.grammar, self.sentence)

    @property
    def _quoted(self) -> str:
        chart = self._chart
        return quoted(chart.tokens) + (f", tagged {' '.join(chart.tags)}" if chart.tags else "")


def numbered_hints(mark: Mark) -> list[str]:
    hints = [f"Hint {n} of {len(mark._hints)}: {text}" for n, text in enumerate(mark._hints, 1)]
    if hints or not mark.answered:
        return hints
    return ["You need no hint." if mark else "There is no hint beyond what the check says."]


def quoted(words: Words) -> str:
    return f"“{' '.join(words)}”" if words else "the empty sentence (ε)"


def without_stubs(text: str) -> str:
    """Markers may stand inside an answer's quotes. Their lines are kept, blank, for numbering."""
    lines = text.splitlines()
    return "\n".join("" if line.strip().startswith(NBGRADER_STUBS) else line for line in lines)


def is_blank(answer: Any) -> bool:
    if isinstance(answer, str):
        return not without_stubs(answer).strip()
    return answer is None or answer is ... or (type(answer) in (list, tuple, dict) and not answer)


def read_text(answer: Any, example: str) -> str:
    if not isinstance(answer, str):
        raise Unreadable(f"Give your answer as text in quotes, such as {example}.")
    return without_stubs(answer)


def read_grammar(answer: Any) -> tuple[Grammar, str]:
    """The student's grammar, and the reader's doubts about it, which often explain a failure."""
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", GrammarWarning)
        try:
            grammar = Grammar.from_string(read_text(answer, '"S -> a S b | ε"'))
        except CyklibError as error:
            raise Unreadable(str(error)) from None
    return grammar, "".join(f"\nNote: {doubt.message}" for doubt in doubts)
