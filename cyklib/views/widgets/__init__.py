"""The interactive views, on ipywidgets."""
