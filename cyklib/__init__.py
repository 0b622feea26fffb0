"""CYK parsing, for learning and teaching. Start with `parse(*examples.TIME_FLIES)`."""

from typing import Any

from cyklib import examples
from cyklib.chart import Chart, parse
from cyklib.cnf import cnf_steps, from_cnf, to_cnf
from cyklib.errors import CyklibError, GrammarError, GrammarWarning
from cyklib.grammar import Grammar
from cyklib.rules import Rule, Terminal

__all__ = [
    "CYKParser",
    "Chart",
    "CyklibError",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Rule",
    "Terminal",
    "cnf_steps",
    "examples",
    "from_cnf",
    "parse",
    "to_cnf",
]


def __getattr__(name: str) -> Any:
    if name == "CYKParser":  # it needs nltk, which is slow to import
        from cyklib.nltk_bridge import CYKParser

        return CYKParser
    raise AttributeError(f"module 'cyklib' has no attribute {name!r}")
