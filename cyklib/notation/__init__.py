"""Grammars as text, in and out.

Reading has three stages. `lines` finds each rule's left side and the text of its right side;
`scanner` cuts that into alternatives and pieces; a dialect says which pieces are words.
"""

from collections.abc import Sequence
from itertools import groupby

from cyklib.errors import GrammarError
from cyklib.notation import arrows
from cyklib.notation.source import Source
from cyklib.rules import Rule, Terminal, spell, spell_right_side
from cyklib.sentence import composed

NOTATIONS = ("nltk", "slides", "letters")


def read(text: str, start: str | None, notation: str | None) -> tuple[list[Rule], str]:
    if not isinstance(text, str):
        raise GrammarError(f"A grammar's text must be a str, not a {type(text).__name__}.")
    source = Source(text, "", notation)
    if source.notation not in (None, *NOTATIONS):
        raise source.error(f"There is no notation {source.notation!r}. Choose from {NOTATIONS}.")
    rules = arrows.read(source)
    if not rules and not source.start:
        raise source.error("The grammar has no rules. Write one, such as S -> 'a'.")
    source.warn()
    return rules, composed(start or source.start or rules[0].lhs)


def write(rules: Sequence[Rule], start: str) -> str:
    """nltk's notation, with ε for an empty right side. It reads back as the same grammar."""
    lines = []
    symbols = {symbol for rule in rules for symbol in rule.rhs}
    defined = {rule.lhs for rule in rules}
    quoted = any(isinstance(symbol, Terminal) for symbol in symbols)
    if (not quoted and rules) or any(lhs.startswith("<") for lhs in defined):
        lines.append("%notation nltk")  # or its names might be taken for unquoted words
    if not rules or rules[0].lhs != start:
        lines.append(f"%start {spell(start)}")
    for lhs, group in groupby(rules, key=lambda rule: rule.lhs):
        lines.append(f"{spell(lhs)} -> {' | '.join(map(spell_right_side, group))}")
    return "\n".join(lines)
