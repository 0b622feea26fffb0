"""Words and numbers that every view says the same way."""

import math
import unicodedata
from decimal import Decimal

from cyklib.chart import Chart

MAX_DRAWN_WORDS = 40
MAX_COUNTED_ENTRIES = 100_000  # in a fuller table, counting would keep the reader waiting


def width(text: str) -> int:
    """The columns that text takes: two for an East Asian character, none for an accent."""
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(unicodedata.combining(char) > 0 for char in text)


def number(count: int | float) -> str:
    if count == math.inf:
        return "∞"
    return f"{count:,}" if count < 10**9 else f"{Decimal(count):.1e}".replace("e+", "e")


def verdict(chart: Chart) -> str:
    if chart._any_table().size() > MAX_COUNTED_ENTRIES:
        return "accepted" if chart.accepted else "rejected"
    count = chart.count()
    if count == math.inf:
        return "accepted: infinitely many trees"
    return f"accepted: {number(count)} tree{'s' * (count != 1)}" if count else "rejected"


def too_big(chart: Chart) -> str | None:
    """What to say instead of drawing a chart, if it is too big to draw."""
    n = len(chart.tokens)
    if n <= MAX_DRAWN_WORDS:
        return None
    return (
        f"A chart of {n} tokens, {'accepted' if chart.accepted else 'rejected'}. "
        f"Charts are drawn up to {MAX_DRAWN_WORDS} tokens; read a cell with chart[i, j]."
    )
