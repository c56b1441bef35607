"""Changing a book as the planner asks, and advising on it."""
