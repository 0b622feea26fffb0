"""Figures and widgets. Each is imported on first use, so that plain text needs no matplotlib."""

from importlib import import_module
from typing import Any

_HOMES = {
    "canvas": "figure",
    "plot_arcs": "arc_plot",
    "plot_search": "search_plot",
    "plot_trees": "tree_plot",
    "cnf_walkthrough": "widgets.walkthrough",
    "deriver": "widgets.deriver",
    "playground": "widgets.playground",
    "search_stepper": "widgets.search_stepper",
    "stepper": "widgets.stepper",
    "tree_browser": "widgets.tree_browser",
    "weight_sliders": "widgets.sliders",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cyklib.views' has no attribute {name!r}")
    return getattr(import_module(f"cyklib.views.{_HOMES[name]}"), name)
