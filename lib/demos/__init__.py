"""Demonstrations to drag: widgets in JupyterLab, and sliders over stored frames elsewhere."""
