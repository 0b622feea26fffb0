"""Kernel time for one step of the stepper at 10 words, beside a matplotlib redraw of the chart.

A step is a press of Forward, up to the point where its messages would go to the browser.
Run: python benchmarks/redraw.py
"""

import io
import time
from collections.abc import Callable
from statistics import median

import matplotlib.pyplot as plt

from cyklib import examples, parse
from cyklib.views.widgets.stepper import stepper


def milliseconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - start)


def main() -> None:
    plt.switch_backend("agg")
    chart = parse(examples.TIME_FLIES.grammar, "time flies like an arrow like an arrow like time")
    widget = stepper(chart)
    steps = [milliseconds(widget.forward.click) for _ in chart.steps()]

    def redraw() -> None:
        chart.plot()
        plt.savefig(io.BytesIO(), format="png")
        plt.close("all")

    redraw()  # the first one loads the fonts
    step, figure = median(steps), median(milliseconds(redraw) for _ in range(7))
    print(f"{len(chart.tokens)} words, {len(steps)} steps")
    print(f"stepper:    median {step:.1f} ms, slowest {max(steps):.1f} ms")
    print(f"matplotlib: median {figure:.1f} ms, {figure / step:.0f} times as long")


if __name__ == "__main__":
    main()
