"""From what the user typed to tokens."""

import unicodedata
from collections.abc import Iterable

from cyklib.errors import CyklibError


def composed(text: str) -> str:
    """An accent may be typed as one character or as two; it is the same word."""
    return unicodedata.normalize("NFC", text)


def tokenize(sentence: str | Iterable[str], terminals: frozenset[str]) -> tuple[str, ...]:
    """Split a string at spaces, or into letters if every terminal is one letter."""
    if isinstance(sentence, str):
        sentence = sentence.replace("\ufeff", "").replace("\u200b", "")  # unseen, from a paste
        if terminals and all(len(word) == 1 for word in terminals):
            return tuple(c for c in composed(sentence) if c in terminals or not c.isspace())
        return tuple(sentence.split())
    tokens = tuple(sentence) if isinstance(sentence, Iterable) else (sentence,)
    for token in tokens:
        if not isinstance(token, str):
            raise CyklibError(f"{token!r} is not a word. Give a string, or a list of strings.")
    return tokens
