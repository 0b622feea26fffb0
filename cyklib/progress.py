"""A progress bar that appears only when work takes long and someone is watching."""

import sys
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], unit: str, total: int | None = None) -> Iterable[T]:
    if "ipykernel" in sys.modules:
        from tqdm.notebook import tqdm as widget

        return widget(items, total=total, unit=unit, delay=2, leave=False)
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    return tqdm(items, total=total, unit=unit, delay=1, leave=False)


def say(text: str) -> None:
    """Print a result without tearing the bar."""
    if sys.stderr.isatty() and sys.stdout.isatty():
        from tqdm import tqdm

        tqdm.write(text)
    else:
        print(text, flush=True)
