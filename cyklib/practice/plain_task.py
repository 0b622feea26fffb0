"""A task that is just a way to make cases and a way to get the right result."""

import math
import random
import reprlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from cyklib.practice.running import Run
from cyklib.practice.task import Case, Function, Task, expected

SHOW = reprlib.Repr()
SHOW.maxlist = SHOW.maxtuple = SHOW.maxset = SHOW.maxdict = 12


@dataclass
class PlainTask(Task):
    prompt: str = field()
    parameters: tuple[str, ...] = field()
    make: Callable[[random.Random], Case]
    plain: Callable[[Case], tuple[Any, ...]]  # the arguments
    right: Callable[[Case], Any]
    read: Callable[[Any], Any] = lambda value: value  # into the form of `right`; it may raise
    slips: Mapping[str, Callable[[Case], Any]] = field(default_factory=dict)  # by mistake
    hints: tuple[str, ...] = Task.hints
    shrink: Callable[[Case], Iterator[Case]] = lambda case: iter(())

    def cases(self, rng: random.Random) -> list[Case]:
        made = [self.make(rng) for _ in range(60)]
        return sorted(made, key=lambda case: len(repr(self.plain(case))))

    def arguments(self, case: Case) -> tuple[Any, ...]:
        return self.plain(case)

    def smaller(self, case: Case) -> Iterator[Case]:
        return self.shrink(case)

    def fault(self, case: Case, value: Any) -> str | None:
        right = self.right(case)
        try:
            mine = self.read(value)
        except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
            raise expected(SHOW.repr(right), value) from None
        if same(mine, right):
            return None
        return f"It returns {SHOW.repr(mine)},\nand should return {SHOW.repr(right)}."

    def diagnose(self, function: Function, runs: list[tuple[Case, Run]]) -> tuple[str, ...]:
        with suppress(AttributeError, LookupError, OverflowError, TypeError, ValueError):
            results = [(case, self.read(run.value)) for case, run in runs]
            fits = (
                n for n, slip in self.slips.items() if all(same(v, slip(c)) for c, v in results)
            )
            return tuple(fits)
        return ()


def same(mine: Any, right: Any, tolerance: float = 1e-6) -> bool:
    """Equal, but for rounding. A tuple does for a list."""
    if isinstance(right, Mapping):
        alike = isinstance(mine, Mapping) and mine.keys() == right.keys()
        return alike and all(same(mine[key], right[key], tolerance) for key in right)
    if isinstance(right, list | tuple):
        alike = isinstance(mine, list | tuple) and len(mine) == len(right)
        return alike and all(same(a, b, tolerance) for a, b in zip(mine, right, strict=True))
    if isinstance(right, float):
        is_number = isinstance(mine, int | float) and abs(mine) < 1e300
        return mine == right or (is_number and math.isclose(mine, right, rel_tol=tolerance))
    plain = isinstance(mine, str | int | float | set | frozenset | None)
    return plain and bool(mine == right)
