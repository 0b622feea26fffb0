"""What `Program` needs to know of something to program."""

import random
import reprlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from cyklib import Chart, Grammar, parse
from cyklib.practice.question import Unreadable
from cyklib.practice.running import Run
from cyklib.sentence import Words

Function = Callable[..., Any]


class Case(NamedTuple):
    grammar: Grammar = Grammar([], "S")
    words: Words = ()
    data: tuple[Any, ...] = ()  # whatever else the task needs

    @property
    def chart(self) -> Chart:
        return parse(self.grammar, self.words)


class Task:
    """A subclass makes cases, and says what is wrong with a result."""

    prompt = ""
    parameters: tuple[str, ...] = ()
    hints: tuple[str, ...] = (  # for when there is no result to point at
        "Copy the small case from the check into a new cell, and call your function on it.",
        "Work that case out on paper, and note what each step should give.",
        "Print your variables at each step, and find the first that differs from your notes.",
    )

    def cases(self, rng: random.Random) -> list[Case]:
        raise NotImplementedError

    def long_cases(self, n: int) -> list[Case]:
        """Cases of n words, on which a method without a chart takes exponential work."""
        return []

    def arguments(self, case: Case) -> tuple[Any, ...]:
        """Plain data, made afresh, since the function may change it."""
        raise NotImplementedError

    def fault(self, case: Case, value: Any) -> str | None:
        """What is wrong with this result. One of the wrong kind raises `Unreadable`."""
        raise NotImplementedError

    def smaller(self, case: Case) -> Iterator[Case]:
        """Cases that are a little simpler, for shrinking a failure."""
        grammar, words, _ = case
        for at in range(len(words)) if len(words) > 1 else ():
            yield Case(grammar, words[:at] + words[at + 1 :])
        for at in range(len(grammar.rules)) if len(grammar.rules) > 1 else ():
            yield Case(Grammar(grammar.rules[:at] + grammar.rules[at + 1 :], grammar.start), words)

    def diagnose(self, function: Function, runs: list[tuple[Case, Run]]) -> tuple[str, ...]:
        """The mistakes that explain every run."""
        return ()

    def explain(self, function: Function, case: Case, value: Any) -> tuple[str, tuple[str, ...]]:
        """A picture in HTML, and hints."""
        return "", ()


def expected(what: str, value: Any) -> Unreadable:
    forgot = " Is a return missing?" * (value is None)
    try:
        shown = reprlib.repr(value)
    except ValueError:  # Python refuses to print an int of thousands of digits
        shown = "something huge"
    return Unreadable(f"It should return {what}, but returns {shown}.{forgot}")
