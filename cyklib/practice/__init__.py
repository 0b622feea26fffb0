"""Questions that check an answer and name the mistake. See docs/questions.md."""

from cyklib.practice.convert import Convert
from cyklib.practice.fill_chart import FillChart
from cyklib.practice.give import Derive, FindSentence, GiveTree
from cyklib.practice.mark import Mark
from cyklib.practice.numbers import Count, FlipBest, Probability
from cyklib.practice.program import FindBug, Program
from cyklib.practice.write_grammar import WriteGrammar

__all__ = [
    "Convert",
    "Count",
    "Derive",
    "FillChart",
    "FindBug",
    "FindSentence",
    "FlipBest",
    "GiveTree",
    "Mark",
    "Probability",
    "Program",
    "WriteGrammar",
]
