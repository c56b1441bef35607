"""Selecting and moving operations in the chart."""
