"""Other ways to parse, step by step, with their work counted beside CYK's."""

from cyklib.search.corners import left_corners, surviving_rules
from cyklib.search.tracing import Trace, trace

__all__ = ["Trace", "left_corners", "surviving_rules", "trace"]
