"""One chart, many questions. A question only says what "and" and "or" mean.

`times` joins the parts of one way to build an entry; `plus` joins the different ways.
What cannot be built is simply absent from its cell, so no zero is needed.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from cyklib.rules import Rule


class Semiring(NamedTuple):
    plus: Callable[[Any, Any], Any]
    times: Callable[[Any, Any], Any]
    one: Any  # the value of a word
    weigh: Callable[[Rule], Any]  # the value of a rule; None leaves the rule out
    star: Callable[[Any], Any]  # one + x + x*x + ...: going round a cycle any number of times
    same: Callable[[Any, Any], bool] = operator.eq


class _Infinite:
    """Infinitely many. `math.inf` would not do: multiplying it by a huge int overflows."""

    def __add__(self, other: object) -> "_Infinite":
        return self

    __radd__ = __mul__ = __rmul__ = __add__


INFINITE = _Infinite()

# Is there a tree?
EXISTS = Semiring(operator.or_, operator.and_, True, lambda rule: True, lambda x: True)

# How many trees?
COUNT = Semiring(operator.add, operator.mul, 1, lambda rule: 1, lambda x: INFINITE)

# How small is the smallest tree? Each rule scores -1.
SMALLEST = Semiring(max, operator.add, 0.0, lambda rule: -1.0, lambda x: 0.0)

# The sum of the trees' weights, as plain numbers.
WEIGHT = Semiring(
    operator.add,
    operator.mul,
    1.0,
    lambda rule: rule.weight or None,
    lambda x: 1 / (1 - x) if x < 1 - 1e-13 else math.inf,
    lambda x, y: math.isclose(x, y, rel_tol=1e-7),  # Newton's last step squares this error
)
