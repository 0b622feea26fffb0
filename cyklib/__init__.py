"""CYK parsing, for learning and teaching. Start with `parse(*examples.TIME_FLIES)`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cyklib import examples
from cyklib.chart import Chart, parse
from cyklib.errors import CyklibError, GrammarError, GrammarWarning
from cyklib.grammar import Grammar
from cyklib.rules import Rule, Terminal

if TYPE_CHECKING:
    from cyklib.cnf import cnf_steps, from_cnf, to_cnf
    from cyklib.nltk_bridge import CYKParser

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
# These are slow to import, so each is loaded when it is first used.
_HOMES = {"CYKParser": "nltk_bridge", "cnf_steps": "cnf", "from_cnf": "cnf", "to_cnf": "cnf"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cyklib' has no attribute {name!r}")
    return getattr(import_module(f"cyklib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
