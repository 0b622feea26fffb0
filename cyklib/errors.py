"""What cyklib raises and warns with."""


class CyklibError(Exception):
    """Bad input. The message names the cause and the cure."""


class GrammarError(CyklibError, ValueError):
    """A grammar that cannot be read, or cannot answer the question put to it."""


class SpanError(CyklibError, IndexError):
    """A cell that the chart does not have."""


class GrammarWarning(UserWarning):
    """A grammar that can be read, but may not say what its author meant."""
