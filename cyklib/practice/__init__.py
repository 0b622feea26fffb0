"""Questions that check an answer and name the mistake. See docs/questions.md and practice.md."""

from cyklib.practice.convert import Convert
from cyklib.practice.fill_chart import FillChart
from cyklib.practice.give import Derive, FindSentence, GiveTree
from cyklib.practice.mark import Mark
from cyklib.practice.numbers import Count, FlipBest, Probability
from cyklib.practice.problems import problem
from cyklib.practice.program import FindBug, Program
from cyklib.practice.trainer import trainer
from cyklib.practice.value import Value
from cyklib.practice.worksheet import worksheet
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
    "Value",
    "WriteGrammar",
    "problem",
    "trainer",
    "worksheet",
]
