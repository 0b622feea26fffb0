"""Figures and widgets. Each is imported on first use, so that plain text needs no matplotlib."""

from importlib import import_module
from typing import Any

_HOMES = {
    "canvas": "figure",
    "cnf_walkthrough": "walkthrough",
    "playground": "playground",
    "plot_trees": "tree_plot",
    "stepper": "stepper",
    "tree_browser": "tree_browser",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cyklib.views' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"cyklib.views.{_HOMES[name]}"), name)
    return globals()[name]
