"""Figures, lists and comparisons, on screen and on paper."""
